// Pane enumeration and lookup by name.
#include "dlista/app/view_descriptor.h"

#include <string.h>

int view_count_planes(const Experiment *experiment)
{
    return min_int(experiment_get_methods(experiment).count, MAX_PLANES);
}

PaneList view_list_panes(ViewTable views, const Settings *settings)
{
    const ViewDescriptor *view = views[settings->display.view];
    PaneList list = {0};
    for (const PaneDescriptor *const *pane = view->panes; *pane; pane++) {
        const bool repeated = *pane == view->per_method_pane;
        for (int copy = 0; copy < (repeated ? view_count_planes(&settings->experiment) : 1);
             copy++) {
            list.planes[list.count] = repeated ? copy : NONE;
            list.items[list.count++] = *pane;
        }
    }
    return list;
}

bool view_find_pane(ViewTable views, const Settings *settings, const char *name, ViewId *view,
                    int *index, Error *error)
{
    const MethodList methods = experiment_get_methods(&settings->experiment);
    Settings candidate = *settings;
    for (int view_index = -1; view_index < VIEW_COUNT; view_index++) {
        *view = candidate.display.view =
            view_index < 0 ? settings->display.view : (ViewId)view_index;
        const PaneList panes = view_list_panes(views, &candidate);
        for (*index = 0; *index < panes.count; ++*index) {
            const int plane = panes.planes[*index];
            const char *alias = panes.items[*index]->alias;
            if (string_equals(name, panes.items[*index]->name) ||
                (alias && string_equals(name, alias)) ||
                (plane != NONE && string_equals(name, methods.items[plane]->name)))
                return true;
        }
    }
    error_set(error, ERROR_USAGE, "unknown pane '%s'; choose from", name);
    for (int i = 0; i < view_count_planes(&settings->experiment); i++)
        LABEL_APPEND(error->text, " %s", methods.items[i]->name);
    for (int i = 0; i < VIEW_COUNT; i++)
        for (const PaneDescriptor *const *pane = views[i]->panes; *pane; pane++)
            if (!strstr(error->text, short_string_format(" %s ", (*pane)->name).text))
                LABEL_APPEND(error->text, " %s", (*pane)->name);
    return false;
}
