// View: far-field and near-field spectra and beam patterns of one path.
#include "dlista/view/layout.h"

static void arrange_panes(PaneLayout *layout, Box box)
{
    const int decoration_height = panel_get_decoration_height(layout->list, 0);
    layout_add_planes(layout,
                      box_split_top(&box, max_int(box.height * 36 / 100, 4 + decoration_height)), 2,
                      GUTTER);
    layout_add_planes(layout, box, 2, GUTTER);
    // Only the focused method's beam pane is visible.
    const PaneRect beam = layout->rects[--layout->rect_count];
    for (int i = 0; i < view_count_planes(app_get_experiment(layout->app)); i++)
        layout_add_pane(layout, i == app_get_focus(layout->app)->plane ? beam.box : (Box){0},
                        beam.gutter);
}

const View view_beams = {
    .descriptor =
        {
            .panes = {&pane_dft_leakage.descriptor, &pane_polar_spectrum.descriptor,
                      &pane_far_field_beam.descriptor, &pane_beam.descriptor},
            .per_method_pane = &pane_beam.descriptor,
            .features_curvature = true,
            .keys = {{"Down", "move nearer", "with the beams: move the path"},
                     {"Up", "move further", "with the beams: move the path"}},
        },
    .arrange_panes = arrange_panes,
    .printed_legend_rows = 2,
};
