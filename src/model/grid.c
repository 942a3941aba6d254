// Grid construction, and products for the polar and dense representations.
#include "dlista/model/grid.h"

#include "dlista/numeric/axpy_accumulator.h"
#include "dlista/numeric/linalg.h"
#include "dlista/numeric/spectral_norm.h"

constexpr int BLOCK_ATOMS = 256; // atoms in one low-rank covariance update
static const double max_atoms = 8e6;
// Standard deviation of the phase difference between adjacent rings, in radians.
static const double ring_phase_step = 0.23;

// The covariance over the antennas of (x², x·z, z²).
typedef struct {
    double covariance[3][3];
} Moments;

static Moments compute_moments(const AntennaArray *array)
{
    Moments moments = {{{0}}};
    double mean[3] = {0};
    for (int m = 0; m < array->antenna_count; m++) {
        const AntennaPosition position = array_get_position(array, m);
        const double terms[] = {position.x * position.x, position.x * position.z,
                                position.z * position.z};
        for (int i = 0; i < 9; i++)
            moments.covariance[i / 3][i % 3] += terms[i / 3] * terms[i % 3] / array->antenna_count;
        for (int i = 0; i < 3; i++)
            mean[i] += terms[i] / array->antenna_count;
    }
    for (int i = 0; i < 9; i++)
        moments.covariance[i / 3][i % 3] -= mean[i / 3] * mean[i % 3];
    return moments;
}

// Returns the ring count in direction `d`. Over the range, the phases change by π·λ·Δu·(|x|² −
// (x·d)²), with x in wavelengths.
static double count_rings(const AntennaArray *array, const Moments *moments, Location d,
                          double beta)
{
    const double quadratic_coefficients[] = {1 - square(d.cos), -2 * d.cos * d.up,
                                             1 - square(d.up)};
    double variance = 0;
    for (int i = 0; i < 9; i++)
        variance += quadratic_coefficients[i / 3] * moments->covariance[i / 3][i % 3] *
                    quadratic_coefficients[i % 3];
    return fmax(1, ceil(PI * array->wavelength * sqrt(fmax(variance, 0)) *
                        (1 / array->r_min - 1 / array->r_max) /
                        (ring_phase_step * square(beta / DEFAULT_GRID_BETA))));
}

// Returns the atom count, stopping once it exceeds max_atoms. Writes `locations` unless it is
// nullptr.
static double list_locations(const AntennaArray *array, GridConfig config, Location *locations)
{
    const Moments moments = compute_moments(array);
    const double default_count = ceil((array->planar ? 4 : 8) * array->width.cos - 1e-9);
    const double column_count = config.angle_count ? config.angle_count : default_count;
    const double row_count =
        array->planar ? ceil(4 * array->width.up * (column_count / default_count) - 1e-9) : 1;
    double count = column_count * row_count > 2 * max_atoms ? INFINITY : 0;
    for (int i = 0; count <= max_atoms && i < column_count * row_count; i++) {
        const int row = i / (int)column_count;
        Location location = {.cos = (2 * (i % (int)column_count) - column_count + 1) / column_count,
                             .up = (2 * row - row_count + 1) / row_count};
        const double ring_count = square(location.cos) + square(location.up) <= 1
                                      ? count_rings(array, &moments, location, config.beta)
                                      : 0;
        for (int s = 0; locations && s < ring_count; s++) {
            location.u = isinf(config.beta) ? 0
                                            : interpolate_linear(1 / array->r_max, 1 / array->r_min,
                                                                 (s + 0.5) / ring_count);
            *locations++ = location;
        }
        count += ring_count;
    }
    return count;
}

Grid *grid_create(Arena *arena, const AntennaArray *array, GridConfig config,
                  const KernelArrayData *kernel_array, const Combiner *combiner)
{
    const double count = array->positions ? list_locations(array, config, nullptr)
                                          : polar_get_max_atom_count(array, config);
    Grid *grid = count <= max_atoms ? ARENA_NEW(arena, Grid, 1) : nullptr;
    if (!grid)
        return nullptr;
    *grid = (Grid){.kernel_array = kernel_array, .combiner = combiner};
    if (array->positions) {
        Location *locations = ARENA_NEW(arena, Location, count);
        grid->locations = locations;
        grid->atom_count = (int)list_locations(array, config, locations);
    } else if ((grid->polar = polar_create(arena, array, config, combiner->kernels))) {
        grid->locations = grid->polar->locations;
        grid->atom_count = grid->polar->atom_count;
    }
    return grid;
}

void grid_get_atom(const Grid *grid, int index, SplitVector b)
{
    if (grid->polar)
        polar_get_atom(grid->polar, index, b);
    else
        grid->combiner->kernels->compute_steering_vector(grid->kernel_array, grid->locations[index],
                                                         b);
}

double grid_estimate_bytes(const Grid *grid)
{
    const Combiner *combiner = grid->combiner;
    return grid->polar ? 0
                       : 16.0 * grid->atom_count *
                             (combiner->measurement_count +
                              (combiner->present ? combiner->antenna_count : 0));
}

