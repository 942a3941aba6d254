// Pane: each method's error against its computation time.
#include "dlista/view/charts/error_curves.h"
#include "dlista/view/pane.h"
#include "dlista/view/style.h"

static void draw_pane(Panel *panel, const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    MetricFunction *metric = error_curves_get_metric(app_get_scene(app));
    double min_seconds = 1e-3;
    double max_seconds = 0.1;
    for (int i = 0; i < methods.count; i++) {
        const Run *run = app_get_run(app, methods.items[i]);
        if (run_get_nearest_iteration(run, INT_MAX) > 0 &&
            !isnan(run_get_last_record(run)->seconds)) {
            min_seconds = fmin(min_seconds, fmax(run->records[1].seconds, 1e-5));
            max_seconds = fmax(max_seconds, run_get_last_record(run)->seconds);
        }
    }
    const double end = pow(10, ceil(log10(2 * max_seconds)));
    error_curves_begin_pane(
        panel, app, nullptr,
        (Axis){SCALE_LOG, pow(10, floor(log10(min_seconds))), end, .name = "computing time (s)"});
    for (int i = methods.count - 1; i >= 0; i--) {
        const Method *method = methods.items[i];
        const Run *run = app_get_run(app, method);
        const int last = !run || (run->record_count > 1 && isnan(run_get_last_record(run)->seconds))
                             ? NONE
                             : run_get_nearest_iteration(run, view_get_completed_iteration(app));
        Primitive *line =
            panel_add_line(panel, last + 1, style_get_method_dash(panel->list, app, method),
                           make_bold_style(style_get_method_colour(app, method)));
        Point position = {NAN, NAN};
        for (int t = min_int(1, last); t >= 0 && t <= last; t++) {
            position =
                (Point){fmax(run->records[t].seconds, panel->x.low), metric(&run->records[t])};
            panel_append_point(panel, line, position);
        }
        trace_draw_end_marker(panel, app, method, view_get_displayed_record(app, method), position);
    }
}

static void fill_legend(Legend *legend, const AppState *app)
{
    (void)app;
    legend_add_text(legend,
                    "each curve is one run: lower is more accurate, further left is sooner");
}

const Pane pane_cost = {
    .descriptor = {"cost", .kind = PANE_KIND_SECONDS},
    .gutter = 3,
    .draw = draw_pane,
    .fill_legend = fill_legend,
};
