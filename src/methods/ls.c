// Least squares, Φ⁺·y·Pᴴ(P·Pᴴ)⁻¹: one step, and no use of sparsity.
#include "dlista/methods/common/residual.h"
#include "dlista/methods/method.h"

typedef struct {
    Solver base;
    Residual residual;
} LeastSquares;

static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    (void)hyperparameters;
    LeastSquares *self = (LeastSquares *)solver;
    split_matrix_copy(&self->residual.estimate, &solver->data->ls);
    solver->objective = solver->data->out_of_span_energy;
    return STEP_TAKEN;
}

[[nodiscard]] static Solver *create_solver(const Problem *problem, Error *error)
{
    LeastSquares *self = (LeastSquares *)solver_alloc_workspace(problem, sizeof *self);
    if (!self)
        return solver_check_allocations(nullptr, error);
    self->residual = residual_create(&self->base.arena, problem->data);
    self->base.objective = 2 * self->residual.data_term;
    return solver_check_allocations(&self->base, error);
}

static SolverView get_solver_view(Solver *solver)
{
    return (SolverView){.estimate = &((const LeastSquares *)solver)->residual.estimate};
}

static int get_max_steps(const Problem *problem)
{
    (void)problem;
    return 1;
}

static CostEstimate estimate_cost(const Problem *problem)
{
    const double size =
        (double)problem->data->antenna_count * observation_count_columns(problem->data);
    return (CostEstimate){.bytes = 48 * size, .operations = 8 * size * problem->data->user_count};
}

const Method method_ls = {
    .name = "ls",
    .title = "LS",
    .short_title = "LS",
    .objective_name = "squared residual",
    .get_max_steps = get_max_steps,
    .estimate_cost = estimate_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
};
