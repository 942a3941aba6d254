// Pane: the beam pattern of one method's channel estimate, w = ĥ.
#include "dlista/view/scatter/beam.h"
#include "dlista/view/pane.h"
#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/style.h"

static void draw_pane(Panel *panel, const AppState *app)
{
    const Method *method = pane_get_method(app, panel);
    InterpolatedIterate state;
    BeamTarget target;
    style_append_method_title(&panel->title, app, method,
                              panel->area.width - (int)sizeof " 99.99% ");
    if (!beam_select_target(&target, panel, app))
        return;
    // After a settings change, the displayed run may still have the old geometry or user count.
    const bool compatible =
        interpolated_iterate_init(&state, app, method) && !view_is_method_outdated(app, method) &&
        state.scene->data.geometry == target.scene->data.geometry &&
        state.scene->data.user_count == target.scene->data.user_count &&
        state.scene->data.subcarrier_count == target.scene->data.subcarrier_count;
    const SplitMatrix weights =
        compatible
            ? observation_slice_user(&target.scene->data, &state.iterate->estimate, target.user)
            : (SplitMatrix){0};
    beam_draw_pattern(panel, &target, &weights);
    // Use the run's scene: with the current scene, the gain would decrease whenever a path is
    // moved.
    if (compatible)
        beam_append_gain(&panel->title, state.scene, target.user, &weights);
    else if (view_is_method_outdated(app, method))
        styled_line_add_text(&panel->title, make_bold_style(COLOUR_WARNING), " outdated");
}

const Pane pane_beam = {
    .descriptor = {"beam", .kind = PANE_KIND_BEAM},
    .secondary = true,
    .always_titled = true,
    .draw = draw_pane,
    .fill_legend = beam_fill_legend,
};
