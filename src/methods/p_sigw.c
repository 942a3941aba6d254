// P-OMP and P-SIGW (Cui and Dai): selects grid atoms greedily, then refines them off the grid by
// projected gradient descent on ‖z − A·A⁺z‖². P-OMP is the first phase only; with several columns
// it is the authors' P-SOMP. A group of columns has one support: each user's subcarriers form a
// group, or with Problem.shares_support all columns form one.
#include "dlista/methods/common/support.h"
#include "dlista/methods/method.h"
#include "dlista/numeric/axpy_accumulator.h"

constexpr int REFINEMENT_COUNT = 50;
constexpr int MAX_HALVINGS = 30;
static const double armijo_constant = 0.1;

typedef enum { BLOCK_DIRECTION, BLOCK_RANGE, BLOCK_COUNT } CoordinateBlock;

typedef struct {
    Support support, trial;
    CoordinateVector *gradient;
    double step[BLOCK_COUNT];
    bool failed;
} ColumnGroup;

typedef struct {
    GridSearch search;
    SplitMatrix error, weighted_residual; // Φᴴ·error (with a combiner); Φᴴ·error·gᴴ for one atom
} ThreadScratch;

typedef struct {
    Solver base;
    int group_count, pick_count, step_count; // pick_count is per group
    bool spans_measurements; // the picks span all of z, which no refinement improves
    ColumnGroup *groups;
    ThreadScratch *thread_scratch;
    SplitMatrix estimate;
    Location *locations;
    double complex *gains;
} GreedySolver;

typedef struct {
    ParallelLoop loop;
    GreedySolver *self;
} GroupLoop;

static int count_groups(const Problem *problem)
{
    return problem->shares_support ? 1 : problem->data->user_count;
}

static int count_picks(const Problem *problem)
{
    return min_int(problem->pick_count * (problem->data->user_count / count_groups(problem)),
                   problem->data->measurement_count);
}

static SplitMatrix slice_group(const GreedySolver *self, const SplitMatrix *matrix, int group)
{
    const int column_count = matrix->column_count / self->group_count;
    return split_matrix_slice(matrix, group * column_count, column_count);
}

static bool select_atom(Support *support, const ThreadScratch *scratch)
{
    const Grid *grid = support->geometry->grid;
    double correlation_energy = 0;
    return support_add_grid_atom(
        support, grid,
        support_find_best_grid_atom(support, grid, &scratch->search, &correlation_energy));
}

static CoordinateBlock get_block(Coordinate c)
{
    return c == COORDINATE_U ? BLOCK_RANGE : BLOCK_DIRECTION;
}

// Computes the squared residual's gradient 2·Re⟨g·Φ·∂a/∂ξ, error⟩ for every atom. Returns the
// maximum energy of ∂a/∂ξ for each coordinate.
static CoordinateVector compute_gradient(ColumnGroup *group, const ThreadScratch *scratch)
{
    const Support *support = &group->support;
    const Geometry *geometry = support->geometry;
    const SplitMatrix *error = geometry->combiner.present ? &scratch->error : &support->error;
    CoordinateVector max_energy = {0};
    combiner_apply_adjoint(&geometry->combiner, &support->error, error);
    for (int i = 0; i < support->count; i++) {
        const ScaledVector weighted_residual = split_matrix_combine_columns(
            geometry->kernels, error, support_get_gains(support, i), &scratch->weighted_residual);
        const AtomDerivatives derivatives = geometry->kernels->compute_atom_derivatives(
            &geometry->kernel_array, support->locations[i],
            split_matrix_get_column(&support->atoms, i), weighted_residual.gain,
            weighted_residual.column);
        for (Coordinate c = 0; c < MAX_COORDINATES; c++) {
            group->gradient[i].components[c] = 2 * derivatives.gradient.components[c];
            max_energy.components[c] =
                fmax(max_energy.components[c], derivatives.energy.components[c]);
        }
    }
    return max_energy;
}

// The initial step sizes are the inverse of an atom's maximum possible curvature.
static bool begin_refinement(ColumnGroup *group, const ThreadScratch *scratch)
{
    Support *support = &group->support;
    support_compute_steering(support);
    if (!support_fit_gains(support))
        return false;
    const double energy = split_matrix_compute_energy(&support->z);
    const CoordinateVector max_energy = compute_gradient(group, scratch);
    const double scale = energy > 0
                             ? support->atoms.row_count *
                                   support->geometry->combiner.mean_antenna_weight / (2 * energy)
                             : 0;
    group->step[BLOCK_DIRECTION] = scale / fmax(max_energy.cos, max_energy.up);
    group->step[BLOCK_RANGE] = max_energy.depth > 0 ? scale / max_energy.depth : 0;
    group->trial.count = support->count;
    return true;
}

