// The pane interface: a descriptor and drawing callbacks. Each pane has a file in src/view/panes.
#ifndef DLISTA_VIEW_PANE_H
#define DLISTA_VIEW_PANE_H

#include "dlista/view/widgets/legend.h"

typedef struct {
    PaneDescriptor descriptor;
    // Columns for y tick labels, unless the view overrides the value: 0 for the default, NONE for
    // no axis.
    int gutter;
    bool secondary;     // Ordered last when panes are stacked.
    bool always_titled; // The title is drawn even in a single-pane printed figure.
    void (*draw)(Panel *panel, const AppState *app);
    // Replaces `draw` in a pane with several panels.
    void (*draw_panels)(DisplayList *list, const AppState *app, Box box);
    // Adds legend entries when this is the primary pane; may be nullptr.
    void (*fill_legend)(Legend *legend, const AppState *app);
} Pane;

extern const Pane pane_plane, pane_objective, pane_nmse, pane_objective_terms,
    pane_objective_changes, pane_stability, pane_active_atoms, pane_atom_displacement,
    pane_step_sizes, pane_custom_traces, pane_map, pane_top_view, pane_wavefront, pane_cost,
    pane_sweep, pane_path_zoom, pane_path_recovery, pane_algorithm, pane_dft_leakage,
    pane_polar_spectrum, pane_far_field_beam, pane_beam;

static inline const Pane *pane_get_by_index(const PaneList *panes, int index)
{
    return (const Pane *)panes->items[index];
}

// Returns the method of a per-method pane, and the focused method for any other pane.
static inline const Method *pane_get_method(const AppState *app, const Panel *panel)
{
    const int plane = app_get_panes(app).planes[panel->index];
    return plane == NONE ? app_get_focused_method(app) : app_get_methods(app).items[plane];
}

// Returns the maximised pane, or else the view's first pane.
const Pane *view_get_primary_pane(const AppState *app);

// Returns true if the primary pane plots path locations.
bool view_shows_locations(const AppState *app);

#endif
