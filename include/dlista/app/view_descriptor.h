// Metadata of views and panes, for the application state and the input handlers. The view layer
// draws the panes and provides the ViewTable.
#ifndef DLISTA_APP_VIEW_DESCRIPTOR_H
#define DLISTA_APP_VIEW_DESCRIPTOR_H

#include "dlista/settings/settings.h"

constexpr int MAX_PLANES = 3;
constexpr int MAX_PANES = 12;

// The kind of axes in a pane, which determines its mouse behaviour.
typedef enum {
    PANE_KIND_OTHER,
    PANE_KIND_PLANE,
    PANE_KIND_TOP_VIEW,
    PANE_KIND_PATH_ZOOM,
    PANE_KIND_BEAM,
    PANE_KIND_ITERATIONS,
    PANE_KIND_SECONDS,
    PANE_KIND_STEP_SIZE_MAP
} PaneKind;

typedef struct {
    const char *name;
    PaneKind kind;
    const char *alias; // alternative name for scripts, or nullptr
    // app_get_panes() omits the pane unless it is focused or the run has custom traces. Only the
    // last pane of a view may set this.
    bool needs_custom_traces;
} PaneDescriptor;

typedef struct {
    const char *key, *command;
    const char *label; // nullptr selects the command's help string
} KeyBinding;

// `panes` and `keys` each end with a zeroed entry.
typedef struct {
    const PaneDescriptor *panes[8];        // panes in focus order
    const PaneDescriptor *per_method_pane; // entry of `panes` repeated for each plane
    KeyBinding keys[8];                    // bindings that override the default bindings
    bool needs_stability, needs_map;
    bool needs_sweep;            // computes a sweep instead of the scene's runs
    bool features_curvature;     // selects the path by curvature instead of gain
    bool follows_primary_method; // the view's plane shows the primary method
    bool delays_diagnosis;       // hides the diagnosis until the failure's onset iteration
} ViewDescriptor;

typedef const ViewDescriptor *const *ViewTable; // indexed by ViewId

typedef struct {
    const PaneDescriptor *items[MAX_PANES];
    int planes[MAX_PANES]; // index of each pane's method, or NONE
    int count;
} PaneList;

// Returns the number of angle-range planes in the main view.
int view_count_planes(const Experiment *experiment);
// Returns the panes of the view selected in `settings`, in focus order.
PaneList view_list_panes(ViewTable views, const Settings *settings);

// Finds a pane by its name, its alias or its method's name, searching the current view first. The
// error lists the valid names.
[[nodiscard]] bool view_find_pane(ViewTable views, const Settings *settings, const char *name,
                                  ViewId *view, int *index, Error *error);

#endif
