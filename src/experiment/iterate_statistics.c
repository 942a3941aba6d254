// Computes statistics of a stored iterate.
#include "dlista/experiment/iterate_statistics.h"

double iterate_count_atoms_per_user(const Iterate *iterate)
{
    int count = 0;
    for (size_t i = 0;
         i < get_matrix_offset(0, iterate->interleaved_by_user ? 1 : iterate->user_count,
                               iterate->atom_count);
         i++)
        count += iterate->magnitudes[i] > 0;
    return (double)count / iterate->user_count;
}

// A gain has one full degree of freedom in its norm. Its other 2S − 1 degrees of freedom are scaled
// by the fraction that remains after thresholding. A per-user atom adds one degree of freedom for
// its location. On a grid, neighbouring atoms activate together, so the sum is divided by the
// oversampling factor.
double iterate_count_fitted_samples(const Iterate *iterate, double threshold)
{
    const double subcarrier_count = (double)iterate->estimate.column_count / iterate->user_count;
    double degrees_of_freedom = 0;
    for (size_t i = 0;
         !iterate->has_variances &&
         i < get_matrix_offset(0, iterate->interleaved_by_user ? 1 : iterate->user_count,
                               iterate->atom_count);
         i++) {
        const double length = iterate->magnitudes[i] * sqrt(subcarrier_count);
        if (length > 0)
            degrees_of_freedom += 1 + (2 * subcarrier_count - 1) * length / (length + threshold) +
                                  iterate->interleaved_by_user;
    }
    const double oversampling =
        iterate->on_grid && !iterate->interleaved_by_user
            ? fmax(1, (double)iterate->atom_count / iterate->estimate.row_count)
            : 1;
    return degrees_of_freedom / 2 / oversampling / iterate->estimate.column_count;
}

int iterate_count_boundary_atoms(const Iterate *iterate, const AntennaArray *array)
{
    int count = 0;
    for (int q = 0; q < iterate->atom_count; q++)
        count += array_is_at_range_limit(array, iterate->locations[q]);
    return count;
}

// Each path contributes the component of h − ĥ along g·a.
double iterate_compute_shrinkage_fraction(const Iterate *iterate, const Scene *scene)
{
    const Geometry *geometry = scene->data.geometry;
    Arena arena = {0};
    const SplitMatrix a = split_matrix_create(&arena, scene->data.antenna_count, 1);
    double shrinkage_energy =
        arena.failed || !scene->has_channel || scene->path_count == 0 ? NAN : 0;
    for (const Path *path = scene->paths;
         !isnan(shrinkage_energy) && path < scene->paths + scene->path_count; path++) {
        const SplitMatrix truth = observation_slice_user(&scene->data, &scene->channel, path->user);
        const SplitMatrix estimate =
            observation_slice_user(&scene->data, &iterate->estimate, path->user);
        double complex projections[2][MAX_SUBCARRIERS];
        double loss = 0;
        geometry_compute_steering(geometry, path->location, split_matrix_get_column(&a, 0));
        geometry->kernels->correlate_columns(split_matrix_get_column(&a, 0), &truth,
                                             projections[0]);
        geometry->kernels->correlate_columns(split_matrix_get_column(&a, 0), &estimate,
                                             projections[1]);
        for (int s = 0; s < truth.column_count; s++)
            loss += creal((projections[0][s] - projections[1][s]) * conj(path->gains[s]));
        shrinkage_energy += square(fmax(0, loss / path->magnitude)) / truth.column_count;
    }
    arena_free(arena);
    return isnan(shrinkage_energy)
               ? shrinkage_energy
               : fmin(1, shrinkage_energy / split_matrix_compute_distance_squared(
                                                &iterate->estimate, &scene->channel));
}

BoundaryEnergyFractions iterate_compute_boundary_fractions(const Iterate *iterate,
                                                           const AntennaArray *array)
{
    BoundaryEnergyFractions energies = {0};
    double total_energy = 0;
    for (int q = 0; q < iterate->atom_count; q++) {
        const double energy = square(iterate_get_magnitude(iterate, q, ALL_USERS));
        total_energy += energy;
        energies.near += iterate->locations[q].u >= 1 / array->r_min ? energy : 0;
        energies.far += iterate->locations[q].u <= 1 / array->r_max ? energy : 0;
    }
    return (BoundaryEnergyFractions){energies.near / total_energy, energies.far / total_energy};
}
