// View: estimation error against computation time.
#include "dlista/view/layout.h"

const View view_cost = {
    .descriptor =
        {
            .panes = {&pane_cost.descriptor},
        },
};
