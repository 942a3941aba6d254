// Curves of per-iteration metrics, and their iteration axis.
#include "dlista/view/charts/trace.h"
#include "dlista/view/style.h"

constexpr int MAX_POINTS = 2000;
constexpr int PRINTED_MARKER_COUNT = 6;

void extent_add_value(Extent *extent, double value)
{
    if (isfinite(value))
        *extent = (Extent){fmin(extent->low, value), fmax(extent->high, value)};
}

void extent_add_run(Extent *extent, const Run *run, MetricFunction *metric, int from)
{
    const int last = run_get_nearest_iteration(run, INT_MAX);
    for (int t = last; t >= clamp_int(last, 0, from);
         t -= 1 + (t > MAX_POINTS ? last / MAX_POINTS : 0))
        extent_add_value(extent, metric(&run->records[t]));
}

Point trace_draw_run(Panel *panel, const Run *run, MetricFunction *metric, int last_iteration,
                     Dash dash, DrawStyle style)
{
    const int last = run_get_nearest_iteration(run, last_iteration);
    if (last < 0)
        return (Point){NAN, NAN};
    const int stride = 1 + last / MAX_POINTS;
    const Point end = {last, metric(&run->records[last])};
    Primitive *line = panel_add_line(panel, last / stride + 2, dash, style);
    for (int t = 0; t < last; t += stride)
        panel_append_point(panel, line, (Point){t, metric(&run->records[t])});
    panel_append_point(panel, line, end);
    return end;
}

Axis trace_make_iteration_axis(const AppState *app, int last)
{
    static const struct {
        double skipped;
        const char *name;
    } zooms[MAX_CURVE_ZOOM + 1] = {{0, "iteration"},
                                   {0.1, "iteration, last 90%"},
                                   {0.2, "iteration, last 80%"},
                                   {0.5, "iteration, last 50%"},
                                   {0.8, "iteration, last 20%"},
                                   {0.9, "iteration, last 10%"}};
    return (Axis){SCALE_INTEGER, floor(zooms[app_get_focus(app)->curve_zoom].skipped * last),
                  max_int(last, 1), .name = zooms[app_get_focus(app)->curve_zoom].name};
}

void trace_draw_events(Panel *panel, const AppState *app, const Run *run)
{
    if (panel_get_profile(panel)->has_annotations && view_get_completed_iteration(app) > 0 &&
        view_get_completed_iteration(app) < panel->x.high)
        panel_add_vline(panel, view_get_completed_iteration(app), LINE_DOTTED,
                        make_faded_style(COLOUR_DIM, 0.6));
    for (int i = 0; run && i < run->plan.schedule.change_count; i++) {
        const ScheduleEntry *change = &run->plan.schedule.changes[i];
        panel_add_vline(panel, change->after_iteration, LINE_DASHED,
                        make_faded_style(COLOUR_ACCENT, 0.7));
        panel_add_label(panel, (Point){change->after_iteration, panel->y.high}, ALIGN_LEFT,
                        make_solid_style(COLOUR_ACCENT),
                        hyperparameter_get_symbol(change->hyperparameter));
    }
}

Axis trace_make_shared_axis(const AppState *app)
{
    int last = app_get_playback_config(app).last_iteration;
    for (int i = 0; i < MAX_PINS && app_get_pins(app)[i].run; i++)
        last = max_int(last, app_get_pins(app)[i].run->record_count - 1);
    return trace_make_iteration_axis(app, last);
}

const Run *trace_get_previous_run(const AppState *app, const Method *method)
{
    return app_get_display(app)->presenter_mode ? nullptr
                                                : app_get_method_runs(app, method)->previous;
}

void trace_draw_end_marker(Panel *panel, const AppState *app, const Method *method,
                           const IterationRecord *record, Point position)
{
    if (record)
        panel_add_clamped_marker(panel, position, style_get_method_shape(app, method),
                                 make_solid_style(record->status == STATUS_DIVERGED
                                                      ? COLOUR_BAD
                                                      : style_get_method_colour(app, method)));
}

void trace_draw_methods(Panel *panel, const AppState *app, MetricFunction *metric)
{
    const MethodList methods = app_get_methods(app);
    Point endpoints[MAX_METHODS];
    for (int i = methods.count - 1; i >= 0; i--) {
        const Run *run = app_get_run(app, methods.items[i]);
        const ColourRole colour = style_get_method_colour(app, methods.items[i]);
        endpoints[i] = trace_draw_run(panel, run, metric, view_get_completed_iteration(app),
                                      style_get_method_dash(panel->list, app, methods.items[i]),
                                      make_bold_style(colour));
        const int marker_stride = max_int(1, (int)panel->x.high / PRINTED_MARKER_COUNT);
        for (int t = marker_stride * (i + 1) / (methods.count + 1);
             !panel_get_profile(panel)->has_colour && t < endpoints[i].x; t += marker_stride)
            panel_add_marker(panel, (Point){t, metric(&run->records[t])},
                             style_get_method_shape(app, methods.items[i]),
                             make_solid_style(colour));
        // A finished method's final level continues as a thin line.
        if (run_is_complete(run) && run->diagnosis.status != STATUS_DIVERGED &&
            endpoints[i].x < view_get_completed_iteration(app))
            panel_add_segment(panel, endpoints[i],
                              (Point){view_get_completed_iteration(app), endpoints[i].y},
                              style_get_method_dash(panel->list, app, methods.items[i]),
                              make_faded_style(colour, 0.6));
    }
    for (int i = methods.count - 1; i >= 0; i--)
        trace_draw_end_marker(panel, app, methods.items[i],
                              view_get_displayed_record(app, methods.items[i]), endpoints[i]);
}
