// Pane: the accepted step sizes μ and δ, or α for a self-tuning method.
#include "dlista/view/charts/chart.h"

static double read_mu(const IterationRecord *r) { return mask_nonpositive(r->diagnostics.mu); }
static double read_delta(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.delta);
}
static double read_alpha(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.alpha);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    static const Chart steps = {"steps taken",
                                {"μ", "δ"},
                                {read_mu, read_delta},
                                chart_make_log_axis,
                                .missing_data_notice = "needs mu or delta in the run"};
    static const Chart alpha = {
        "α as it falls", {"α"}, {read_alpha}, .make_axis = chart_make_log_axis};
    chart_draw_panel(panel, app, app_get_diagnostics_method(app)->is_self_tuning ? &alpha : &steps);
}

const Pane pane_step_sizes = {
    .descriptor = {"steps", .kind = PANE_KIND_ITERATIONS},
    .draw = draw_pane,
    .fill_legend = chart_fill_legend,
};
