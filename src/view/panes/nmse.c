// Pane: each method's error against the iteration.
#include "dlista/view/charts/error_curves.h"
#include "dlista/view/pane.h"
#include "dlista/view/style.h"

static void draw_pane(Panel *panel, const AppState *app)
{
    const Method *primary = app_get_primary_method(app);
    MetricFunction *metric = error_curves_get_metric(app_get_scene(app));
    error_curves_begin_pane(panel, app, trace_get_previous_run(app, primary),
                            trace_make_shared_axis(app));
    trace_draw_events(panel, app, app_get_run(app, primary));
    trace_draw_run(panel, trace_get_previous_run(app, primary), metric, (int)panel->x.high,
                   LINE_SOLID,
                   make_faded_style(style_get_method_colour(app, primary), previous_run_intensity));
    for (int i = 0; i < MAX_PINS; i++)
        trace_draw_run(panel, app_get_pins(app)[i].run, metric, INT_MAX,
                       trace_get_pin_dash(panel->list, i),
                       make_faded_style(trace_get_pin_colour(i), 0.7));
    trace_draw_methods(panel, app, metric);
}

static void fill_legend(Legend *legend, const AppState *app)
{
    if (app_get_scene(app)->has_channel)
        legend_add_text(
            legend, "LS: least squares  CRB: the Cramér-Rao bound, the least error to hope for");
}

const Pane pane_nmse = {
    .descriptor = {"nmse", .kind = PANE_KIND_ITERATIONS},
    .gutter = 3,
    .draw = draw_pane,
    .fill_legend = fill_legend,
};
