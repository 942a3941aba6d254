// View: the map of μ and δ next to the current run's curves.
#include "dlista/view/layout.h"

static void arrange_panes(PaneLayout *layout, Box box)
{
    layout_add_pane(layout, box_split_left(&box, box.width * 3 / 5), GUTTER);
    layout_add_pane(layout, box_split_top(&box, box.height / 2), GUTTER);
    layout_add_pane(layout, box, GUTTER);
}

const View view_map = {
    .descriptor =
        {
            .panes = {&pane_map.descriptor, &pane_objective.descriptor, &pane_nmse.descriptor},
            .keys = {{"Left", "cursor left", "on the map: move the cursor"},
                     {"Right", "cursor right", "on the map: move the cursor"},
                     {"Up", "cursor up", "on the map: move the cursor"},
                     {"Down", "cursor down", "on the map: move the cursor"},
                     {"Enter", "pick", "on the map: load that cell"},
                     {"k", "one-scene", "on the map: this scene, or all"}},
            .needs_map = true,
        },
    .arrange_panes = arrange_panes,
    .printed_legend_rows = 1,
};
