// Coherence of steering vectors, and the Gauss-Newton fit of a single location.
#include "dlista/model/coherence.h"

#include "dlista/model/observation.h"
#include "dlista/numeric/axpy_accumulator.h"
#include "dlista/numeric/linalg.h"

constexpr int MAX_STEPS = 5;
static const double tolerance_beamwidths = 1e-7;

// Writes the steering vector to `a`, computes gains = aᴴ·signal, and returns ‖gains‖².
static double correlate_location(const Geometry *geometry, Location location, SplitVector a,
                                 const SplitMatrix *signal, double complex *gains)
{
    geometry_compute_steering(geometry, location, a);
    geometry->kernels->correlate_columns(a, signal, gains);
    return compute_norm_squared((size_t)signal->column_count, gains);
}

double coherence_compute_at_location(const Geometry *geometry, SplitVector a, Location location,
                                     const SplitMatrix *scratch)
{
    double complex product = 0;
    geometry_compute_steering(geometry, location, split_matrix_get_column(scratch, 0));
    geometry->kernels->correlate_columns(a, scratch, &product);
    return sqrt(compute_abs_squared(product));
}

// With ∂a/∂ξ = j·w∘a and the gain eliminated, the normal matrix is |g|² times the covariance of the
// weights w over the antennas. A coordinate with zero derivative is unchanged.
static Location take_gauss_newton_step(const Geometry *geometry, const SplitMatrix *signal,
                                       Location location, const double complex *gains,
                                       const SplitMatrix *scratch)
{
    const Kernels *kernels = geometry->kernels;
    const AntennaArray *array = &geometry->array;
    const int count = (int)array_count_coordinates(array);
    const SplitVector a = split_matrix_get_column(scratch, 0);
    const SplitMatrix weighted_residual = split_matrix_slice(scratch, 1, 1);
    const double energy = compute_norm_squared((size_t)signal->column_count, gains);
    const ScaledVector gathered =
        split_matrix_combine_columns(kernels, signal, gains, &weighted_residual);
    double *const w[] = {split_matrix_get_column(scratch, 2).re,
                         split_matrix_get_column(scratch, 2).im,
                         split_matrix_get_column(scratch, 3).re};
    kernels->combine_vectors(signal->padded_length, gathered.gain, gathered.column, -energy, a,
                             split_matrix_get_column(&weighted_residual, 0)); // (signal − a·g)·gᴴ
    kernels->compute_phase_gradients(&geometry->kernel_array, location, w);
    CoordinateVector move =
        kernels
            ->compute_atom_derivatives(&geometry->kernel_array, location, a, 1,
                                       split_matrix_get_column(&weighted_residual, 0))
            .gradient;

    double normal[MAX_COORDINATES * MAX_COORDINATES];
    CoordinateVector sums = {0};
    for (int i = 0; i < count; i++) {
        sums.components[i] =
            compute_dot_product(signal->row_count, w[i], geometry->kernel_array.amplitude);
        for (int j = 0; j <= i; j++)
            normal[i + count * j] = energy / signal->row_count *
                                        (compute_dot_product(signal->row_count, w[i], w[j]) -
                                         sums.components[i] * sums.components[j]) *
                                        (i == j ? 1 + 1e-13 : 1) +
                                    (i == j ? 1e-200 : 0);
    }
    if (!cholesky_factor_real(count, normal))
        return location;
    cholesky_solve_real(count, normal, move.components);
    for (int i = 0; i < count; i++)
        location.coordinates[i] += move.components[i];
    location.u = clamp_double(location.u, 1 / array->r_max, 1 / array->r_min);
    return location_clip_to_disc(location);
}

Location coherence_find_best_location(const Geometry *geometry, const SplitMatrix *signal,
                                      Location initial_location, const SplitMatrix *scratch,
                                      double *energy)
{
    double complex gains[MAX_SUBCARRIERS];
    Location location = initial_location;
    *energy =
        correlate_location(geometry, location, split_matrix_get_column(scratch, 0), signal, gains);
    for (int step = 0; step < MAX_STEPS; step++) {
        const Location trial = take_gauss_newton_step(geometry, signal, location, gains, scratch);
        if (array_compute_beam_distance(&geometry->array, location, trial) < tolerance_beamwidths)
            break;
        const double trial_energy =
            correlate_location(geometry, trial, split_matrix_get_column(scratch, 0), signal, gains);
        if (!(trial_energy > *energy))
            break;
        location = trial;
        *energy = trial_energy;
    }
    return location;
}
