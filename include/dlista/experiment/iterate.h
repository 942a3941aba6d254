// A stored copy of one iteration's SolverView, so that playback needs no recomputation.
#ifndef DLISTA_EXPERIMENT_ITERATE_H
#define DLISTA_EXPERIMENT_ITERATE_H

#include "dlista/methods/method.h"
#include "dlista/model/scene.h"

// Magnitudes are root mean squares over the subcarriers; read them with the functions below.
typedef struct {
    int atom_count, user_count;
    bool interleaved_by_user; // see Solver.program_outputView
    bool on_grid;             // the atoms are the fixed atoms of the polar grid
    bool has_variances;       // the magnitudes are square roots of prior variances
    const Location *locations;
    const float *magnitudes;
    // One column per user and subcarrier. nullptr except in a run's last iterate.
    const double complex *gains;

    // nullptr unless the method reports half-steps.
    const float *proposed;
    const double *thresholds; // see Solver.program_outputView; same layout as the magnitudes
    const Location *origins;
    const AtomGradient *gradients;

    SplitMatrix estimate;
} Iterate;

// Copies `view` into `arena`, with the complex gains if `is_last`. Returns a zeroed Iterate if
// allocation fails.
Iterate iterate_copy_view(Arena *arena, const Observation *data, const SolverView *view,
                          bool is_last);

// The square root of the atom's energy, for one user or ALL_USERS.
double iterate_get_magnitude(const Iterate *iterate, int atom, int user);
// The atom's magnitude before thresholding, for one user or ALL_USERS.
double iterate_get_proposed_magnitude(const Iterate *iterate, int atom, int user);
// The threshold applied to the norm of one user's gain. `default_threshold` is αμ.
double iterate_get_threshold(const Iterate *iterate, int atom, int user, double default_threshold);
// The user with the largest gain magnitude on `atom`.
int iterate_find_strongest_user(const Iterate *iterate, int atom);
// The active atom after `atom` in order of decreasing magnitude, or before it if `direction` is −1.
// Returns the first atom if `atom` is −1, and −1 if no such atom exists.
int iterate_find_next_atom(const Iterate *iterate, int atom, int user, int direction);

// The atom's location before this iteration. `iterate` must point into Run.iterates, at index 1 or
// later.
Location iterate_get_origin(const Iterate *iterate, int atom);

#endif
