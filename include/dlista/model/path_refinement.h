// A fast least-squares fit of path locations to a channel, used to compare interpretations of an
// input file.
#ifndef DLISTA_MODEL_PATH_REFINEMENT_H
#define DLISTA_MODEL_PATH_REFINEMENT_H

#include "dlista/model/antenna_array.h"
#include "dlista/model/combiner.h"

#define PATH_FIT_TOLERANCE 5e-4 // relative residual energy at which a user's fit stops

typedef struct {
    const AntennaArray *array;
    const Combiner *combiner;
    SplitMatrix combined; // Φ·h, a column for each user
    int path_count;       // paths per user
    // +1, or −1 for the opposite phase convention: the conjugate of the steering vector at (φ, ψ,
    // u) is the steering vector at (−φ, −ψ, −u).
    int sign;
} PathFitProblem;

// Each function returns the residual energy relative to the user's energy, averaged over the users,
// or NaN if out of memory. `locations` has `path_count` elements for each user.
double path_fit_find_locations(const PathFitProblem *problem, Location *locations); // global search
double path_fit_refine_locations(const PathFitProblem *problem,
                                 Location *locations); // local search
double path_fit_compute_residual(const PathFitProblem *problem, Location *locations); // gains only

// Returns a view of the column with the largest energy.
SplitMatrix find_strongest_column(const SplitMatrix *columns);

#endif
