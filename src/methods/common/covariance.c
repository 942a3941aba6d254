// Conjugate-gradient and Cholesky solvers for the regularised covariance.
#include "dlista/methods/common/covariance.h"

#include "dlista/numeric/linalg.h"
#include <string.h>

constexpr int MIN_ITERATIVE_ANTENNAS = 96;
constexpr int MAX_FACTOR_ORDER = 2048;
constexpr int TYPICAL_STEP_COUNT = 10;
// Convergence tolerance: the error in x relative to the noise in x, both in the norm that the
// matrix defines.
static const double tolerance = 5e-3;
// Maximum error in C's diagonal from outdated cached weights, relative to the noise variance.
static const double weight_tolerance = 0.02;

typedef enum { RESIDUAL, PRECONDITIONED, DIRECTION, IMAGE, SOLUTION, VECTOR_COUNT } VectorIndex;

// One factorisation is reused for all subcarriers, so Cholesky is faster at a high
// `subcarrier_count`. The crossover thresholds are from benchmarks.
static bool is_iteration_faster(const Grid *grid, int subcarrier_count)
{
    const int order = grid->combiner->measurement_count;
    return order > MAX_FACTOR_ORDER ||
           (grid->polar ? grid->polar->antenna_count >= MIN_ITERATIVE_ANTENNAS &&
                              subcarrier_count <= max_int(order / 32, 1)
                        : subcarrier_count <= order / 256);
}

static bool is_factorisable(const Grid *grid)
{
    return grid->combiner->measurement_count <= MAX_FACTOR_ORDER;
}

static size_t count_spectra_elements(const Grid *grid)
{
    return grid->polar ? get_matrix_offset(0, grid->polar->ring_count, grid->polar->lag_fft.length)
                       : 0;
}

static CachedCovariance create_cache(Arena *arena, const Grid *grid)
{
    const int order = grid->combiner->measurement_count;
    return (CachedCovariance){ARENA_NEW(arena, double, grid->atom_count),
                              ARENA_NEW(arena, double complex, get_matrix_offset(0, order, order))};
}

Covariance covariance_create(Arena *arena, const Grid *grid, int subcarrier_count,
                             const double *weights, double noise)
{
    const bool iterative = is_iteration_faster(grid, subcarrier_count);
    return (Covariance){
        .grid = grid,
        .weights = weights,
        .noise = noise,
        .iterative = iterative,
        .spectra = ARENA_NEW(arena, double, count_spectra_elements(grid)),
        .cached = !grid->polar && is_factorisable(grid) ? create_cache(arena, grid)
                                                        : (CachedCovariance){0},
        .deflation = iterative ? deflation_create(arena, grid) : (Deflation){0},
    };
}

CovarianceWork covariance_create_work(Arena *arena, const Grid *grid)
{
    const int order = grid->combiner->measurement_count;
    return (CovarianceWork){
        .grid = grid_create_work(arena, grid),
        .deflation = deflation_create_work(arena, grid),
        .vectors = split_matrix_create(arena, order, VECTOR_COUNT),
        .factor = is_factorisable(grid)
                      ? ARENA_NEW(arena, double complex, get_matrix_offset(0, order, order))
                      : nullptr,
        .vector = ARENA_NEW(arena, double complex, order),
    };
}

static double estimate_factorisation_cost(const Grid *grid)
{
    const double order = grid->combiner->measurement_count;
    const double assembly_cost = !grid->polar ? 4 * square(order) * grid->atom_count
                                 : grid->combiner->present
                                     ? order * 2 * grid_estimate_product_cost(grid)
                                     : 8 * square(order) * grid->polar->ring_count;
    return assembly_cost + 4 * order * square(order) / 3;
}

static double estimate_step_cost(const Grid *grid)
{
    return grid_estimate_product_cost(grid) +
           16.0 * deflation_get_capacity(grid) * grid->combiner->measurement_count;
}

CostEstimate covariance_estimate_cost(const Grid *grid, const Observation *data, int thread_count)
{
    const double order = grid->combiner->measurement_count;
    const bool iterative = is_iteration_faster(grid, data->subcarrier_count);
    const double matrix_count =
        is_factorisable(grid) ? thread_count + (grid->polar ? 0 : data->user_count) : 0;
    const double deflation_size =
        iterative ? deflation_get_capacity(grid) * (order + deflation_get_capacity(grid)) : 0;
    const double solve_cost =
        iterative ? TYPICAL_STEP_COUNT * estimate_step_cost(grid) : 16 * square(order);
    return (CostEstimate){
        .bytes =
            data->user_count * (16 * deflation_size + 8 * (double)count_spectra_elements(grid)) +
            16 * square(order) * matrix_count,
        .operations = data->user_count * ((iterative ? 0 : estimate_factorisation_cost(grid)) +
                                          3 * data->subcarrier_count * solve_cost)};
}

// As the fallback of conjugate gradients, C is recomputed from zero; otherwise its rounding would
// depend on which estimates had been requested.
static void update_cache(const Covariance *covariance, const CovarianceWork *work)
{
    const Grid *grid = covariance->grid;
    const CachedCovariance *cached = &covariance->cached;
    const int order = grid->combiner->measurement_count;
    if (covariance->iterative) {
        memset(cached->weights, 0, (size_t)grid->atom_count * sizeof *cached->weights);
        memset(cached->matrix, 0, get_matrix_offset(0, order, order) * sizeof *cached->matrix);
    }
    grid_update_covariance(grid, &work->grid, covariance->weights,
                           weight_tolerance * covariance->noise * order / grid->atom_count, cached);
}

