// View: the scene from above, one wavefront across the array, and the angle-range plane.
#include "dlista/view/layout.h"

// The room has equal scales on both axes, so on a tall screen it takes the full width.
static void arrange_panes(PaneLayout *layout, Box box)
{
    const bool is_tall = box.width < 3 * box.height;
    layout_add_pane(layout,
                    is_tall ? box_split_top(&box, box.height * 58 / 100)
                            : box_split_left(&box, box.width * 53 / 100),
                    LEVEL_GUTTER);
    Box wavefront =
        is_tall ? box_split_left(&box, box.width / 2) : box_split_top(&box, box.height * 45 / 100);
    if (app_get_focus(layout->app)->atom != NONE)
        layout->side_pane_box = box_split_left(&wavefront, wavefront.width);
    layout_add_pane(layout, wavefront, layout_get_plane_gutter(layout->app));
    layout_add_pane(layout, box, layout_get_plane_gutter(layout->app));
}

const View view_top = {
    .descriptor =
        {
            .panes = {&pane_top_view.descriptor, &pane_wavefront.descriptor,
                      &pane_plane.descriptor},
        },
    .arrange_panes = arrange_panes,
};
