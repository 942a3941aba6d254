// Cross-predictive sparse Bayesian learning, for each user separately. It learns a variance w_j for
// each grid atom by predicting one noise-perturbed copy of z from another. C = B·diag(w)·Bᴴ
// throughout. A user's subcarriers share the variances.
#include "dlista/methods/common/covariance.h"
#include <string.h>

constexpr int ITERATION_COUNT = 50;

typedef struct {
    RandomState random;
    Covariance covariance;
    double loss;
    bool failed;
} UserState;

typedef struct {
    CovarianceWork work;
    SplitMatrix x, prediction_error;             // one column for each subcarrier
    double complex *x_products, *error_products; // one subcarrier's products with the grid
    double *weight_gradient; // Σ Re(conj(error_products)·x_products) over subcarriers
} ThreadScratch;

typedef struct {
    Solver base;
    const Grid *grid;
    UserState *users;
    ThreadScratch *thread_scratch;
    double *weights;
    double complex *gains;
    SplitMatrix estimate;
} CpSbl;

typedef struct {
    ParallelLoop loop;
    CpSbl *self;
} UserLoop;

static double *get_user_weights(const CpSbl *self, int k)
{
    return self->weights + get_matrix_offset(0, k, self->grid->atom_count);
}

// With z₁ = z + n and z₂ = z − n, computes x = (C + 2v·I)⁻¹z₁ and the prediction error e = C·x − z₂
// = 2n − 2v·x.
static void compute_prediction_error(ParallelLoop *loop, int k, int thread_index)
{
    const CpSbl *self = ((UserLoop *)loop)->self;
    const Observation *data = self->base.data;
    const double v = data->ls_noise[k];
    ThreadScratch *scratch = &self->thread_scratch[thread_index];
    UserState *user = &self->users[k];
    const SplitMatrix z = observation_slice_user(data, &data->z, k);
    for (int s = 0; s < z.column_count; s++)
        for (int r = 0; r < z.row_count; r++) {
            const double complex n = sqrt(v) * random_sample_gaussian(&user->random);
            split_vector_set_element(split_matrix_get_column(&scratch->prediction_error, s), r, n);
            split_vector_set_element(split_matrix_get_column(&scratch->x, s), r,
                                     split_vector_get_element(split_matrix_get_column(&z, s), r) +
                                         n);
        }
    user->failed = user->failed ||
                   !covariance_prepare_solver(&user->covariance, &scratch->work, 2 * v) ||
                   !covariance_solve_system(&user->covariance, &scratch->work, &scratch->x);
    for (int s = 0; s < z.column_count; s++)
        data->geometry->kernels->combine_vectors(
            z.padded_length, 2, split_matrix_get_column(&scratch->prediction_error, s), -2 * v,
            split_matrix_get_column(&scratch->x, s),
            split_matrix_get_column(&scratch->prediction_error, s));
    user->loss = split_matrix_compute_energy(&scratch->prediction_error) / (2 * v);
}

// Returns exp(−g) with g clipped to ±1, by a Padé approximant that is accurate to 1e-12 and faster
// than exp().
static double compute_descent_factor(double g)
{
    g = g > 1 ? 1 : g < -1 ? -1 : g;
    const double even = 1 + g * g * (5 / 44.0 + g * g * (1 / 792.0 + g * g * (1 / 665280.0)));
    const double odd = g * (1 / 2.0 + g * g * (1 / 66.0 + g * g * (1 / 15840.0)));
    return (even - odd) / (even + odd);
}

