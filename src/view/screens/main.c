// Main view: the angle-range planes above the objective and the error.
#include "dlista/view/layout.h"

// With three planes, the first is the tallest and lies above the objective; the NMSE pane fills the
// height below the other two.
static void arrange_all_panes(PaneLayout *layout, Box box)
{
    const AppState *app = layout->app;
    const int planes = view_count_planes(app_get_experiment(app));
    const int gutter = layout_get_plane_gutter(app);
    const bool narrow = box.width < 110;
    Box left = box;
    Box right = box;
    if (planes == MAX_PLANES) {
        const int below =
            max_int(box.height * 30 / 100, (layout_has_side_pane(app) ? INSPECTOR_ROWS : 4) +
                                               panel_get_decoration_height(layout->list, 0));
        left = box_split_left(&right, box.width * 45 / 100);
        layout_add_planes(layout, box_split_top(&left, box.height - below), 1, gutter);
        layout_add_planes(layout, box_split_top(&right, box.height * (narrow ? 48 : 52) / 100), 2,
                          narrow ? 2 : gutter);
    } else {
        right = box_split_bottom(
            &box, max_int(box.height * 38 / 100, (layout_has_side_pane(app) ? INSPECTOR_ROWS : 5) +
                                                     panel_get_decoration_height(layout->list, 0)));
        layout_add_planes(layout, box, planes, gutter);
        left = box_split_left(&right, right.width * 44 / 100);
    }
    if (layout_has_side_pane(app))
        layout->side_pane_box = box_split_left(
            &left, left.width < 2 * INSPECTOR_WIDTH ? left.width : left.width * 55 / 100);
    layout_add_pane(layout, left, gutter);
    layout_add_pane(layout, right, LEVEL_GUTTER);
}

// Presenter mode omits the objective. A single plane is beside the error pane, and several are
// above it.
static void arrange_presentation(PaneLayout *layout, Box box)
{
    const int planes = view_count_planes(app_get_experiment(layout->app));
    layout_add_planes(layout,
                      planes == 1 ? box_split_left(&box, box.width / 2)
                                  : box_split_top(&box, box.height * 55 / 100),
                      planes, layout_get_plane_gutter(layout->app));
    layout_add_pane(layout, (Box){0}, 0);
    layout_add_pane(layout, box, planes == 1 ? LEVEL_GUTTER : GUTTER);
}

static void arrange_panes(PaneLayout *layout, Box box)
{
    if (app_get_display(layout->app)->presenter_mode && !layout_has_side_pane(layout->app))
        arrange_presentation(layout, box);
    else
        arrange_all_panes(layout, box);
}

const View view_main = {
    .descriptor =
        {
            .panes = {&pane_plane.descriptor, &pane_objective.descriptor, &pane_nmse.descriptor},
            .per_method_pane = &pane_plane.descriptor,
            .delays_diagnosis = true,
        },
    .arrange_panes = arrange_panes,
    .shows_introduction = true,
};
