// Pane: the number of atoms with a nonzero gain.
#include "dlista/view/charts/chart.h"

// An external run that reports only channel estimates has neither a penalty nor an active count.
static double read_active_count(const IterationRecord *r)
{
    return isnan(r->diagnostics.penalty) && r->active_count == 0 ? NAN : (double)r->active_count;
}

static Axis make_axis(Extent values, const Run *run)
{
    (void)run;
    return axis_fit_range(SCALE_INTEGER, 0, values.high, nullptr);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const Chart chart = {"active atoms", {"active"}, {read_active_count}, .make_axis = make_axis};
    chart_draw_panel(panel, app, &chart);
}

const Pane pane_active_atoms = {
    .descriptor = {"active", .kind = PANE_KIND_ITERATIONS},
    .draw = draw_pane,
};
