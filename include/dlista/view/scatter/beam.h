// Draws beam patterns and beam-domain spectra for one path of one user.
#ifndef DLISTA_VIEW_SCATTER_BEAM_H
#define DLISTA_VIEW_SCATTER_BEAM_H

#include "dlista/view/widgets/legend.h"

// The highlighted path. If no true path is visible, the focused method's estimates are used
// instead.
typedef struct {
    const Scene *scene;
    int user;
    Location location;
    Location paths[MAX_PATHS]; // All paths of `user`.
    int path_count;
    SplitMatrix channel; // The user's true channel, or its estimate; borrowed.
    bool estimated;
} BeamTarget;

// Initialises `target`. If there is no path, adds a notice to `panel` and returns false.
bool beam_select_target(BeamTarget *target, Panel *panel, const AppState *app);

// Draws the power that `weights` radiate around the line of sight to `target`, with axes in metres.
void beam_draw_pattern(Panel *panel, const BeamTarget *target, const SplitMatrix *weights);
// Appends the beamforming gain of `weights` for `user`, as a percentage of the maximum. Appends
// nothing if `scene` has no true channel.
void beam_append_gain(StyledLine *title, const Scene *scene, int user, const SplitMatrix *weights);
// Adds the legend entries of the beam panes.
void beam_fill_legend(Legend *legend, const AppState *app);

// Draws the path's energy fraction in each of a set of adjacent beams focused at range 1/u metres.
void beam_draw_spectrum(Panel *panel, const BeamTarget *target, double u);

#endif
