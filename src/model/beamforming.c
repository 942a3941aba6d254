// Beamforming weights, gains and leakage between beams.
#include "dlista/model/beamforming.h"

#include "dlista/util/order_statistic.h"

constexpr int MAX_LEAKAGE_RADIUS = 500;
static const double required_energy_fraction = 0.9;

static double complex compute_inner_product(const Geometry *geometry, SplitVector a,
                                            const SplitMatrix *b, int column)
{
    const SplitMatrix slice = split_matrix_slice(b, column, 1);
    double complex result = 0;
    geometry->kernels->correlate_columns(a, &slice, &result);
    return result;
}

static double compute_projected_power(const Geometry *geometry, SplitVector a, const SplitMatrix *b)
{
    double sum = 0;
    for (int s = 0; s < b->column_count; s++)
        sum += compute_abs_squared(compute_inner_product(geometry, a, b, s));
    return sum;
}

// At the array's ends the path's direction differs by up to D/2r, which is r_F/4r beamwidths.
int beam_get_leakage_radius(const AntennaArray *array, double u)
{
    return (int)clamp_double(ceil(array_get_fraunhofer_distance(array) * u / 4) + 1, 1,
                             MAX_LEAKAGE_RADIUS);
}

double *beam_compute_energy_fractions(Arena *arena, const Geometry *geometry, Location path,
                                      double u, int radius)
{
    const SplitMatrix a = split_matrix_create(arena, geometry->array.antenna_count, 1);
    const SplitMatrix b = split_matrix_create(arena, geometry->array.antenna_count, 1);
    double *fractions = ARENA_NEW(arena, double, 2 * radius + 1);
    if (arena->failed)
        return nullptr;
    geometry_compute_steering(geometry, path, split_matrix_get_column(&a, 0));
    for (int i = -radius; i <= radius; i++) {
        const Location beam_location = {
            .cos = path.cos + i * array_get_beamwidth(&geometry->array, COORDINATE_COS),
            .u = u,
            .up = path.up};
        if (i != 0 && square(beam_location.cos) + square(beam_location.up) > 1) // beyond endfire
            continue;
        geometry_compute_steering(geometry, beam_location, split_matrix_get_column(&b, 0));
        fractions[radius + i] =
            compute_projected_power(geometry, split_matrix_get_column(&b, 0), &a);
    }
    return fractions;
}

// The total is capped at 1, because overlapping beams, such as a ring array's, count some energy
// twice.
int beam_count_significant_beams(const Geometry *geometry, Location path, double u)
{
    const int radius = beam_get_leakage_radius(&geometry->array, path.u);
    Arena arena = {0};
    double *fractions = beam_compute_energy_fractions(&arena, geometry, path, u, radius);
    double total = 0;
    int count = 0;
    for (int i = 0; fractions && i <= 2 * radius; i++)
        total += fractions[i];
    for (double accumulated = 0; accumulated < required_energy_fraction * fmin(total, 1); count++)
        accumulated += select_nth_largest(fractions, 2 * radius + 1, count);
    arena_free(arena);
    return count;
}

// Each beam is fitted to the residual of the previous beams, so two paths in one direction are not
// double-counted.
SplitMatrix beam_compute_far_field_weights(Arena *arena, const Geometry *geometry,
                                           const SplitMatrix *h, const Location *paths, int count)
{
    const SplitMatrix w = split_matrix_create(arena, h->row_count, h->column_count);
    const SplitMatrix residual = split_matrix_create(arena, h->row_count, h->column_count);
    const SplitMatrix beam = split_matrix_create(arena, h->row_count, 1);
    if (arena->failed)
        return (SplitMatrix){0};
    const SplitVector b = split_matrix_get_column(&beam, 0);
    split_matrix_copy(&residual, h);
    for (int l = 0; l < count; l++) {
        geometry_compute_steering(geometry, (Location){.cos = paths[l].cos, .up = paths[l].up}, b);
        for (int s = 0; s < h->column_count; s++) {
            const double complex gain = compute_inner_product(geometry, b, &residual, s);
            geometry->kernels->add_scaled_vector(w.padded_length, gain, b,
                                                 split_matrix_get_column(&w, s));
            geometry->kernels->add_scaled_vector(w.padded_length, -gain, b,
                                                 split_matrix_get_column(&residual, s));
        }
    }
    return w;
}

static double compute_column_energy(const SplitMatrix *columns, int index)
{
    const SplitMatrix slice = split_matrix_slice(columns, index, 1);
    return split_matrix_compute_energy(&slice);
}

double beam_compute_gain(const Geometry *geometry, const SplitMatrix *w, const SplitMatrix *h)
{
    double received_power = 0;
    for (int s = 0; s < w->column_count; s++)
        if (compute_column_energy(w, s) > 0)
            received_power += compute_abs_squared(compute_inner_product(
                                  geometry, split_matrix_get_column(w, s), h, s)) /
                              compute_column_energy(w, s);
    return received_power / split_matrix_compute_energy(h);
}

SplitMatrix beam_normalise_weights(Arena *arena, const Geometry *geometry, const SplitMatrix *w)
{
    const SplitMatrix unit = split_matrix_create(arena, w->row_count, w->column_count);
    for (int s = 0; unit.data && s < w->column_count; s++)
        if (isnormal(compute_column_energy(w, s)))
            geometry->kernels->add_scaled_vector(
                w->padded_length, 1 / sqrt(compute_column_energy(w, s)),
                split_matrix_get_column(w, s), split_matrix_get_column(&unit, s));
    return unit;
}

double beam_compute_power(const Geometry *geometry, const SplitMatrix *w, Location location,
                          SplitVector scratch)
{
    geometry_compute_steering(geometry, location, scratch);
    return compute_projected_power(geometry, scratch, w) / w->column_count;
}