// Memory bandwidth, not arithmetic, limits a dense product.
double grid_estimate_product_cost(const Grid *grid)
{
    const Combiner *combiner = grid->combiner;
    return grid->polar ? 200.0 * grid->atom_count +
                             (combiner->present
                                  ? 16.0 * combiner->measurement_count * combiner->antenna_count
                                  : 0)
                       : 64.0 * grid->atom_count * combiner->measurement_count;
}

// ‖Φ·b‖² = Σ_r |bᴴ·w_r|²
static bool compute_polar_energies(Grid *grid, Arena *arena)
{
    Arena scratch = {0};
    const PolarWork work = polar_create_work(&scratch, grid->polar);
    double complex *products = ARENA_NEW(&scratch, double complex, grid->atom_count);
    double *atom_energies = scratch.failed ? nullptr : ARENA_NEW(arena, double, grid->atom_count);
    for (int r = 0; atom_energies && r < grid->combiner->measurement_count; r++) {
        polar_correlate_atoms(grid->polar, &work, split_matrix_get_column(&grid->combiner->w, r),
                              products);
        for (int j = 0; j < grid->atom_count; j++)
            atom_energies[j] += compute_abs_squared(products[j]);
    }
    arena_free(scratch);
    return (grid->atom_energies = atom_energies) != nullptr;
}

static bool fill_dense_grid(Grid *grid, Arena *arena)
{
    grid->uncombined = split_matrix_create(arena, grid->combiner->antenna_count, grid->atom_count);
    grid->combined = combiner_alloc_output(arena, grid->combiner, &grid->uncombined);
    double *atom_energies = ARENA_NEW(arena, double, grid->atom_count);
    if (arena->failed)
        return false;
    for (int j = 0; j < grid->atom_count; j++)
        grid_get_atom(grid, j, split_matrix_get_column(&grid->uncombined, j));
    combiner_apply_forward(grid->combiner, &grid->uncombined, &grid->combined);
    for (int j = 0; j < grid->atom_count; j++) {
        const SplitMatrix b = split_matrix_slice(&grid->combined, j, 1);
        atom_energies[j] = split_matrix_compute_energy(&b);
    }
    grid->atom_energies = atom_energies;
    return true;
}

bool grid_precompute_atoms(Grid *grid, Arena *arena)
{
    if (grid->atom_energies || (grid->polar && !grid->combiner->present))
        return true;
    return grid->polar ? compute_polar_energies(grid, arena) : fill_dense_grid(grid, arena);
}

GridWork grid_create_work(Arena *arena, const Grid *grid)
{
    const Combiner *combiner = grid->combiner;
    return (GridWork){
        .polar = grid->polar ? polar_create_work(arena, grid->polar) : (PolarWork){.sum = {0}},
        .antenna_vectors = split_matrix_create(arena, combiner->antenna_count, 2),
        .measurement_vector = split_matrix_create(arena, combiner->measurement_count, 1),

        .block = grid->polar
                     ? nullptr
                     : ARENA_NEW(arena, double complex,
                                 get_matrix_offset(0, BLOCK_ATOMS, combiner->measurement_count)),
    };
}

// Returns Φᴴ·x, stored in `work`, or `x` for the identity combiner.
static SplitVector apply_combiner_adjoint(const Grid *grid, const GridWork *work, SplitVector x)
{
    const SplitMatrix adjoint_image = split_matrix_slice(&work->antenna_vectors, 0, 1);
    SplitMatrix combined = work->measurement_vector;
    combined.data = x.re;
    combiner_apply_adjoint(grid->combiner, &combined, &adjoint_image);
    return grid->combiner->present ? split_matrix_get_column(&adjoint_image, 0) : x;
}

void grid_correlate_atoms(const Grid *grid, const GridWork *work, SplitVector x,
                          double complex *products)
{
    if (grid->polar) {
        polar_correlate_atoms(grid->polar, &work->polar, apply_combiner_adjoint(grid, work, x),
                              products);
        return;
    }
    grid->combiner->kernels->correlate_columns(x, &grid->combined, products);
    for (int j = 0; j < grid->atom_count; j++)
        products[j] = conj(products[j]);
}

void grid_add_synthesis(const Grid *grid, const GridWork *work, const double complex *gains,
                        SplitVector sum)
{
    if (grid->polar) {
        polar_add_synthesis(grid->polar, &work->polar, gains, sum);
        return;
    }
    AxpyAccumulator terms = {
        .kernels = grid->combiner->kernels, .total = sum, .length = grid->uncombined.padded_length};
    for (int j = 0; j < grid->atom_count; j++)
        if (gains[j] != 0)
            axpy_add_term(&terms, gains[j], split_matrix_get_column(&grid->uncombined, j));
    axpy_flush_terms(&terms);
}

