// Pane: the data term and the penalty term of the objective F.
#include "dlista/view/charts/chart.h"

static double read_data_term(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.data_term);
}
static double read_penalty(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.penalty);
}

static Axis make_axis(Extent values, const Run *run)
{
    values.high = fmin(values.high, 100 * run->records[0].diagnostics.data_term);
    return chart_make_log_axis(values, run);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const Chart chart = {"terms of F",
                         {"misfit", "penalty"},
                         {read_data_term, read_penalty},
                         .make_axis = make_axis};
    chart_draw_panel(panel, app, &chart);
}

const Pane pane_objective_terms = {
    .descriptor = {"terms", .kind = PANE_KIND_ITERATIONS},
    .draw = draw_pane,
    .fill_legend = chart_fill_legend,
};
