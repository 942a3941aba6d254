// Draws the marker layers of a scatter pane in order.
#include "dlista/view/scatter/scatter.h"

constexpr int MIN_CELLS_PER_PATH = 9;

// Returns true if the pane has enough cells only for true and estimated paths, not for atoms.
static bool is_pane_too_dense(const Projection *projection, const InterpolatedIterate *state)
{
    const Panel *panel = projection->panel;
    const int user_count = state->user == ALL_USERS ? state->scene->data.user_count : 1;
    return !projection->is_zoomed && !panel_get_profile(panel)->has_shapes &&
           panel->area.width * panel->area.height <
               MIN_CELLS_PER_PATH * user_count * state->scene->paths_per_user;
}

void scatter_draw_markers(const Projection *projection, const InterpolatedIterate *state)
{
    const bool too_dense = is_pane_too_dense(projection, state);
    scatter_draw_crb_regions(projection, state);
    scatter_draw_grid(projection, state);
    if (!too_dense || state->iteration == 0 || state->shows_half_steps)
        scatter_draw_atoms(projection, state);
    scatter_draw_paths(projection, state);
    scatter_draw_inspected_atom(projection, state);
}
