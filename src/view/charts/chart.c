// Draws the per-iteration charts of the diagnostics view.
#include "dlista/view/charts/chart.h"

#include <string.h>

static const MarkerShape shapes[] = {SHAPE_DISC, SHAPE_OPEN_DIAMOND};

// Returns the pinned run if it has the metrics that `chart` shows for `run`, or else nullptr.
static const Run *get_comparable_pin(const Chart *chart, const Run *run, const PinnedRun *pin)
{
    if (!pin->run || pin->run->record_count == 0)
        return nullptr;
    const bool is_comparable =
        chart->is_custom_trace
            ? memcmp(&pin->run->custom_traces, &run->custom_traces, sizeof run->custom_traces) == 0
            : pin->run->plan.method->output_flags & (REPORTS_HALF_STEPS | REPORTS_DESCENT);
    return is_comparable ? pin->run : nullptr;
}

Axis chart_make_log_axis(Extent values, const Run *run)
{
    (void)run;
    return axis_fit_range(SCALE_LOG, fmax(values.low, 1e-8 * values.high), values.high, nullptr);
}

static Axis make_value_axis(const Chart *chart, const Run *run, int from,
                            const PinnedRun pins[static MAX_PINS])
{
    Extent extent = empty_extent;
    for (int i = 0; i < 2 && chart->metrics[i]; i++) {
        extent_add_run(&extent, run, chart->metrics[i], from);
        for (int p = 0; p < MAX_PINS; p++)
            extent_add_run(&extent, get_comparable_pin(chart, run, &pins[p]), chart->metrics[i],
                           from);
    }
    return chart->make_axis(extent, run);
}

// For a run that reports only an objective, the onset is marked only if that objective increased.
static bool has_failure_onset(const Run *run)
{
    if (!run_is_complete(run) || run->diagnosis.onset_iteration == 0 ||
        run->diagnosis.status == STATUS_SLOW)
        return false;
    const IterationRecord *onset = &run->records[run->diagnosis.onset_iteration];
    return !(run->plan.method->output_flags & REPORTS_DESCENT) ||
           onset->objective > onset[-1].objective;
}

// Returns the notice to show instead of the chart, or nullptr if there are data. `record` is passed
// in, because the run may publish its first one between two reads.
static const char *get_empty_notice(const Chart *chart, const AppState *app, const Method *method,
                                    const IterationRecord *record)
{
    const Run *run = app_get_run(app, method);
    if (!record)
        return app_get_primary_method(app) != method ? "needs dl-ista among the methods"
               : task_is_finished((const Task *)run) ? "needs a run that does not fail"
                                                     : "…";
    if (!(method->output_flags & REPORTS_DESCENT) || !run_is_complete(run))
        return nullptr;
    Extent extent = empty_extent;
    for (int i = 0; i < 2 && chart->metrics[i]; i++)
        extent_add_run(&extent, run, chart->metrics[i], 0);
    return extent.low <= extent.high ? nullptr
           : chart->missing_data_notice &&
                   (chart->is_custom_trace || run->iterates[run->record_count - 1].locations)
               ? chart->missing_data_notice
               : "needs gains, cos and r in the run";
}

// Adds the names of the metrics, and their values in `record` if there is space.
static void add_legend(Panel *panel, const Chart *chart, const IterationRecord *record,
                       const ColourRole colours[static 2])
{
    const DrawStyle text_style = make_solid_style(COLOUR_TEXT);
    if (chart->is_custom_trace) {
        const double value = chart->metrics[0](record);
        if (isfinite(value))
            styled_line_add_text(&panel->annotation, text_style, "%s",
                                 style_format_signed(value, 3).text);
        return;
    }
    const int legend_row = panel_reserve_row(panel);
    StyledLine *legend = display_list_add_line(panel->list, panel->area.x + panel->area.width + 1,
                                               legend_row, ALIGN_RIGHT);
    for (int i = 0; i < 2 && chart->metrics[i]; i++) {
        const double value = chart->metrics[i](record);
        styled_line_add_text(legend, text_style, "%s",
                             !i                       ? ""
                             : panel->area.width > 24 ? "  "
                                                      : " ");
        styled_line_add_shape(legend, make_solid_style(colours[i]), shapes[i]);
        styled_line_add_text(legend, make_solid_style(colours[i]), "%s", chart->names[i]);
        if (!isnan(value) && panel->box.width > 44)
            styled_line_add_text(legend, text_style, " %s", style_format_signed(value, 3).text);
    }
}

void chart_draw_panel(Panel *panel, const AppState *app, const Chart *chart)
{
    const Method *method = app_get_diagnostics_method(app);
    const ColourRole colours[] = {style_get_method_colour(app, method), COLOUR_ACCENT};
    const Run *run = app_get_run(app, method);
    const IterationRecord *record = view_get_displayed_record(app, method);
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "%s", chart->title);
    const char *notice = get_empty_notice(chart, app, method, record);
    if (notice) {
        panel_add_notice(panel, make_solid_style(COLOUR_DIM), notice);
        return;
    }
    const bool stopped_early = run_is_complete(run) && run->record_count <= run->max_steps;
    int last = stopped_early ? 10 * (run->record_count / 10 + 1) : run->max_steps;
    for (int p = 0; p < MAX_PINS && !stopped_early; p++)
        last = max_int(last, run_get_nearest_iteration(
                                 get_comparable_pin(chart, run, &app_get_pins(app)[p]), INT_MAX));
    add_legend(panel, chart, record, colours);
    const Axis x_axis = trace_make_iteration_axis(app, last);
    panel_set_axes(panel, x_axis, make_value_axis(chart, run, (int)x_axis.low, app_get_pins(app)));
    if (chart->is_custom_trace)
        panel_fit_gutter(panel);
    trace_draw_events(panel, app, run);
    if (chart->reference_level)
        panel_add_hline(panel, *chart->reference_level, LINE_DASHED,
                        make_faded_style(COLOUR_DIM, 0.7));

    if (has_failure_onset(run))
        panel_add_vline(panel, run->diagnosis.onset_iteration, LINE_DASHED,
                        make_solid_style(COLOUR_BAD));
    for (int p = 0; p < MAX_PINS; p++)
        for (int i = 0; i < 2 && chart->metrics[i]; i++)
            trace_draw_run(panel, get_comparable_pin(chart, run, &app_get_pins(app)[p]),
                           chart->metrics[i], INT_MAX, i ? LINE_DASHED : LINE_SOLID,
                           make_faded_style(trace_get_pin_colour(p), 0.7));
    for (int i = 0; i < 2 && chart->metrics[i]; i++) {
        const double value = chart->metrics[i](record);
        trace_draw_run(panel, run, chart->metrics[i], INT_MAX,
                       i && !panel_get_profile(panel)->has_colour ? LINE_DASHED : LINE_SOLID,
                       make_bold_style(colours[i]));
        panel_add_clamped_marker(panel, (Point){(double)(record - run->records), value}, shapes[i],
                                 make_solid_style(colours[i]));
    }
}

void chart_fill_legend(Legend *legend, const AppState *app)
{
    if (has_failure_onset(app_get_run(app, app_get_diagnostics_method(app))))
        legend_add_swatch(legend, legend->profile->has_shapes ? "¦" : "┊",
                          make_bold_style(COLOUR_BAD), "where it went wrong");
    legend_add_text(legend, "a gain step raises F only if “as stepped” passes 2");
    legend_add_text(legend, "a half-step above 0% raised F");
}
