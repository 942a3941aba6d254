// A greedy gridless estimator without hyperparameters. For each user it minimises ‖z − A·g‖² +
// T·(atom count). The penalty T = v·(ln M + 7), increased for subcarriers, exceeds the likely
// decrease from fitting noise. It alternates adding an atom and refining while the objective
// decreases. Gains are least-squares estimates, without shrinkage.
#include "dlista/methods/common/levenberg_marquardt.h"
#include "dlista/methods/method.h"
#include "dlista/numeric/linalg.h"
#include <string.h>

constexpr int MAX_ATOMS = 96;
constexpr int EXTRA_ROUND_COUNT = 8;
constexpr int MAX_WEAK_PICKS = 12;
static const double shared_path_coherence = 0.6;

typedef struct {
    Support support, best;
    double atom_penalty, noise;
    int weak_pick_count; // consecutive added atoms with an insignificant residual correlation
    bool converged;
} UserState;

typedef struct {
    GridSearch search;
    double complex *products;
    LmRefiner refiner;
    Support reduced;
} ThreadScratch;

typedef struct {
    Solver base;
    int capacity, step_count;
    bool finished;
    UserState *users;
    ThreadScratch *thread_scratch;
    SplitMatrix estimate;
    Location *locations;
    double complex *gains;
} DlIstaAuto;

typedef struct {
    ParallelLoop loop;
    DlIstaAuto *self;
} UserLoop;

static int compute_capacity(const Observation *data)
{
    return clamp_int(data->measurement_count / 3, 1, MAX_ATOMS);
}

static int compute_max_steps(int capacity) { return 2 * (capacity + EXTRA_ROUND_COUNT) + 1; }

static double compute_objective(const UserState *user, const Support *support)
{
    return support->residual_norm_squared + user->atom_penalty * support->count;
}

static void add_atom(UserState *user, ThreadScratch *scratch)
{
    Support *support = &user->support;
    const Grid *grid = support->geometry->grid;
    double correlation_energy = 0;
    const int best =
        support_find_best_grid_atom(support, grid, &scratch->search, &correlation_energy);
    const bool is_weak = correlation_energy * support->z.row_count * support->z.column_count <
                         support->residual_norm_squared * user->atom_penalty / user->noise;
    user->weak_pick_count = is_weak ? user->weak_pick_count + 1 : 0;
    support->locations[support->count++] =
        lm_refiner_clip_location(&scratch->refiner, grid->locations[best]);
    support_compute_steering(support);
    if (!support_fit_gains(support)) {
        support_copy_state(support, &user->best);
        user->converged = true;
    }
}

// Removes atom `removed_index`, after moving atom `merged_index` to the pair's gain-weighted mean
// location. Keeps the result, and returns true, only if the objective decreases.
static bool try_remove_atom(UserState *user, ThreadScratch *scratch, int removed_index,
                            int merged_index)
{
    Support *reduced = &scratch->reduced;
    support_copy_state(reduced, &user->support);
    const double magnitude = sqrt(support_get_gain_energy(reduced, removed_index));
    const double fraction =
        magnitude / (magnitude + sqrt(support_get_gain_energy(reduced, merged_index)));
    Location *kept = &reduced->locations[merged_index];
    *kept = location_interpolate(*kept, reduced->locations[removed_index], fraction);
    reduced->count--;
    memmove(reduced->locations + removed_index, reduced->locations + removed_index + 1,
            (size_t)(reduced->count - removed_index) * sizeof(Location));
    support_compute_steering(reduced);
    if (!support_fit_gains(reduced))
        return false;
    lm_refine_support(&scratch->refiner, reduced, user->noise / 20);
    if (compute_objective(user, reduced) >= compute_objective(user, &user->support))
        return false;
    support_swap_state(&user->support, reduced);
    return true;
}

// Removing atom i increases the squared residual by |g_i|²/[(AᴴA)⁻¹]_ii, at fixed locations.
static bool remove_weakest_atom(UserState *user, ThreadScratch *scratch)
{
    const Support *support = &user->support;
    int weakest = -1;
    double min_increase = 2 * user->atom_penalty;
    for (int i = 0; i < support->count; i++) {
        memset(scratch->products, 0, (size_t)support->count * sizeof *scratch->products);
        scratch->products[i] = 1;
        cholesky_solve_complex(support->count, support->gram, scratch->products);
        const double residual_increase =
            support_get_gain_energy(support, i) / creal(scratch->products[i]);
        if (residual_increase < min_increase) {
            min_increase = residual_increase;
            weakest = i;
        }
    }
    return weakest >= 0 && try_remove_atom(user, scratch, weakest, weakest);
}