static bool factorise_covariance(const Covariance *covariance, CovarianceWork *work)
{
    const int order = covariance->grid->combiner->measurement_count;
    if (covariance->grid->polar) {
        grid_compute_covariance(covariance->grid, &work->grid, covariance->weights,
                                covariance->spectra, work->factor);
    } else {
        update_cache(covariance, work);
        memcpy(work->factor, covariance->cached.matrix,
               get_matrix_offset(0, order, order) * sizeof *work->factor);
    }
    for (int r = 0; r < order; r++)
        work->factor[get_matrix_offset(r, r, order)] += work->ridge;
    work->factored = true;
    return cholesky_factor_complex(order, work->factor);
}

bool covariance_prepare_solver(Covariance *covariance, CovarianceWork *work, double ridge)
{
    const Grid *grid = covariance->grid;

    if (!covariance->is_up_to_date && grid->polar &&
        (covariance->iterative || grid->combiner->present))
        polar_compute_spectra(grid->polar, &work->grid.polar, covariance->weights,
                              covariance->spectra);
    if (!covariance->is_up_to_date && covariance->iterative)
        deflation_select_atoms(&covariance->deflation, &work->deflation, covariance->weights,
                               covariance->noise);
    covariance->is_up_to_date = true;
    work->ridge = ridge;
    work->factored = false;
    return (covariance->iterative &&
            deflation_factorise_preconditioner(&covariance->deflation, &work->deflation,
                                               covariance->weights, ridge)) ||
           (work->factor && factorise_covariance(covariance, work));
}

static double compute_real_product(const Kernels *kernels, const SplitMatrix *a,
                                   const SplitMatrix *b)
{
    double complex product = 0;
    kernels->correlate_columns(split_matrix_get_column(a, 0), b, &product);
    return creal(product);
}

// Preconditioned conjugate gradients. Returns false once the cost exceeds that of a factorisation.
static bool run_conjugate_gradients(const Covariance *covariance, const CovarianceWork *work,
                                    const SplitMatrix *b)
{
    const Grid *grid = covariance->grid;
    const Kernels *kernels = grid->combiner->kernels;
    const double max_steps = work->factor ? TYPICAL_STEP_COUNT + estimate_factorisation_cost(grid) /
                                                                     estimate_step_cost(grid)
                                          : b->row_count;
    const SplitMatrix residual = split_matrix_slice(&work->vectors, RESIDUAL, 1);
    const SplitMatrix preconditioned = split_matrix_slice(&work->vectors, PRECONDITIONED, 1);
    const SplitMatrix direction = split_matrix_slice(&work->vectors, DIRECTION, 1);
    const SplitMatrix image = split_matrix_slice(&work->vectors, IMAGE, 1);
    const SplitMatrix x = split_matrix_slice(&work->vectors, SOLUTION, 1);
    const SplitVector direction_vector = split_matrix_get_column(&direction, 0);
    split_matrix_clear(&work->vectors);
    split_matrix_copy(&residual, b);
    double previous_norm = INFINITY;
    for (int step = 0; step < max_steps; step++) {
        deflation_apply_preconditioner(&covariance->deflation, &work->deflation, &residual,
                                       &preconditioned);
        const double residual_norm = compute_real_product(kernels, &residual, &preconditioned);
        if (step > 0 && fabs(residual_norm) <= square(tolerance) * b->row_count) {
            split_matrix_copy(b, &x);
            return true;
        }
        kernels->combine_vectors(b->padded_length, residual_norm / previous_norm, direction_vector,
                                 1, split_matrix_get_column(&preconditioned, 0), direction_vector);
        grid_apply_covariance(grid, &work->grid, covariance->weights, covariance->spectra,
                              &direction, &image);
        kernels->add_scaled_vector(b->padded_length, work->ridge, direction_vector,
                                   split_matrix_get_column(&image, 0));
        const double curvature = compute_real_product(kernels, &direction, &image);
        if (!(residual_norm > 0 && curvature > 0))
            return split_matrix_compute_energy(b) == 0;
        kernels->add_scaled_vector(b->padded_length, residual_norm / curvature, direction_vector,
                                   split_matrix_get_column(&x, 0));
        kernels->add_scaled_vector(b->padded_length, -residual_norm / curvature,
                                   split_matrix_get_column(&image, 0),
                                   split_matrix_get_column(&residual, 0));
        previous_norm = residual_norm;
    }
    return false;
}

static bool solve_column(const Covariance *covariance, CovarianceWork *work, const SplitMatrix *x)
{
    if (!work->factored && run_conjugate_gradients(covariance, work, x))
        return true;
    if (!work->factored && !(work->factor && factorise_covariance(covariance, work)))
        return false;
    split_matrix_store(x, work->vector);
    cholesky_solve_complex(x->row_count, work->factor, work->vector);
    split_matrix_load(x, work->vector);
    return true;
}

bool covariance_solve_system(const Covariance *covariance, CovarianceWork *work,
                             const SplitMatrix *x)
{
    bool solved = true;
    for (int i = 0; solved && i < x->column_count; i++) {
        const SplitMatrix column = split_matrix_slice(x, i, 1);
        solved = solve_column(covariance, work, &column);
    }
    return solved;
}