// Returns the first-order change in the squared residual. Locations are clipped to the grid's
// range.
static double try_step(ColumnGroup *group, CoordinateBlock block)
{
    const Geometry *geometry = group->support.geometry;
    const double u_min = geometry->grid->polar ? 0 : 1 / geometry->array.r_max;
    double predicted_change = 0;
    for (int i = 0; i < group->support.count; i++) {
        const Location from = group->support.locations[i];
        Location to = from;
        for (Coordinate c = 0; c < MAX_COORDINATES; c++)
            to.coordinates[c] -=
                get_block(c) == block ? group->step[block] * group->gradient[i].components[c] : 0;
        to = location_clip_to_disc(to);
        to.u = clamp_double(to.u, u_min, 1 / geometry->array.r_min);
        for (Coordinate c = 0; c < MAX_COORDINATES; c++)
            predicted_change +=
                group->gradient[i].components[c] * (to.coordinates[c] - from.coordinates[c]);
        group->trial.locations[i] = to;
    }
    support_compute_steering(&group->trial);
    return predicted_change;
}

static void take_descent_step(ColumnGroup *group, CoordinateBlock block,
                              const ThreadScratch *scratch)
{
    compute_gradient(group, scratch);
    group->step[block] *= 2;
    for (int halving_count = 0; halving_count < MAX_HALVINGS; halving_count++) {
        const double predicted_change = try_step(group, block);
        if (support_fit_gains(&group->trial) &&
            group->trial.residual_norm_squared <=
                group->support.residual_norm_squared + armijo_constant * predicted_change) {
            support_swap_state(&group->support, &group->trial);
            return;
        }
        group->step[block] /= 2;
    }
}

static void step_group(ParallelLoop *loop, int k, int thread_index)
{
    const GreedySolver *self = ((GroupLoop *)loop)->self;
    const ThreadScratch *scratch = &self->thread_scratch[thread_index];
    ColumnGroup *group = &self->groups[k];
    if (self->step_count < self->pick_count) {
        group->failed = !select_atom(&group->support, scratch);
    } else if (!self->spans_measurements) {
        group->failed = self->step_count == self->pick_count && !begin_refinement(group, scratch);
        for (CoordinateBlock block = 0; block < BLOCK_COUNT && !group->failed; block++)
            take_descent_step(group, block, scratch);
    }
}

static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    (void)hyperparameters;
    GreedySolver *self = (GreedySolver *)solver;
    GroupLoop groups = {{step_group}, self};
    thread_pool_run(solver->pool, &groups.loop, self->group_count);
    self->step_count++;
    solver->objective = 0;
    for (int k = 0; k < self->group_count; k++) {
        if (self->groups[k].failed)
            return STEP_FAILED;
        solver->objective += self->groups[k].support.residual_norm_squared;
    }
    return STEP_TAKEN;
}

[[nodiscard]] static Solver *create_solver(const Problem *problem, Error *error)
{
    const Grid *grid = geometry_get_grid(problem->data->geometry);
    GreedySolver *self =
        grid ? (GreedySolver *)solver_alloc_workspace(problem, sizeof *self) : nullptr;
    if (!self)
        return solver_check_allocations(nullptr, error);
    const Observation *data = problem->data;
    Arena *arena = &self->base.arena;
    const int thread_count = solver_create_thread_pool(&self->base, problem);
    self->pick_count = count_picks(problem);
    self->group_count = count_groups(problem);
    self->spans_measurements =
        problem->shares_support && self->pick_count == data->measurement_count;
    const int group_column_count = observation_count_columns(data) / self->group_count;
    self->groups = ARENA_NEW(arena, ColumnGroup, self->group_count);
    self->thread_scratch = ARENA_NEW(arena, ThreadScratch, thread_count);
    self->estimate =
        split_matrix_create(arena, data->antenna_count, observation_count_columns(data));
    self->locations = ARENA_NEW(arena, Location, self->pick_count * self->group_count);
    self->gains =
        ARENA_NEW(arena, double complex,
                  get_matrix_offset(0, observation_count_columns(data), self->pick_count));
    for (int i = 0; i < thread_count && !arena->failed; i++)
        self->thread_scratch[i] =
            (ThreadScratch){grid_search_create(arena, grid),
                            split_matrix_create(arena, data->antenna_count, group_column_count),
                            split_matrix_create(arena, data->antenna_count, 1)};
    for (int k = 0; k < self->group_count && !arena->failed; k++) {
        const SplitMatrix z = slice_group(self, &data->z, k);
        self->groups[k] =
            (ColumnGroup){.support = support_create(arena, data->geometry, z, self->pick_count),
                          .trial = support_create(arena, data->geometry, z, self->pick_count),
                          .gradient = ARENA_NEW(arena, CoordinateVector, self->pick_count)};
        self->base.objective += self->groups[k].support.residual_norm_squared;
    }
    return solver_check_allocations(&self->base, error);
}

