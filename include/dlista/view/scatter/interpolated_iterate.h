// One method's atoms and estimated paths as displayed: filtered by user, and interpolated between
// iterations or stopped at a half-step.
#ifndef DLISTA_VIEW_SCATTER_INTERPOLATED_ITERATE_H
#define DLISTA_VIEW_SCATTER_INTERPOLATED_ITERATE_H

#include "dlista/app/app_query.h"

typedef struct {
    const Run *run;
    const Scene *scene;
    const Iterate *iterate;
    // The preceding iterate if `iterate` is the requested iteration; otherwise nullptr.
    const Iterate *previous;
    const IterationRecord *record; // Record of the last completed iteration.
    ColourRole colour;
    int iteration, user;
    int inspected_atom;  // Atom index, or NONE.
    int true_path_count; // 0 while the ground truth is hidden.
    IterationPhase phase;
    bool shows_half_steps, shows_correlation, shows_dictionary;
    double interpolation;
    double unit_gain;    // Gain magnitude of an average path.
    double floor, scale; // weight = (magnitude − floor)/scale
} InterpolatedIterate;

// Initialises `state` for `method` at the playback position, with pointers borrowed from `app`.
// Returns false if no iterate is available.
bool interpolated_iterate_init(InterpolatedIterate *state, const AppState *app,
                               const Method *method);
bool interpolated_iterate_shows_user(const InterpolatedIterate *state, int user);
// Returns the displayed location of `atom`.
Location interpolated_iterate_locate_atom(const InterpolatedIterate *state, int atom);
// Returns the normalised gain magnitude of `atom`; an average path has weight 1.
double interpolated_iterate_get_weight(const InterpolatedIterate *state, int atom);
// Returns true if `from` and `to` are locations of the same atom, and false if another atom has
// reused the atom index.
bool interpolated_iterate_is_same_atom(const InterpolatedIterate *state, Location from,
                                       Location to);
// Returns the estimated path at index `estimate`. Its match with a true path is cleared while the
// ground truth is hidden.
EstimatedPath interpolated_iterate_get_estimate(const InterpolatedIterate *state, int estimate);
// Returns true if `estimate` has a small gain and matches no true path.
bool interpolated_iterate_is_weak_estimate(const InterpolatedIterate *state,
                                           const EstimatedPath *estimate);
// Returns true if `estimate` is to be drawn.
bool interpolated_iterate_shows_estimate(const InterpolatedIterate *state,
                                         const EstimatedPath *estimate);
// Returns the displayed location of `estimate`.
Location interpolated_iterate_locate_estimate(const InterpolatedIterate *state,
                                              const EstimatedPath *estimate);

#endif
