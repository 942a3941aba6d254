// View: diagnostic charts of DL-ISTA's half-steps.
#include "dlista/view/layout.h"

constexpr int MIN_HEIGHT_WITH_GAPS = 30;

// The custom traces, if any, are a third row. A small screen then has no space for blank lines.
static void arrange_panes(PaneLayout *layout, Box box)
{
    const PaneList panes = app_get_panes(layout->app);
    if (!panes.items[panes.count - 1]->needs_custom_traces) {
        layout_add_grid(layout, box, panes.count, 1);
        return;
    }
    const int row_gap = box.height >= MIN_HEIGHT_WITH_GAPS;
    const Box traces = box_split_bottom(&box, (box.height - 2 * row_gap - 2) / 3);
    box_split_bottom(&box, row_gap);
    layout_add_grid(layout, box, panes.count - 1, row_gap);
    layout_add_pane(layout, traces, GUTTER);
}

const View view_diagnostics = {
    .descriptor =
        {
            .panes = {&pane_objective_terms.descriptor, &pane_objective_changes.descriptor,
                      &pane_stability.descriptor, &pane_active_atoms.descriptor,
                      &pane_atom_displacement.descriptor, &pane_step_sizes.descriptor,
                      &pane_custom_traces.descriptor},
            .needs_stability = true,
        },
    .arrange_panes = arrange_panes,
};
