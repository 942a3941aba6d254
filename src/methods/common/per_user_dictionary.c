// The shared initial dictionary, and activation of its atoms for each user.
#include "dlista/methods/common/per_user_dictionary.h"

#include "dlista/numeric/gram.h"
#include "dlista/numeric/linalg.h"

static const double phase_per_multiple = 0.6; // phase spread T per multiple of Q, in radians

// Returns m·Q, where m increases with T = (π/λ)·std(|x|²)·(1/r_min − 1/r_max).
int initial_dictionary_count_atoms(const Geometry *geometry)
{
    const AntennaArray *array = &geometry->array;
    double mean = 0;
    double mean_square = 0;
    for (int m = 0; m < array->antenna_count; m++) {
        const AntennaPosition position = array_get_position(array, m);
        mean += (square(position.x) + square(position.z)) / array->antenna_count;
        mean_square += square(square(position.x) + square(position.z)) / array->antenna_count;
    }
    const double phase = PI * array->wavelength * sqrt(fmax(0, mean_square - square(mean))) *
                         (1 / array->r_min - 1 / array->r_max);
    return (int)clamp_double(ceil(phase / phase_per_multiple), 2, 16) *
           geometry->initial_config.atom_count;
}

// An atom has four real unknowns, so more than R/2 atoms could only fit noise.
int user_atoms_get_capacity(const Observation *data)
{
    return min_int(initial_dictionary_count_atoms(data->geometry),
                   clamp_int(data->measurement_count / 2, 128, 1024));
}

static UserAtoms create_user_atoms(Arena *arena, const Observation *data, int capacity)
{
    const size_t size = get_matrix_offset(0, capacity, data->subcarrier_count);
    return (UserAtoms){.capacity = capacity,
                       .items = ARENA_NEW(arena, UserAtom, capacity),
                       .columns = split_matrix_create(arena, data->antenna_count, capacity),
                       .gains = ARENA_NEW(arena, double complex, size),
                       .previous = ARENA_NEW(arena, double complex, size),
                       .extrapolated = ARENA_NEW(arena, double complex, size),
                       .gradient = ARENA_NEW(arena, double complex, size),
                       .scanned_gradient =
                           split_matrix_create(arena, data->antenna_count, data->subcarrier_count),
                       .max_inactive_correlation = INFINITY};
}

// Uses DL-ISTA's initial points, but distributed uniformly in 1/r.
SharedInitialDictionary initial_dictionary_create(Arena *arena, const Observation *data)
{
    const Geometry *geometry = data->geometry;
    const AntennaArray *array = &geometry->array;
    const InitialDictionaryConfig initial_config = {geometry->initial_config.kind,
                                                    initial_dictionary_count_atoms(geometry),
                                                    geometry->initial_config.seed};
    const int capacity = user_atoms_get_capacity(data);
    const SharedInitialDictionary dictionary = {
        data, split_matrix_create(arena, data->antenna_count, initial_config.atom_count),
        ARENA_NEW(arena, Location, initial_config.atom_count),
        ARENA_NEW(arena, UserAtoms, data->user_count),
        ARENA_NEW(arena, double complex,
                  get_matrix_offset(0, observation_count_columns(data), TILE_ROWS))};
    for (int k = 0; k < data->user_count && !arena->failed; k++)
        dictionary.users[k] = create_user_atoms(arena, data, capacity);
    for (int q = 0; q < initial_config.atom_count && !arena->failed; q++) {
        const UnitPoint point = initialization_get_point(&initial_config, array, q);
        dictionary.locations[q] = array_map_unit_point(array, point);
        dictionary.locations[q].u =
            interpolate_linear(1 / array->r_min, 1 / array->r_max, point.depth);
        geometry_compute_steering(geometry, dictionary.locations[q],
                                  split_matrix_get_column(&dictionary.columns, q));
    }
    return dictionary;
}

static bool has_atom(const UserAtoms *atoms, int initial_index)
{
    for (int i = 0; i < atoms->count; i++)
        if (atoms->items[i].initial_index == initial_index)
            return true;
    return false;
}

