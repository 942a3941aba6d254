// Pane: one path's energy per near-field atom at the path's range, where one atom contains all the
// energy.
#include "dlista/view/pane.h"
#include "dlista/view/scatter/beam.h"

static void draw_pane(Panel *panel, const AppState *app)
{
    BeamTarget target;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "near-field atoms");
    if (beam_select_target(&target, panel, app))
        beam_draw_spectrum(panel, &target, target.location.u);
}

const Pane pane_polar_spectrum = {
    .descriptor = {"one-atom", .kind = PANE_KIND_OTHER},
    .secondary = true,
    .always_titled = true,
    .draw = draw_pane,
};