// Atom i of group k has index i·group_count + k, so indices are stable as atoms are added.
static SolverView get_solver_view(Solver *solver)
{
    GreedySolver *self = (GreedySolver *)solver;
    const int atom_count = self->groups[0].support.count * self->group_count;
    for (int k = 0; k < self->group_count; k++) {
        const Support *support = &self->groups[k].support;
        const SplitMatrix estimate = slice_group(self, &self->estimate, k);
        support_compute_estimate(support, &estimate);
        support_export_atoms(support, k, self->group_count, atom_count, self->locations,
                             self->gains);
    }
    const bool picking = self->step_count <= self->pick_count;
    return (SolverView){.estimate = &self->estimate,
                        .atom_count = atom_count,
                        .active_count = atom_count,
                        .interleaved_by_user = self->group_count == solver->data->user_count,
                        .locations = self->locations,
                        .gains = self->gains,

                        .phase = picking ? "P-OMP pick" : "P-SIGW step",
                        .phase_step = self->step_count - (picking ? 0 : self->pick_count)};
}

static int count_p_sigw_steps(const Problem *problem)
{
    return count_picks(problem) + REFINEMENT_COUNT;
}

static CostEstimate estimate_refit_cost(const Problem *problem, double refit_count)
{
    const Observation *data = problem->data;
    const double pick_count = count_picks(problem);
    const double group_count = count_groups(problem);
    const double column_count = observation_count_columns(data) / group_count;
    const double refit =
        pick_count *
        (data->antenna_count * (4 * pick_count + 76 + 24 * column_count) + pick_count * pick_count);
    return (CostEstimate){
        .bytes = 16 * group_count * (pick_count + 2 * column_count) *
                 (2.0 * data->antenna_count + 2 * pick_count),
        .operations = group_count *
                      (refit_count * refit + pick_count * column_count *
                                                 grid_estimate_product_cost(data->geometry->grid)),
    };
}

static CostEstimate estimate_p_omp_cost(const Problem *problem)
{
    return estimate_refit_cost(problem, count_picks(problem));
}

static CostEstimate estimate_p_sigw_cost(const Problem *problem)
{
    return estimate_refit_cost(problem, count_picks(problem) + 4 * REFINEMENT_COUNT);
}

const Method method_p_omp = {
    .name = "p-omp",
    .title = "P-OMP",
    .short_title = "P-OMP",
    .dictionary_description = "fixed grid",
    .objective_name = "squared residual",
    .input_flags = READS_PICKS | READS_GRID,
    .atom_kind = ATOMS_FIXED_ON_GRID,
    .get_max_steps = count_picks,
    .estimate_cost = estimate_p_omp_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
};

const Method method_p_sigw = {
    .name = "p-sigw",
    .title = "P-OMP+P-SIGW",
    .short_title = "P-SIGW",
    .dictionary_description = "refined picks",
    .objective_name = "squared residual",
    .input_flags = READS_PICKS | READS_GRID,
    .atom_kind = ATOMS_FROM_GRID,
    .get_max_steps = count_p_sigw_steps,
    .estimate_cost = estimate_p_sigw_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
};

const Method method_ff_omp = {
    .name = "ff-omp",
    .title = "Far-field OMP",
    .short_title = "FF-OMP",
    .dictionary_description = "far-field grid",
    .objective_name = "squared residual",
    .input_flags = READS_PICKS | READS_GRID,
    .atom_kind = ATOMS_FIXED_ON_GRID,
    .uses_far_field_grid = true,
    .get_max_steps = count_picks,
    .estimate_cost = estimate_p_omp_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
};
