// Estimates paths from a method's atoms, without the true paths. Two or three atoms usually
// represent one path, whose location differs from that of each atom.
#ifndef DLISTA_EXPERIMENT_ESTIMATED_PATHS_H
#define DLISTA_EXPERIMENT_ESTIMATED_PATHS_H

#include "dlista/methods/method.h"

constexpr int MAX_MEMBER_ATOMS = 4;

typedef struct {
    int user, atom_count;
    int members[MAX_MEMBER_ATOMS]; // indices of the strongest atoms, by decreasing magnitude
    Location location;
    double gain;         // |aᴴ·s| for the atoms' sum s; rms over the subcarriers
    int previous_index;  // index of this estimate in the previous iteration, or NONE
    int path;            // index of the matched true path, or NONE
    bool arrived, found; // defined in path_metrics.h
} EstimatedPath;

// Sorted by user, and then by decreasing magnitude of the strongest atom.
typedef struct {
    EstimatedPath *items;
    int count;
} EstimatedPaths;

// Groups coherent atoms into paths, allocated in `arena`. Sets arena->failed if allocation fails.
// `pool` may be nullptr.
EstimatedPaths estimate_paths(Arena *arena, const Observation *data, const SolverView *view,
                              ThreadPool *pool);
// Sets each previous_index in `current` to the nearest estimate of the same user in `previous`, if
// the distance is within 0.75 beamwidths.
void estimated_paths_link_iterations(const EstimatedPaths *current, const EstimatedPaths *previous,
                                     const AntennaArray *array);
// Returns the estimate matched to the true path with index `path`, or nullptr.
const EstimatedPath *estimated_paths_find_match(const EstimatedPaths *estimates, int path);

#endif
