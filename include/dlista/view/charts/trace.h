// Draws a metric of a run's iteration records as a curve.
#ifndef DLISTA_VIEW_CHARTS_TRACE_H
#define DLISTA_VIEW_CHARTS_TRACE_H

#include "dlista/app/app_query.h"
#include "dlista/plot/panel.h"

#include <limits.h>

typedef double MetricFunction(const IterationRecord *record);

typedef struct {
    double low, high;
} Extent;

static const double previous_run_intensity = 0.4;
static const Extent empty_extent = {INFINITY, -INFINITY};

// Extends `extent` to include `value`. Ignores non-finite values.
void extent_add_value(Extent *extent, double value);
// Extends `extent` to include `metric` from iteration `from` onwards. `run` may be nullptr.
void extent_add_run(Extent *extent, const Run *run, MetricFunction *metric, int from);

// Draws `metric` from iteration 0 to `last_iteration` or the end of `run`. Returns the last point
// in axis units, or NaN if `run` is nullptr or has no records.
Point trace_draw_run(Panel *panel, const Run *run, MetricFunction *metric, int last_iteration,
                     Dash dash, DrawStyle style);

// Returns an axis that ends at iteration `last` and starts at 0, or later if the curves are zoomed.
Axis trace_make_iteration_axis(const AppState *app, int last);
// Draws vertical lines at the current iteration and at each scheduled hyperparameter change.
void trace_draw_events(Panel *panel, const AppState *app, const Run *run);
// Returns an iteration axis that covers every current and pinned run.
Axis trace_make_shared_axis(const AppState *app);
// Returns the run of `method` before the last settings change, or nullptr. `app` owns the run.
const Run *trace_get_previous_run(const AppState *app, const Method *method);
static inline ColourRole trace_get_pin_colour(int index)
{
    return (ColourRole)(COLOUR_PIN + index);
}
static inline Dash trace_get_pin_dash(const DisplayList *list, int index)
{
    return display_list_get_profile(list)->has_colour ? LINE_SOLID : (Dash)(LINE_DASH_DOTS - index);
}
// Draws every method's curve up to the current iteration, with an end marker. The first method is
// drawn last.
void trace_draw_methods(Panel *panel, const AppState *app, MetricFunction *metric);
// Draws the marker of `method` at `position`, in axis units. Does nothing if `record` is nullptr.
void trace_draw_end_marker(Panel *panel, const AppState *app, const Method *method,
                           const IterationRecord *record, Point position);

#endif
