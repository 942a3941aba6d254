// Pane: one path's energy per far-field DFT beam, showing the leakage that wavefront curvature
// causes.
#include "dlista/view/pane.h"
#include "dlista/view/scatter/beam.h"

static void draw_pane(Panel *panel, const AppState *app)
{
    BeamTarget target;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "far-field beams");
    if (beam_select_target(&target, panel, app))
        beam_draw_spectrum(panel, &target, 0);
}

const Pane pane_dft_leakage = {
    .descriptor = {"smear", .kind = PANE_KIND_OTHER},
    .always_titled = true,
    .draw = draw_pane,
    .fill_legend = beam_fill_legend,
};