static bool merge_closest_atoms(UserState *user, ThreadScratch *scratch)
{
    const Support *support = &user->support;
    int pair[2] = {0, 0};
    double max_coherence_squared = square(shared_path_coherence);
    for (int i = 1; i < support->count; i++) {
        const SplitMatrix earlier = split_matrix_slice(&support->atoms, 0, i);
        support->geometry->kernels->correlate_columns(split_matrix_get_column(&support->atoms, i),
                                                      &earlier, scratch->products);
        for (int j = 0; j < i; j++)
            if (compute_abs_squared(scratch->products[j]) > max_coherence_squared) {
                max_coherence_squared = compute_abs_squared(scratch->products[j]);
                pair[0] = i;
                pair[1] = j;
            }
    }
    return pair[0] > 0 && try_remove_atom(user, scratch, pair[0], pair[1]);
}

static void refine_support(UserState *user, ThreadScratch *scratch, int capacity)
{
    lm_refine_support(&scratch->refiner, &user->support, user->noise / 20);
    while (remove_weakest_atom(user, scratch) || merge_closest_atoms(user, scratch))
        ;
    const double decrease =
        compute_objective(user, &user->best) - compute_objective(user, &user->support);
    if (decrease > 0)
        support_copy_state(&user->best, &user->support);
    else
        support_copy_state(&user->support, &user->best);
    user->converged = decrease < user->noise / 2 || user->support.count == capacity ||
                      user->weak_pick_count == MAX_WEAK_PICKS;
}

static void step_user(ParallelLoop *loop, int k, int thread_index)
{
    const DlIstaAuto *self = ((UserLoop *)loop)->self;
    if (self->users[k].converged)
        return;
    if (self->step_count % 2 == 0)
        add_atom(&self->users[k], &self->thread_scratch[thread_index]);
    else
        refine_support(&self->users[k], &self->thread_scratch[thread_index], self->capacity);
}

// Returns the James-Stein fraction of the residual to add to the estimate. It is 0 unless the
// residual is three standard deviations above the noise, which indicates non-sparse signal.
static double compute_residual_fraction(const Observation *data, const UserState *user)
{
    const Support *support = &user->support;
    const double degrees_of_freedom = data->measurement_count * data->subcarrier_count -
                                      0.5 * fisher_count_path_unknowns(data) * support->count;
    const bool signal = support->residual_norm_squared >
                        user->noise * (degrees_of_freedom + 3 * sqrt(degrees_of_freedom));
    return signal ? 1 - user->noise * degrees_of_freedom / support->residual_norm_squared : 0;
}

static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    (void)hyperparameters;
    DlIstaAuto *self = (DlIstaAuto *)solver;
    const int user_count = solver->data->user_count;
    int unconverged_count = 0;
    for (int k = 0; k < user_count; k++)
        unconverged_count += !self->users[k].converged;
    self->finished =
        unconverged_count == 0 || self->step_count + 1 == compute_max_steps(self->capacity);
    UserLoop loop = {{step_user}, self};
    thread_pool_run(solver->pool, &loop.loop, self->finished ? 0 : user_count);
    self->step_count++;
    solver->objective = 0;
    for (int k = 0; k < user_count; k++)
        solver->objective += compute_objective(&self->users[k], &self->users[k].support);
    return self->finished ? STEP_CONVERGED : STEP_TAKEN;
}

