// ISTA on the fixed grid: DL-ISTA's gain step alone, with μ = 1/(‖B‖²·‖P‖²).
#include "dlista/methods/common/proximal.h"
#include "dlista/methods/method.h"

typedef struct {
    Dictionary dictionary;
    const Observation *data;
    const Grid *grid;
    GridWork work;
} FixedAtoms;

typedef struct {
    Solver base;
    FixedAtoms atoms;
    double mu;
    Gains gains;
    Momentum momentum;
    ResidualPair residuals;
} Ista;

static void compute_gradient(const Dictionary *a, const Residual *residual, const Gains *gains)
{
    const FixedAtoms *atoms = (const FixedAtoms *)a;
    for (int k = 0; k < gains->column_count; k++)
        grid_correlate_atoms(atoms->grid, &atoms->work,
                             split_matrix_get_column(&residual->combined_gradient, k),
                             gains->gradient + get_matrix_offset(0, k, gains->atom_count));
}

static void synthesise_estimate(const Dictionary *a, const Gains *gains, Residual *residual)
{
    const FixedAtoms *atoms = (const FixedAtoms *)a;
    split_matrix_clear(&residual->estimate);
    for (int k = 0; k < gains->column_count; k++)
        grid_add_synthesis(atoms->grid, &atoms->work,
                           gains->current + get_matrix_offset(0, k, gains->atom_count),
                           split_matrix_get_column(&residual->estimate, k));
    residual_update_from_estimate(residual, atoms->data);
}

static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    Ista *self = (Ista *)solver;
    const double momentum = momentum_select_coefficient(&self->momentum, hyperparameters);
    const Dictionary *a = &self->atoms.dictionary;
    const double initial_objective =
        self->residuals.after.data_term + gains_get_penalty(&self->gains, hyperparameters->alpha);
    proximal_begin_iteration(a, &self->gains, momentum,
                             &self->residuals); // G ← G + β·(G − G_prev), ∇ = Aᴴ·R·Pᴴ
    proximal_update_gains(a, &self->gains, self->mu, hyperparameters->alpha,
                          &self->residuals); // G = S_αμ(G − μ·∇)
    if (self->gains.rule.has_failed) {
        solver->failed_rule = rule_get_name(RULE_THRESHOLD);
        return STEP_FAILED;
    }

    const double penalty = gains_get_penalty(&self->gains, hyperparameters->alpha);
    const double objective = self->residuals.after.data_term + penalty;
    solver->diagnostics = (StepDiagnostics){.data_term = self->residuals.after.data_term,
                                            .penalty = penalty,
                                            .gain_change = objective - initial_objective,
                                            .alpha = hyperparameters->alpha,
                                            .mu = self->mu,
                                            .momentum = momentum,
                                            .omits_penalty = solver->diagnostics.omits_penalty};
    momentum_record_objective(&self->momentum, objective);
    solver->objective = objective;
    return STEP_TAKEN;
}

[[nodiscard]] static Solver *create_solver(const Problem *problem, Error *error)
{
    const Grid *grid = geometry_get_grid(problem->data->geometry);
    Ista *self = grid ? (Ista *)solver_alloc_workspace(problem, sizeof *self) : nullptr;
    if (!self)
        return solver_check_allocations(nullptr, error);
    const Observation *data = problem->data;
    Arena *arena = &self->base.arena;
    self->atoms = (FixedAtoms){
        {compute_gradient, synthesise_estimate}, data, grid, grid_create_work(arena, grid)};
    self->gains = gains_create(arena, grid->atom_count, data);
    gains_set_threshold_rule(&self->gains, arena, problem);
    self->base.diagnostics.omits_penalty = problem->threshold != nullptr;
    self->residuals = (ResidualPair){residual_create(arena, data), residual_create(arena, data)};
    self->mu = 1 / (geometry_get_grid_norm(data->geometry) * data->pilot_norm);
    arena->failed |= isnan(self->mu);
    self->base.objective = self->base.diagnostics.data_term = self->residuals.after.data_term;
    return solver_check_allocations(&self->base, error);
}

static SolverView get_solver_view(Solver *solver)
{
    const Ista *self = (const Ista *)solver;

    return (SolverView){.estimate = &self->residuals.after.estimate,
                        .atom_count = self->gains.atom_count,
                        .active_count = self->gains.active_count,
                        .locations = self->atoms.grid->locations,
                        .gains = self->gains.current};
}

static CostEstimate estimate_cost(const Problem *problem)
{
    const Grid *grid = problem->data->geometry->grid;
    const double column_count = observation_count_columns(problem->data);
    return (CostEstimate){.bytes = 100 * column_count * grid->atom_count,
                          .operations = 2 * grid_estimate_product_cost(grid) * column_count *
                                        problem->iteration_count,
                          .iterate_bytes = 4.0 * problem->data->user_count * grid->atom_count};
}

const Method method_ista = {
    .name = "ista",
    .title = "ISTA",
    .short_title = "ISTA",
    .objective_name = "F",
    .input_flags = READS_ALPHA | READS_MOMENTUM | READS_ITERATIONS | READS_GRID |
                   READS_SCHEDULED_CHANGES | READS_GAIN_RULES,
    .output_flags = REPORTS_TERMS,
    .atom_kind = ATOMS_FIXED_ON_GRID,
    .dictionary_description = "fixed grid",
    .accepts_recommendation = true,
    .get_max_steps = problem_get_iteration_count,
    .estimate_cost = estimate_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
};