// ∂loss/∂ln w_j = 2·w_j·Re(conj(b_jᴴ(C + 2v·I)⁻¹e)·b_jᴴx). Dividing the sum over subcarriers by √S
// makes the noise of a step independent of S.
static void update_weights(ParallelLoop *loop, int k, int thread_index)
{
    const CpSbl *self = ((UserLoop *)loop)->self;
    ThreadScratch *scratch = &self->thread_scratch[thread_index];
    UserState *user = &self->users[k];
    compute_prediction_error(loop, k, thread_index);
    user->failed = user->failed || !covariance_solve_system(&user->covariance, &scratch->work,
                                                            &scratch->prediction_error);
    if (user->failed)
        return;
    memset(scratch->weight_gradient, 0,
           (size_t)self->grid->atom_count * sizeof *scratch->weight_gradient);
    for (int s = 0; s < scratch->x.column_count; s++) {
        grid_correlate_atoms(self->grid, &scratch->work.grid,
                             split_matrix_get_column(&scratch->x, s), scratch->x_products);
        grid_correlate_atoms(self->grid, &scratch->work.grid,
                             split_matrix_get_column(&scratch->prediction_error, s),
                             scratch->error_products);
        for (int j = 0; j < self->grid->atom_count; j++)
            scratch->weight_gradient[j] +=
                creal(conj(scratch->error_products[j]) * scratch->x_products[j]);
    }
    const double scale = 2 / sqrt(scratch->x.column_count);
    double *w = get_user_weights(self, k);
    for (int j = 0; j < self->grid->atom_count; j++)
        w[j] *= compute_descent_factor(scale * w[j] * scratch->weight_gradient[j]);
    user->covariance.is_up_to_date = false;
    user->covariance.iterative &= !scratch->work.factored;
}

// With x = (C + v·I)⁻¹z, the gains are diag(w)·(Φ·B)ᴴx and the estimate is B·gains. Without a
// combiner the estimate equals z − v·x, which is insensitive to the solver error in x.
static void estimate_channel(ParallelLoop *loop, int k, int thread_index)
{
    const CpSbl *self = ((UserLoop *)loop)->self;
    const Observation *data = self->base.data;
    const SplitMatrix z = observation_slice_user(data, &data->z, k);
    const SplitMatrix user_columns = observation_slice_user(data, &self->estimate, k);
    ThreadScratch *scratch = &self->thread_scratch[thread_index];
    UserState *user = &self->users[k];
    split_matrix_copy(&scratch->x, &z);
    user->failed =
        user->failed ||
        !covariance_prepare_solver(&user->covariance, &scratch->work, data->ls_noise[k]) ||
        !covariance_solve_system(&user->covariance, &scratch->work, &scratch->x);
    if (user->failed)
        return;
    split_matrix_clear(&user_columns);
    for (int s = 0; s < z.column_count; s++) {
        double complex *gains =
            self->gains + get_matrix_offset(0, k * z.column_count + s, self->grid->atom_count);
        grid_correlate_atoms(self->grid, &scratch->work.grid,
                             split_matrix_get_column(&scratch->x, s), gains);
        for (int j = 0; j < self->grid->atom_count; j++)
            gains[j] *= get_user_weights(self, k)[j];
        if (data->geometry->combiner.present)
            grid_add_synthesis(self->grid, &scratch->work.grid, gains,
                               split_matrix_get_column(&user_columns, s));
        else
            data->geometry->kernels->combine_vectors(
                user_columns.padded_length, 1, split_matrix_get_column(&z, s), -data->ls_noise[k],
                split_matrix_get_column(&scratch->x, s), split_matrix_get_column(&user_columns, s));
    }
}

static StepResult run_for_each_user(CpSbl *self, void (*body)(ParallelLoop *, int, int))
{
    UserLoop users = {{body}, self};
    thread_pool_run(self->base.pool, &users.loop, self->base.data->user_count);
    self->base.objective = 0;
    for (int k = 0; k < self->base.data->user_count; k++) {
        if (self->users[k].failed)
            return STEP_FAILED;
        self->base.objective += self->users[k].loss;
    }
    return STEP_TAKEN;
}

static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    (void)hyperparameters;
    return run_for_each_user((CpSbl *)solver, update_weights);
}

static ThreadScratch create_thread_scratch(Arena *arena, const Grid *grid, int subcarrier_count)
{
    return (ThreadScratch){
        .work = covariance_create_work(arena, grid),
        .x = split_matrix_create(arena, grid->combiner->measurement_count, subcarrier_count),
        .prediction_error =
            split_matrix_create(arena, grid->combiner->measurement_count, subcarrier_count),
        .x_products = ARENA_NEW(arena, double complex, grid->atom_count),
        .error_products = ARENA_NEW(arena, double complex, grid->atom_count),
        .weight_gradient = ARENA_NEW(arena, double, grid->atom_count),
    };
}