[[nodiscard]] static Solver *create_solver(const Problem *problem, Error *error)
{
    const Grid *grid = geometry_get_grid(problem->data->geometry);
    DlIstaAuto *self = grid ? (DlIstaAuto *)solver_alloc_workspace(problem, sizeof *self) : nullptr;
    if (!self)
        return solver_check_allocations(nullptr, error);
    const Observation *data = problem->data;
    const Geometry *geometry = data->geometry;
    Arena *arena = &self->base.arena;
    const int thread_count = solver_create_thread_pool(&self->base, problem);
    const int capacity = self->capacity = compute_capacity(data);
    self->users = ARENA_NEW(arena, UserState, data->user_count);
    self->thread_scratch = ARENA_NEW(arena, ThreadScratch, thread_count);
    self->estimate =
        split_matrix_create(arena, data->antenna_count, observation_count_columns(data));
    self->locations = ARENA_NEW(arena, Location, capacity * data->user_count);
    self->gains =
        ARENA_NEW(arena, double complex,
                  get_matrix_offset(0, data->subcarrier_count, capacity * data->user_count));
    const SplitMatrix first = observation_slice_user(data, &data->z, 0);
    const double deviations =
        observation_adjust_threshold(data, sqrt(log(data->antenna_count) + 7));
    for (int i = 0; i < thread_count && !arena->failed; i++)
        self->thread_scratch[i] =
            (ThreadScratch){grid_search_create(arena, grid),
                            ARENA_NEW(arena, double complex, data->measurement_count),
                            lm_refiner_create(arena, data, capacity),
                            support_create(arena, geometry, first, capacity)};
    for (int k = 0; k < data->user_count && !arena->failed; k++) {
        const SplitMatrix z = observation_slice_user(data, &data->z, k);
        self->users[k] = (UserState){.support = support_create(arena, geometry, z, capacity),
                                     .best = support_create(arena, geometry, z, capacity),
                                     .atom_penalty = data->ls_noise[k] * square(deviations),
                                     .noise = data->ls_noise[k]};
        self->base.objective += self->users[k].support.residual_norm_squared;
    }
    return solver_check_allocations(&self->base, error);
}

// Atom i of user k has index i·K + k; unused indices have zero gain.
static SolverView get_solver_view(Solver *solver)
{
    DlIstaAuto *self = (DlIstaAuto *)solver;
    const int user_count = solver->data->user_count;
    int atom_count = 0;
    int active_count = 0;
    for (int k = 0; k < user_count; k++) {
        atom_count = max_int(atom_count, self->users[k].support.count * user_count);
        active_count += self->users[k].support.count;
    }
    memset(self->gains, 0,
           get_matrix_offset(0, solver->data->subcarrier_count, atom_count) * sizeof *self->gains);
    for (int k = 0; k < user_count; k++) {
        const Support *support = &self->users[k].support;
        const SplitMatrix estimate = observation_slice_user(solver->data, &self->estimate, k);
        support_export_atoms(support, k, user_count, atom_count, self->locations, self->gains);
        support_compute_estimate(support, &estimate);
        for (int s = 0; self->finished && s < estimate.column_count; s++)
            combiner_add_pseudoinverse(&support->geometry->combiner,
                                       -compute_residual_fraction(solver->data, &self->users[k]),
                                       split_matrix_get_column(&support->error, s),
                                       split_matrix_get_column(&estimate, s),
                                       self->thread_scratch[0].products);
    }
    return (SolverView){.estimate = &self->estimate,
                        .atom_count = atom_count,
                        .active_count = active_count,
                        .interleaved_by_user = true,
                        .locations = self->locations,
                        .gains = self->gains,
                        .one_atom_per_path = true,
                        .phase = self->finished         ? nullptr
                                 : self->step_count % 2 ? "adding"
                                                        : "refining",
                        .phase_step = (self->step_count + 1) / 2};
}

static int get_max_steps(const Problem *problem)
{
    return compute_max_steps(compute_capacity(problem->data));
}

static CostEstimate estimate_cost(const Problem *problem)
{
    const Observation *data = problem->data;
    const double thread_count = clamp_int(problem->thread_count, 1, data->user_count);
    const double typical_round_count = 12;
    return (CostEstimate){
        .bytes = 16.0 * (compute_capacity(data) + 2 * data->subcarrier_count) *
                 data->antenna_count * (2 * data->user_count + 6 * thread_count),
        .operations = data->user_count * typical_round_count *
                      ((2.7e4 + 3e3 * data->subcarrier_count) * data->antenna_count +
                       data->subcarrier_count * grid_estimate_product_cost(data->geometry->grid)),
    };
}

const Method method_dl_ista_auto = {
    .name = "dl-ista-auto",
    .title = "Greedy, gridless",
    .short_title = "Greedy",
    .dictionary_description = "refined picks",
    .objective_name = "residual + price",
    .input_flags = READS_GRID,
    .output_flags = REPORTS_TERMINATION,
    .atom_kind = ATOMS_FREE,
    .get_max_steps = get_max_steps,
    .estimate_cost = estimate_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
};
