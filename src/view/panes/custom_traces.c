// Pane: one chart for each trace_NAME variable of an external estimator.
#include "dlista/view/charts/chart.h"
#include "dlista/view/layout.h"

static const double min_log_axis_ratio = 100;

static double read_trace_0(const IterationRecord *r) { return r->diagnostics.custom_traces[0]; }
static double read_trace_1(const IterationRecord *r) { return r->diagnostics.custom_traces[1]; }
static double read_trace_2(const IterationRecord *r) { return r->diagnostics.custom_traces[2]; }
static double read_trace_3(const IterationRecord *r) { return r->diagnostics.custom_traces[3]; }

static MetricFunction *const metrics[] = {read_trace_0, read_trace_1, read_trace_2, read_trace_3};
static_assert(COUNT_OF(metrics) == MAX_CUSTOM_TRACES);

static Axis make_axis(Extent values, const Run *run)
{
    return values.low > 0 && values.high > min_log_axis_ratio * values.low
               ? chart_make_log_axis(values, run)
               : axis_fit_range(SCALE_LINEAR, values.low, values.high, nullptr);
}

static Panel *add_panel(DisplayList *list, const AppState *app, Box box)
{
    Panel *panel = display_list_add_panel(list, box, GUTTER);
    panel->role = PANE_KIND_ITERATIONS;
    panel->index = app_get_panes(app).count - 1;
    panel->focused = panel->index == app_get_focus(app)->pane &&
                     !app_get_display(app)->maximises_focused_pane &&
                     !app_get_display(app)->presenter_mode;
    return panel;
}

// A title that is wider than the frame would not be drawn. `name` is ASCII.
static void shorten_title(Panel *panel, const char *name)
{
    const int max_width = max_int(panel->area.width - 2, 1);
    if (panel->title.width <= max_width)
        return;
    panel->title = (StyledLine){.list = panel->list};
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "%.*s…", max_width - 1, name);
}

// The charts form a row, or a column if the pane is maximised.
static void draw_panels(DisplayList *list, const AppState *app, Box box)
{
    const int count = app_count_custom_traces(app);
    if (count == 0) {
        Panel *panel = add_panel(list, app, box);
        styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "traces");
        panel_add_notice(panel, make_solid_style(COLOUR_DIM),
                         "needs trace_NAME in an external estimator's run");
    }
    for (int i = 0; i < count; i++) {
        const Run *run = app_get_run(app, app_get_diagnostics_method(app));
        const Chart chart = {.title = run->custom_traces.names[i],
                             .metrics = {metrics[i]},
                             .make_axis = make_axis,
                             .missing_data_notice = "no finite value",
                             .is_custom_trace = true};
        const Box chart_box = app_get_display(app)->maximises_focused_pane
                                  ? box_split_top(&box, box.height / (count - i))
                                  : box_split_left(&box, box.width / (count - i));
        Panel *panel = add_panel(list, app, chart_box);
        chart_draw_panel(panel, app, &chart);
        shorten_title(panel, chart.title);
    }
}

const Pane pane_custom_traces = {
    .descriptor = {"traces", .kind = PANE_KIND_ITERATIONS, .needs_custom_traces = true},
    .draw_panels = draw_panels,
    .fill_legend = chart_fill_legend,
};
