// Stores iterates, and reads their per-atom values.
#include "dlista/experiment/iterate.h"

#include <string.h>

#define COPY_ARRAY(arena, Type, from, count)                                                       \
    ((const Type *)copy_bytes(arena, from, (size_t)(count) * sizeof(Type)))

static const void *copy_bytes(Arena *arena, const void *source, size_t bytes)
{
    void *destination = source ? arena_alloc(arena, 1, bytes) : nullptr;
    return destination ? memcpy(destination, source, bytes) : nullptr;
}

static float compute_rms(double energy, int count)
{
    return (float)fmin(sqrt(energy / count), 1e38);
}

static const float *copy_magnitudes(Arena *arena, const Observation *data, const SolverView *view,
                                    int column_count)
{
    float *magnitudes =
        ARENA_NEW(arena, float, get_matrix_offset(0, column_count, view->atom_count));
    for (int k = 0; magnitudes && view->gains && k < column_count; k++)
        for (int q = 0; q < view->atom_count; q++) {
            double energy = 0;
            for (int s = 0; !view->variances && s < data->subcarrier_count; s++)
                energy += compute_abs_squared(view->gains[get_matrix_offset(
                    q, k * data->subcarrier_count + s, view->atom_count)]);
            magnitudes[get_matrix_offset(q, k, view->atom_count)] =
                view->variances
                    ? compute_rms(view->variances[get_matrix_offset(q, k, view->atom_count)], 1)
                    : compute_rms(energy, data->subcarrier_count);
        }
    return magnitudes;
}

static const double complex *copy_gains(Arena *arena, const Observation *data,
                                        const SolverView *view)
{
    double complex *gains =
        ARENA_NEW(arena, double complex,
                  get_matrix_offset(0, observation_count_columns(data), view->atom_count));
    for (int column = 0; gains && column < observation_count_columns(data); column++) {
        const GainColumn user_gains = solver_view_get_gains(
            view, data, column / data->subcarrier_count, column % data->subcarrier_count);
        for (int q = user_gains.first; q < view->atom_count; q += user_gains.stride)
            gains[get_matrix_offset(q, column, view->atom_count)] = user_gains.items[q];
    }
    return gains;
}

Iterate iterate_copy_view(Arena *arena, const Observation *data, const SolverView *view,
                          bool is_last)
{
    const int column_count = view->interleaved_by_user ? 1 : data->user_count;
    const bool on_grid = data->geometry->grid && view->locations == data->geometry->grid->locations;
    float *proposed =
        view->unthresholded_energies
            ? ARENA_NEW(arena, float, get_matrix_offset(0, column_count, view->atom_count))
            : nullptr;
    const Iterate iterate = {
        .atom_count = view->atom_count,
        .user_count = data->user_count,
        .interleaved_by_user = view->interleaved_by_user,
        .on_grid = on_grid,
        .has_variances = view->variances != nullptr,
        .locations = on_grid ? view->locations
                             : COPY_ARRAY(arena, Location, view->locations, view->atom_count),
        .magnitudes = copy_magnitudes(arena, data, view, column_count),
        .gains = is_last ? copy_gains(arena, data, view) : nullptr,
        .proposed = proposed,
        .thresholds = COPY_ARRAY(arena, double, view->thresholds,
                                 get_matrix_offset(0, column_count, view->atom_count)),
        .origins = COPY_ARRAY(arena, Location, view->previous_locations, view->atom_count),
        .gradients = COPY_ARRAY(arena, AtomGradient, view->gradients, view->atom_count),
        .estimate =
            split_matrix_create(arena, data->antenna_count, observation_count_columns(data)),
    };
    if (arena->failed)
        return (Iterate){0};
    for (size_t i = 0; proposed && i < get_matrix_offset(0, column_count, view->atom_count); i++)
        proposed[i] = compute_rms(view->unthresholded_energies[i], data->subcarrier_count);
    split_matrix_copy(&iterate.estimate, view->estimate);
    return iterate;
}

static double get_magnitude(const Iterate *iterate, const float *magnitudes, int atom, int user)
{
    if (atom >= iterate->atom_count)
        return 0;
    if (iterate->interleaved_by_user)
        return user == ALL_USERS || user == atom % iterate->user_count ? magnitudes[atom] : 0;
    if (user != ALL_USERS)
        return magnitudes[get_matrix_offset(atom, user, iterate->atom_count)];
    double energy = 0;
    for (int k = 0; k < iterate->user_count; k++)
        energy += square(magnitudes[get_matrix_offset(atom, k, iterate->atom_count)]);
    return sqrt(energy);
}

double iterate_get_magnitude(const Iterate *iterate, int atom, int user)
{
    return get_magnitude(iterate, iterate->magnitudes, atom, user);
}
double iterate_get_proposed_magnitude(const Iterate *iterate, int atom, int user)
{
    return get_magnitude(iterate, iterate->proposed, atom, user);
}

double iterate_get_threshold(const Iterate *iterate, int atom, int user, double default_threshold)
{
    return iterate->thresholds
               ? iterate->thresholds[get_matrix_offset(
                     atom, iterate->interleaved_by_user ? 0 : user, iterate->atom_count)]
               : default_threshold;
}

int iterate_find_strongest_user(const Iterate *iterate, int atom)
{
    int best = 0;
    for (int k = 1; k < iterate->user_count; k++)
        if (iterate_get_magnitude(iterate, atom, k) > iterate_get_magnitude(iterate, atom, best))
            best = k;
    return best;
}

static bool is_ranked_before(const Iterate *iterate, int a, int b, int user, int direction)
{
    const double difference =
        iterate_get_magnitude(iterate, a, user) - iterate_get_magnitude(iterate, b, user);
    return direction * (difference != 0 ? difference : b - a) > 0;
}

int iterate_find_next_atom(const Iterate *iterate, int atom, int user, int direction)
{
    const bool from_start = atom < 0 || atom >= iterate->atom_count;
    int next = -1;
    for (int q = 0; q < iterate->atom_count; q++)
        if (iterate_get_magnitude(iterate, q, user) > 0 &&
            (from_start || is_ranked_before(iterate, atom, q, user, direction)) &&
            (next < 0 || is_ranked_before(iterate, q, next, user, direction)))
            next = q;
    return next;
}

Location iterate_get_origin(const Iterate *iterate, int atom)
{
    return (iterate->origins                ? iterate->origins
            : atom < iterate[-1].atom_count ? iterate[-1].locations
                                            : iterate->locations)[atom];
}