// Returns an unused slot or, at capacity, the slot of an atom that was evaluated and is inactive;
// that atom reverts to its initial location. Returns NONE if there is neither.
static int find_free_slot(const Observation *data, UserAtoms *atoms)
{
    if (atoms->count < atoms->capacity)
        return atoms->count++;
    for (int i = 0; i < atoms->count; i++)
        if (atoms->items[i].unthresholded_energy > 0 && atoms->items[i].magnitude == 0 &&
            compute_norm_squared((size_t)data->subcarrier_count,
                                 get_atom_row(data, atoms->previous, i)) == 0)
            return i;
    return NONE;
}

static bool activate_atom(const SharedInitialDictionary *dictionary, UserAtoms *atoms,
                          int initial_index)
{
    const int slot = find_free_slot(dictionary->data, atoms);
    if (slot == NONE)
        return false;
    const SplitMatrix from = split_matrix_slice(&dictionary->columns, initial_index, 1);
    const SplitMatrix to = split_matrix_slice(&atoms->columns, slot, 1);
    atoms->items[slot] = (UserAtom){initial_index, dictionary->locations[initial_index],
                                    dictionary->locations[initial_index], .step_scale = 1};
    split_matrix_copy(&to, &from);
    return true;
}

// Atoms have unit norm, so |aᴴ·∇| has changed by at most ‖∇ − scanned_gradient‖.
static bool has_activation_candidate(const SharedInitialDictionary *dictionary,
                                     const SplitMatrix *gradient, const double *alphas)
{
    for (int k = 0; k < dictionary->data->user_count; k++) {
        const SplitMatrix user_gradient = observation_slice_user(dictionary->data, gradient, k);
        if (!(dictionary->users[k].max_inactive_correlation +
                  sqrt(split_matrix_compute_distance_squared(
                      &user_gradient, &dictionary->users[k].scanned_gradient)) <
              alphas[k]))
            return true;
    }
    return false;
}

// `energy` is the atom's |aᴴ·∇|².
static void evaluate_candidate(const SharedInitialDictionary *dictionary, UserAtoms *atoms,
                               int initial_index, double energy, double alpha)
{
    if (energy > square(fmin(atoms->max_inactive_correlation, alpha)) &&
        !has_atom(atoms, initial_index) &&
        !(energy > square(alpha) && activate_atom(dictionary, atoms, initial_index)))
        atoms->max_inactive_correlation = fmax(atoms->max_inactive_correlation, sqrt(energy));
}

void initial_dictionary_activate_atoms(const SharedInitialDictionary *dictionary,
                                       const SplitMatrix *gradient, const double *alphas)
{
    const Observation *data = dictionary->data;
    if (!has_activation_candidate(dictionary, gradient, alphas))
        return;
    for (int k = 0; k < data->user_count; k++) {
        const SplitMatrix user_gradient = observation_slice_user(data, gradient, k);
        split_matrix_copy(&dictionary->users[k].scanned_gradient, &user_gradient);
        dictionary->users[k].max_inactive_correlation = 0;
    }
    for (int first = 0; first < dictionary->columns.column_count; first += TILE_ROWS) {
        const SplitMatrix block =
            split_matrix_slice(&dictionary->columns, first,
                               min_int(TILE_ROWS, dictionary->columns.column_count - first));
        split_matrix_correlate_columns(data->geometry->kernels, &block, gradient,
                                       dictionary->products);
        for (int k = 0; k < data->user_count; k++)
            for (int i = 0; i < block.column_count; i++) {
                double energy = 0;
                for (int s = 0; s < data->subcarrier_count; s++)
                    energy += compute_abs_squared(dictionary->products[get_matrix_offset(
                        i, k * data->subcarrier_count + s, block.column_count)]);
                evaluate_candidate(dictionary, &dictionary->users[k], first + i, energy, alphas[k]);
            }
    }
}

void user_atoms_add_synthesis(const UserAtoms *atoms, const Kernels *kernels,
                              const double complex *gains, const SplitMatrix *sum)
{
    for (int s = 0; s < sum->column_count; s++) {
        AxpyAccumulator terms = axpy_create_accumulator(kernels, sum, s);
        for (int i = 0; i < atoms->count; i++)
            if (gains[get_matrix_offset(s, i, sum->column_count)] != 0)
                axpy_add_term(&terms, gains[get_matrix_offset(s, i, sum->column_count)],
                              split_matrix_get_column(&atoms->columns, i));
        axpy_flush_terms(&terms);
    }
}
