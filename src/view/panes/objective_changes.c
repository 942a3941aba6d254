// Pane: the change in the objective F in each half-step.
#include "dlista/view/charts/chart.h"

// Recomputes F, because an external estimator may report a different objective.
static double sum_objective_terms(const IterationRecord *r)
{
    return r->diagnostics.data_term + r->diagnostics.penalty;
}

// Returns `change` as a percentage of F before the half-step, so a decrease is at most 100%.
// Returns NaN if μ is 0, as at iteration 0; an external run's unknown μ is accepted.
static double compute_percent_change(const IterationRecord *record, double change, double after)
{
    return record->diagnostics.mu != 0 && after > change ? 100 * change / (after - change) : NAN;
}

static double read_gain_change(const IterationRecord *r)
{
    return compute_percent_change(r, r->diagnostics.gain_change,
                                  sum_objective_terms(r) - r->diagnostics.move_change);
}
static double read_move_change(const IterationRecord *r)
{
    return compute_percent_change(r, r->diagnostics.move_change, sum_objective_terms(r));
}
static Axis make_axis(Extent values, const Run *run)
{
    (void)run;
    return axis_fit_range(SCALE_LINEAR, fmin(values.low, 0),
                          clamp_double(values.high, -0.2 * values.low, 200), nullptr);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const Chart chart = {"change in F (%)",
                         {"gain step", "atom move"},
                         {read_gain_change, read_move_change},
                         make_axis,
                         .reference_level = &(double){0}};
    chart_draw_panel(panel, app, &chart);
}

const Pane pane_objective_changes = {
    .descriptor = {"changes", .kind = PANE_KIND_ITERATIONS},
    .draw = draw_pane,
    .fill_legend = chart_fill_legend,
};
