// Pane: atom displacement per iteration.
#include "dlista/view/charts/chart.h"

static double read_move_depth(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.move_depth);
}
static double read_move_cos(const IterationRecord *r)
{
    return mask_nonpositive(r->diagnostics.move_cos);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const bool in_u = array_has_infinite_range(&app_get_scene(app)->data.geometry->array);
    const Chart chart = {"size of the moves",
                         {in_u ? "in 1/r" : "in r (m)", "in cos θ"},
                         {read_move_depth, read_move_cos},
                         chart_make_log_axis,
                         .missing_data_notice = "needs atoms that move"};
    chart_draw_panel(panel, app, &chart);
}

const Pane pane_atom_displacement = {
    .descriptor = {"moves", .kind = PANE_KIND_ITERATIONS},
    .draw = draw_pane,
    .fill_legend = chart_fill_legend,
};
