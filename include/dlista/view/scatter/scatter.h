// Draws atoms, true paths and estimated paths in any pane that has a Projection.
#ifndef DLISTA_VIEW_SCATTER_SCATTER_H
#define DLISTA_VIEW_SCATTER_SCATTER_H

#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/scatter/projection.h"
#include "dlista/view/widgets/legend.h"

// The layers, from bottom to top: residual correlation heatmap, CRB regions, dictionary grid,
// atoms, estimated and true paths, and the inspected atom.
void scatter_draw_correlation(const Projection *projection, const InterpolatedIterate *state);
void scatter_draw_crb_regions(const Projection *projection, const InterpolatedIterate *state);
void scatter_draw_grid(const Projection *projection, const InterpolatedIterate *state);
void scatter_draw_atoms(const Projection *projection, const InterpolatedIterate *state);
void scatter_draw_paths(const Projection *projection, const InterpolatedIterate *state);
void scatter_draw_inspected_atom(const Projection *projection, const InterpolatedIterate *state);

// Draws all layers except the correlation heatmap.
void scatter_draw_markers(const Projection *projection, const InterpolatedIterate *state);
// Draws only the true paths, for use before a run is available.
void scatter_draw_true_paths(const Projection *projection, const AppState *app);
// Appends the count of arrived paths, or of estimated paths if no true path is visible. The arrival
// criterion follows if `line` still fits in `max_width` columns.
void scatter_append_score(StyledLine *line, const InterpolatedIterate *state, int max_width);

// Adds the legend entries for the markers.
void scatter_fill_legend(Legend *legend, const AppState *app);

#endif
