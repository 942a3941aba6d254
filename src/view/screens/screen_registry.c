// The table of views, indexed by ViewId.
#include "dlista/view/layout.h"
#include "dlista/view/view.h"

extern const View view_main, view_diagnostics, view_map, view_top, view_cost, view_sweep,
    view_paths, view_algorithm, view_beams;

ViewTable view_get_table(void)
{
    static const ViewDescriptor *const table[VIEW_COUNT] = {
        [VIEW_MAIN] = &view_main.descriptor,   [VIEW_DIAGNOSTICS] = &view_diagnostics.descriptor,
        [VIEW_MAP] = &view_map.descriptor,     [VIEW_TOP] = &view_top.descriptor,
        [VIEW_COST] = &view_cost.descriptor,   [VIEW_SWEEP] = &view_sweep.descriptor,
        [VIEW_PATHS] = &view_paths.descriptor, [VIEW_ALGORITHM] = &view_algorithm.descriptor,
        [VIEW_BEAMS] = &view_beams.descriptor,
    };
    return table;
}
