// The reference-counted Geometry and its lazily computed grid and norms.
#include "dlista/model/geometry.h"

#include "dlista/numeric/spectral_norm.h"

#include <string.h>

static void prepare_series(Arena *arena, const AntennaArray *array, KernelArrayData *kernel_array)
{
    const int antenna_count = array->antenna_count;
    const double *x = kernel_array->offset;
    bool symmetric = !arena->failed && !array->planar && antenna_count % (2 * COLUMN_PADDING) == 0;
    for (int m = 0; symmetric && m < antenna_count; m++)
        symmetric = x[m] == -x[antenna_count - 1 - m] && fabs(x[m]) <= fabs(x[0]);
    double *powers =
        symmetric ? ARENA_NEW(arena, double, get_matrix_offset(0, SERIES_DEGREE / 2, antenna_count))
                  : nullptr;
    double *sums = powers ? ARENA_NEW(arena, double, 2 * SERIES_DEGREE + 1) : nullptr;
    for (int m = 0; sums && m < antenna_count; m++) {
        double power = 1;
        for (int n = 1; n <= 2 * SERIES_DEGREE; n++) {
            power *= x[m];
            sums[n] +=
                power * (kernel_array->combiner_weights ? kernel_array->combiner_weights[m] : 1);
            if (n % 2 == 0 && n <= SERIES_DEGREE)
                powers[get_matrix_offset(m, n / 2 - 1, antenna_count)] = power;
        }
    }
    kernel_array->even_powers = powers;
    kernel_array->power_sums = sums;
}

static KernelArrayData create_kernel_array(Arena *arena, const AntennaArray *array,
                                           const Combiner *combiner)
{
    const int padded = get_padded_length(array->antenna_count);
    double *offset = ARENA_NEW(arena, double, padded);
    double *height = ARENA_NEW(arena, double, padded);
    double *amplitude = ARENA_NEW(arena, double, padded);
    for (int m = 0; m < array->antenna_count && !arena->failed; m++) {
        offset[m] = array_get_position(array, m).x;
        height[m] = array_get_position(array, m).z;
        amplitude[m] = 1 / sqrt(array->antenna_count);
    }
    KernelArrayData kernel_array = {.padded_length = padded,
                                    .wavelength = array->wavelength,
                                    .offset = offset,
                                    .height = array->planar ? height : nullptr,
                                    .combiner_weights = combiner->antenna_weights,
                                    .amplitude = amplitude};
    prepare_series(arena, array, &kernel_array);
    return kernel_array;
}

Geometry *geometry_create(const AntennaArray *array, const CombinerConfig *combiner,
                          const InitialDictionaryConfig *initial_config, GridConfig grid,
                          const Kernels *kernels)
{
    Arena arena = {0};
    Geometry *geometry = ARENA_NEW(&arena, Geometry, 1);
    AntennaPosition *positions = ARENA_NEW(&arena, AntennaPosition, array->antenna_count);
    if (!arena.failed) {
        *geometry = (Geometry){.array = *array,
                               .initial_config = *initial_config,
                               .grid_config = grid,
                               .kernels = kernels,
                               .ref_count = 1};
        if (array->positions)
            geometry->array.positions = memcpy(positions, array->positions,
                                               (size_t)array->antenna_count * sizeof *positions);
        geometry->lock = mutex_create(&arena);
        geometry->grid_lock = mutex_create(&arena);
        geometry->derived_lock = mutex_create(&arena);
        geometry->combiner = combiner_create(&arena, combiner, array->antenna_count, kernels);
        geometry->kernel_array = create_kernel_array(&arena, array, &geometry->combiner);
        geometry->grid =
            grid_create(&arena, array, grid, &geometry->kernel_array, &geometry->combiner);
    }
    if (arena.failed) {
        arena_free(arena);
        return nullptr;
    }
    geometry->coherence_bound =
        coherence_bound_create_table(array, &geometry->kernel_array, kernels);
    geometry->arena = arena;
    return geometry;
}

Geometry *geometry_ref(Geometry *geometry)
{
    atomic_fetch_add(&geometry->ref_count, 1);
    return geometry;
}

void geometry_unref(Geometry *geometry)
{
    if (!geometry || atomic_fetch_sub(&geometry->ref_count, 1) > 1)
        return;
    for (Geometry *next = nullptr; geometry; geometry = next) {
        next = geometry->next_derived;
        arena_free(geometry->arena);
    }
}