[[nodiscard]] static Solver *create_solver(const Problem *problem, Error *error)
{
    const Grid *grid = geometry_get_grid(problem->data->geometry);
    CpSbl *self = grid ? (CpSbl *)solver_alloc_workspace(problem, sizeof *self) : nullptr;
    if (!self)
        return solver_check_allocations(nullptr, error);
    const Observation *data = problem->data;
    self->grid = grid;
    Arena *arena = &self->base.arena;
    const int thread_count = solver_create_thread_pool(&self->base, problem);
    self->users = ARENA_NEW(arena, UserState, data->user_count);
    self->thread_scratch = ARENA_NEW(arena, ThreadScratch, thread_count);
    self->weights =
        ARENA_NEW(arena, double, get_matrix_offset(0, data->user_count, grid->atom_count));
    self->gains =
        ARENA_NEW(arena, double complex,
                  get_matrix_offset(0, observation_count_columns(data), grid->atom_count));
    self->estimate =
        split_matrix_create(arena, data->antenna_count, observation_count_columns(data));
    for (int i = 0; i < thread_count && !arena->failed; i++)
        self->thread_scratch[i] = create_thread_scratch(arena, grid, data->subcarrier_count);
    for (int k = 0; k < data->user_count && !arena->failed; k++)
        self->users[k].covariance = covariance_create(arena, grid, data->subcarrier_count,
                                                      get_user_weights(self, k), data->ls_noise[k]);
    if (!solver_check_allocations(&self->base, error))
        return nullptr;

    double total_atom_energy = 0;
    for (int j = 0; j < grid->atom_count; j++)
        total_atom_energy += grid_get_atom_energy(grid, j);
    for (int k = 0; k < data->user_count; k++) {
        self->users[k].random = random_create_stream(data->seed, STREAM_SPLIT, k);
        for (int j = 0; j < grid->atom_count; j++)
            get_user_weights(self, k)[j] =
                0.1 * data->ls_noise[k] * data->measurement_count / total_atom_energy;
    }
    run_for_each_user(self, compute_prediction_error);
    return &self->base;
}

// No weight is ever zero, so an atom counts as active when its variance exceeds the gain noise
// variance.
static SolverView get_solver_view(Solver *solver)
{
    CpSbl *self = (CpSbl *)solver;
    const Observation *data = solver->data;
    run_for_each_user(self, estimate_channel);
    int active_count = 0;
    for (int j = 0; j < self->grid->atom_count; j++) {
        int k = 0;
        while (k < data->user_count &&
               get_user_weights(self, k)[j] <= observation_get_gain_noise(data, k))
            k++;
        active_count += k < data->user_count;
    }
    return (SolverView){.estimate = &self->estimate,
                        .atom_count = self->grid->atom_count,
                        .active_count = active_count,
                        .locations = self->grid->locations,
                        .gains = self->gains,
                        .variances = self->weights};
}

static int get_max_steps(const Problem *problem)
{
    (void)problem;
    return ITERATION_COUNT;
}

static CostEstimate estimate_cost(const Problem *problem)
{
    const Observation *data = problem->data;
    const Grid *grid = data->geometry->grid;
    const int thread_count = clamp_int(problem->thread_count, 1, data->user_count);
    const double column_count = observation_count_columns(data);
    const CostEstimate solve_cost = covariance_estimate_cost(grid, data, thread_count);
    return (CostEstimate){
        .bytes =
            solve_cost.bytes +
            grid->atom_count * (56.0 * thread_count + 9.0 * data->user_count + 16 * column_count) +
            48 * column_count * data->antenna_count,
        .iterate_bytes = 4.0 * grid->atom_count * data->user_count,
        .operations = ITERATION_COUNT *
                      (solve_cost.operations + 4 * column_count * grid_estimate_product_cost(grid)),
    };
}

const Method method_cp_sbl = {
    .name = "cp-sbl",
    .title = "CP-SBL",
    .short_title = "CP-SBL",
    .objective_name = "prediction loss",
    .input_flags = READS_GRID,
    .atom_kind = ATOMS_FIXED_ON_GRID,
    .dictionary_description = "fixed grid",
    .get_max_steps = get_max_steps,
    .estimate_cost = estimate_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
};
