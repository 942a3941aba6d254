// View: the results of a Monte Carlo sweep.
#include "dlista/view/layout.h"

const View view_sweep = {
    .descriptor =
        {
            .panes = {&pane_sweep.descriptor},
            .keys = {{"Enter", "worst", "in a sweep: open the worst trial"}},
            .needs_sweep = true,
        },
};
