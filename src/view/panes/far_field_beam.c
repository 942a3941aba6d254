// Pane: the beam pattern under the plane-wave assumption, given perfect channel knowledge.
#include "dlista/model/beamforming.h"
#include "dlista/view/pane.h"
#include "dlista/view/scatter/beam.h"

static void draw_pane(Panel *panel, const AppState *app)
{
    BeamTarget target;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "far field");
    if (!beam_select_target(&target, panel, app))
        return;
    const SplitMatrix weights =
        beam_compute_far_field_weights(&panel->list->arena, target.scene->data.geometry,
                                       &target.channel, target.paths, target.path_count);
    beam_draw_pattern(panel, &target, &weights);
    beam_append_gain(&panel->title, target.scene, target.user, &weights);
}

const Pane pane_far_field_beam = {
    .descriptor = {"flat-beam", .kind = PANE_KIND_BEAM},
    .always_titled = true,
    .draw = draw_pane,
    .fill_legend = beam_fill_legend,
};