static bool has_dictionaries(const Geometry *geometry,
                             const InitialDictionaryConfig *initial_config, GridConfig grid)
{
    return geometry->initial_config.kind == initial_config->kind &&
           geometry->initial_config.atom_count == initial_config->atom_count &&
           geometry->initial_config.seed == initial_config->seed &&
           geometry->grid_config.angle_count == grid.angle_count &&
           geometry->grid_config.beta == grid.beta;
}

bool geometry_matches_config(const Geometry *geometry, const AntennaArray *array,
                             const CombinerConfig *combiner,
                             const InitialDictionaryConfig *initial_config, GridConfig grid)
{
    return geometry && array_is_equal(&geometry->array, array) &&
           combiner_matches_config(&geometry->combiner, combiner) &&
           has_dictionaries(geometry, initial_config, grid);
}

// The result borrows the storage of the parent's array and combiner.
static Geometry *create_derived(const Geometry *parent,
                                const InitialDictionaryConfig *initial_config, GridConfig grid)
{
    Arena arena = {0};
    Geometry *derived = ARENA_NEW(&arena, Geometry, 1);
    if (derived) {
        *derived = (Geometry){.array = parent->array,
                              .initial_config = *initial_config,
                              .grid_config = grid,
                              .kernels = parent->kernels,
                              .combiner = parent->combiner,
                              .kernel_array = parent->kernel_array,
                              .coherence_bound = parent->coherence_bound};
        derived->lock = mutex_create(&arena);
        derived->grid_lock = mutex_create(&arena);
        derived->grid =
            grid_create(&arena, &derived->array, grid, &derived->kernel_array, &derived->combiner);
        derived->arena = arena;
    }
    if (!arena.failed)
        return derived;
    arena_free(arena);
    return nullptr;
}

Geometry *geometry_get_derived(Geometry *geometry, const InitialDictionaryConfig *initial_config,
                               GridConfig grid)
{
    mutex_lock(geometry->derived_lock);
    Geometry *match = geometry;
    for (; match && !has_dictionaries(match, initial_config, grid); match = match->next_derived)
        if (!match->next_derived)
            match->next_derived = create_derived(geometry, initial_config, grid);
    mutex_unlock(geometry->derived_lock);
    return match;
}

void geometry_compute_steering(const Geometry *geometry, Location location, SplitVector a)
{
    geometry->kernels->compute_steering_vector(&geometry->kernel_array, location, a);
}

static double compute_initial_norm(const Geometry *geometry, Arena *scratch)
{
    const SplitMatrix atoms = split_matrix_create(scratch, geometry->array.antenna_count,
                                                  geometry->initial_config.atom_count);
    const SplitMatrix combined = combiner_alloc_output(scratch, &geometry->combiner, &atoms);
    if (scratch->failed)
        return nan("");
    for (int q = 0; q < atoms.column_count; q++)
        geometry_compute_steering(
            geometry, initialization_get_location(&geometry->initial_config, &geometry->array, q),
            split_matrix_get_column(&atoms, q));
    combiner_apply_forward(&geometry->combiner, &atoms, &combined);
    return split_matrix_compute_spectral_norm_squared(geometry->kernels, &combined, 1e-15);
}

double geometry_get_initial_norm(Geometry *geometry)
{
    mutex_lock(geometry->lock);
    if (!(geometry->initial_norm > 0)) {
        Arena scratch = {0};
        geometry->initial_norm = compute_initial_norm(geometry, &scratch);
        arena_free(scratch);
    }
    const double norm = geometry->initial_norm;
    mutex_unlock(geometry->lock);
    return norm;
}

const Grid *geometry_get_grid(Geometry *geometry)
{
    mutex_lock(geometry->grid_lock);
    const bool filled = geometry->grid && grid_precompute_atoms(geometry->grid, &geometry->arena);
    mutex_unlock(geometry->grid_lock);
    return filled ? geometry->grid : nullptr;
}

double geometry_get_grid_norm(Geometry *geometry)
{
    const Grid *grid = geometry_get_grid(geometry);
    mutex_lock(geometry->grid_lock);
    if (!(geometry->grid_norm > 0))
        geometry->grid_norm = grid ? grid_compute_norm_squared(grid) : nan("");
    const double norm = geometry->grid_norm;
    mutex_unlock(geometry->grid_lock);
    return norm;
}