// Accumulates each block of atoms while it is still in the cache.
static void apply_dense_covariance(const Grid *grid, const double *weights, SplitVector x,
                                   const SplitMatrix *product)
{
    AxpyAccumulator sum = axpy_create_accumulator(grid->combiner->kernels, product, 0);
    double complex products[AXPY_BATCH_SIZE];
    split_matrix_clear(product);
    for (int first = 0; first < grid->atom_count; first += AXPY_BATCH_SIZE) {
        const SplitMatrix block = split_matrix_slice(
            &grid->combined, first, min_int(AXPY_BATCH_SIZE, grid->atom_count - first));
        sum.kernels->correlate_columns(x, &block, products);
        for (int j = 0; j < block.column_count; j++)
            axpy_add_term(&sum, weights[first + j] * conj(products[j]),
                          split_matrix_get_column(&block, j));
    }
    axpy_flush_terms(&sum);
}

void grid_apply_covariance(const Grid *grid, const GridWork *work, const double *weights,
                           const double *spectra, const SplitMatrix *x, const SplitMatrix *product)
{
    if (!grid->polar) {
        apply_dense_covariance(grid, weights, split_matrix_get_column(x, 0), product);
        return;
    }
    const SplitMatrix sum =
        grid->combiner->present ? split_matrix_slice(&work->antenna_vectors, 1, 1) : *product;
    split_matrix_clear(&sum);
    polar_add_covariance(grid->polar, &work->polar, spectra,
                         apply_combiner_adjoint(grid, work, split_matrix_get_column(x, 0)),
                         split_matrix_get_column(&sum, 0));
    combiner_apply_forward(grid->combiner, &sum, product);
}

// Column r is Φ·B·diag(weights)·Bᴴ·w_r.
static void compute_combined_covariance(const Grid *grid, const GridWork *work,
                                        const double *spectra, double complex *covariance)
{
    const Combiner *combiner = grid->combiner;
    const SplitMatrix sum = split_matrix_slice(&work->antenna_vectors, 1, 1);
    for (int r = 0; r < combiner->measurement_count; r++) {
        split_matrix_clear(&sum);
        polar_add_covariance(grid->polar, &work->polar, spectra,
                             split_matrix_get_column(&combiner->w, r),
                             split_matrix_get_column(&sum, 0));
        combiner_apply_forward(combiner, &sum, &work->measurement_vector);
        split_matrix_store(&work->measurement_vector,
                           covariance + get_matrix_offset(0, r, combiner->measurement_count));
    }
}

// Applies to `cached` the weight changes that have the given `sign`.
static void add_weight_changes(const Grid *grid, const GridWork *work, const double *weights,
                               double sign, double threshold, const CachedCovariance *cached)
{
    const int row_count = grid->combiner->measurement_count;
    int count = 0;
    for (int j = 0; j < grid->atom_count; j++) {
        const double change = sign * (weights[j] - cached->weights[j]);
        if (change * grid->atom_energies[j] > threshold) {
            const double scale = sqrt(change);
            for (int r = 0; r < row_count; r++)
                work->block[get_matrix_offset(r, count, row_count)] =
                    scale *
                    split_vector_get_element(split_matrix_get_column(&grid->combined, j), r);
            cached->weights[j] = weights[j];
            count++;
        }
        if (count == BLOCK_ATOMS || (count > 0 && j + 1 == grid->atom_count)) {
            add_outer_product(row_count, count, sign, work->block, cached->matrix);
            count = 0;
        }
    }
}

void grid_update_covariance(const Grid *grid, const GridWork *work, const double *weights,
                            double threshold, const CachedCovariance *cached)
{
    add_weight_changes(grid, work, weights, 1, threshold, cached);
    add_weight_changes(grid, work, weights, -1, threshold, cached);
}

void grid_compute_covariance(const Grid *grid, const GridWork *work, const double *weights,
                             const double *spectra, double complex *covariance)
{
    if (grid->combiner->present)
        compute_combined_covariance(grid, work, spectra, covariance);
    else
        polar_compute_covariance(grid->polar, &work->polar, weights, covariance);
}

typedef struct {
    GramOperator base;
    const Grid *grid;
    GridWork work;
    double complex *products;
} GridGramOperator;

static void add_gram_product(const GramOperator *self, SplitVector x, SplitVector sum)
{
    const GridGramOperator *b = (const GridGramOperator *)self;
    const Combiner *combiner = b->grid->combiner;
    const SplitMatrix image = split_matrix_slice(&b->work.antenna_vectors, 1, 1);
    const SplitMatrix *combined = combiner->present ? &b->work.measurement_vector : &image;
    grid_correlate_atoms(b->grid, &b->work, x, b->products);
    split_matrix_clear(&image);
    grid_add_synthesis(b->grid, &b->work, b->products, split_matrix_get_column(&image, 0));
    combiner_apply_forward(combiner, &image, combined);
    self->kernels->add_scaled_vector(combined->padded_length, 1,
                                     split_matrix_get_column(combined, 0), sum);
}

double grid_compute_norm_squared(const Grid *grid)
{
    Arena arena = {0};
    const GridGramOperator b = {
        {add_gram_product, grid->combiner->kernels, grid->combiner->measurement_count},
        grid,
        grid_create_work(&arena, grid),
        ARENA_NEW(&arena, double complex, grid->atom_count)};
    const double norm = arena.failed ? nan("") : gram_operator_compute_norm_squared(&b.base, 1e-13);
    arena_free(arena);
    return norm;
}
