// View: the algorithm listing, in which the rules are edited, next to their effects.
#include "dlista/view/layout.h"

constexpr int ALGORITHM_WIDTH = 44;
constexpr int ALGORITHM_HEIGHT = 22;
constexpr int MIN_PLOT_WIDTH = 36;

// The side pane is positioned below the listing if the height is sufficient. Otherwise the
// threshold pane is omitted, and the inspector, which the user requested, is positioned below the
// plane.
static void arrange_half_steps(PaneLayout *layout, Box plane, Box box)
{
    const int side_rows = INSPECTOR_ROWS + panel_get_decoration_height(layout->list, 0);
    if (layout_has_side_pane(layout->app) && box.height >= ALGORITHM_HEIGHT + side_rows)
        layout->side_pane_box =
            box_split_bottom(&box, min_int(box.height - ALGORITHM_HEIGHT, box.height / 2));
    else if (app_get_focus(layout->app)->atom != NONE)
        layout->side_pane_box = box_split_bottom(&plane, side_rows);
    layout_add_pane(layout, plane, layout_get_plane_gutter(layout->app));
    layout_add_pane(layout, box, 0);
}

// The error is below the plane and the threshold. A narrow screen has whichever of those two the
// selected rule acts on.
static void arrange_editor(PaneLayout *layout, Box effects, Box listing)
{
    const RuleId rule = app_get_focus(layout->app)->rule;
    Box plane = box_split_top(&effects, effects.height / 2);
    if (app_get_primary_method(layout->app)->formulas) {
        if (plane.width >= 2 * MIN_PLOT_WIDTH)
            layout->side_pane_box = box_split_left(&plane, plane.width * 2 / 5);
        else if (rule == RULE_ALPHA || rule == RULE_THRESHOLD)
            layout->side_pane_box = box_split_left(&plane, plane.width);
    }
    layout_add_pane(layout, plane, layout_get_plane_gutter(layout->app));
    layout_add_pane(layout, listing, 0);
    layout_add_pane(layout, effects, LEVEL_GUTTER);
}

static void arrange_panes(PaneLayout *layout, Box box)
{
    // The minimum width increases if δ is transliterated to "delta".
    const int min_width = ALGORITHM_WIDTH + 2 * (display_list_measure_text(layout->list, "δ") - 1);
    const Box left = box_split_left(&box, box.width - clamp_int(box.width * 2 / 5, min_width, 60));
    (layout_has_side_pane(layout->app) ? arrange_half_steps : arrange_editor)(layout, left, box);
}

const View view_algorithm = {
    .descriptor =
        {
            .panes = {&pane_plane.descriptor, &pane_algorithm.descriptor, &pane_nmse.descriptor},
            .keys = {{"Up", "rule previous", "in the algorithm: select a rule"},
                     {"Down", "rule next", "in the algorithm: select a rule"},
                     {"Enter", "edit", "in the algorithm: edit that rule"}},
            .follows_primary_method = true,
        },
    .arrange_panes = arrange_panes,
    .has_formulas = true,
};
