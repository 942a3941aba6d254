// Pane: the gain step size relative to the stability limit, above which the objective can increase.
#include "dlista/view/charts/chart.h"

static const double stability_limit = 2;

static double read_stability(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.stability);
}
static double read_overshoot(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.overshoot);
}

static Axis make_axis(Extent values, const Run *run)
{
    (void)run;
    return axis_fit_range(SCALE_LINEAR, 0, clamp_double(values.high, 3, 20), nullptr);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const Chart chart = {"stability",
                         {"μ‖A‖²‖P‖²", "as stepped"},
                         {read_stability, read_overshoot},
                         make_axis,
                         &stability_limit,
                         .missing_data_notice = "needs mu in the run"};
    chart_draw_panel(panel, app, &chart);
}

const Pane pane_stability = {
    .descriptor = {"stability", .kind = PANE_KIND_ITERATIONS},
    .gutter = 3,
    .draw = draw_pane,
    .fill_legend = chart_fill_legend,
};
