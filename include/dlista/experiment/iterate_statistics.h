// Statistics that attribute an iterate's error to its sources.
#ifndef DLISTA_EXPERIMENT_ITERATE_STATISTICS_H
#define DLISTA_EXPERIMENT_ITERATE_STATISTICS_H

#include "dlista/experiment/iterate.h"
#include "dlista/model/scene.h"

// The mean number of nonzero gains per user.
double iterate_count_atoms_per_user(const Iterate *iterate);

// A conservative (low) estimate of the mean number of noise samples fitted per user and subcarrier,
// if `threshold` was subtracted from the norm of each gain.
double iterate_count_fitted_samples(const Iterate *iterate, double threshold);

// The number of atoms on the boundary of the search range.
int iterate_count_boundary_atoms(const Iterate *iterate, const AntennaArray *array);

// The fraction of the squared error due to underestimated gains of the true paths. NaN without true
// paths.
double iterate_compute_shrinkage_fraction(const Iterate *iterate, const Scene *scene);

// The fractions of the atoms' energy at r_min and at r_max.
typedef struct {
    double near, far;
} BoundaryEnergyFractions;

// Both fractions are NaN if all gains are zero.
BoundaryEnergyFractions iterate_compute_boundary_fractions(const Iterate *iterate,
                                                           const AntennaArray *array);

#endif
