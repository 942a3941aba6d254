// View: one zoomed panel per path, above the count of arrived paths.
#include "dlista/view/layout.h"

static void arrange_panes(PaneLayout *layout, Box box)
{
    Box curves = box_split_bottom(&box, max_int(box.height * 33 / 100, 7));
    if (app_get_focus(layout->app)->atom != NONE)
        layout->side_pane_box = box_split_left(&curves, INSPECTOR_WIDTH);
    layout_add_pane(layout, box, 0);
    layout_add_pane(layout, curves, GUTTER);
}

const View view_paths = {
    .descriptor =
        {
            .panes = {&pane_path_zoom.descriptor, &pane_path_recovery.descriptor},
        },
    .arrange_panes = arrange_panes,
};
