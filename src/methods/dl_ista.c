// DL-ISTA (Arjas and Atzeni): a proximal gradient step on the gains, then a damped Gauss-Newton
// step on each active atom's location, to minimise F = ½‖R‖² + α·Σ|G|, where R = A·G·P − y.
// The threshold and the atom update are operators, which rules may replace.
#include "dlista/methods/common/line_search.h"
#include "dlista/methods/common/step_diagnostics.h"

typedef struct {
    Solver base;
    AdaptiveDictionary atoms;
    Gains gains;
    ResidualPair residuals;
    Momentum momentum;
} DlIsta;

static const Formulas formulas = {
    .gradient = "B ← G − μAᴴΦᴴ(ΦAGP − y)Pᴴ",
    .threshold = "G ← max(|B| − αμ, 0) B/|B|",
    .move = "ξ ← clip(ξ − δ slope/curvature)",
    .objective = "F = ½‖ΦAGP − y‖² + αΣ|G|",
    .threshold_name = "soft threshold",
};

// With no rule, no momentum, no line search and no combiner, each loop runs once and this is the
// paper's iteration.
static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    DlIsta *self = (DlIsta *)solver;
    AdaptiveDictionary *atoms = &self->atoms;
    const Dictionary *a = &atoms->dictionary;
    Gains *gains = &self->gains;
    ResidualPair *residuals = &self->residuals;
    StepDiagnostics *diagnostics = &solver->diagnostics;
    const double alpha = diagnostics->alpha = hyperparameters->alpha;
    const double initial_objective = residuals->after.data_term + gains_get_penalty(gains, alpha);
    LineSearch mu =
        line_search_create(hyperparameters->mu, diagnostics->mu, hyperparameters->line_search);

    diagnostics->momentum = momentum_select_coefficient(&self->momentum, hyperparameters);
    proximal_begin_iteration(a, gains, diagnostics->momentum,
                             residuals); // G ← G + β·(G − G_prev), ∇ = Aᴴ·R·Pᴴ
    do {
        proximal_update_gains(a, gains, mu.step, alpha, residuals); // G = S_αμ(G − μ·∇)
        step_diagnostics_record_gain_step(diagnostics, atoms, gains, residuals, mu.step,
                                          gains_get_penalty(gains, alpha), initial_objective);
    } while (line_search_reduce_step(&mu, is_gain_step_accepted(diagnostics)));

    atoms_compute_gradients(atoms, gains,
                            &residuals->after); // 2·Re⟨J, R⟩ and 2‖J‖², with J = (∂A/∂ξ)·G·P
    if (gains->rule.has_failed ||
        (atoms->rule.expression &&
         !atoms_evaluate_update_rule(atoms, gains, hyperparameters->delta))) {
        solver->failed_rule =
            rule_get_name(gains->rule.has_failed ? RULE_THRESHOLD : RULE_ATOM_UPDATE);
        return STEP_FAILED;
    }
    LineSearch delta =
        line_search_create(atoms->rule.expression ? atoms->rule.delta : hyperparameters->delta,
                           diagnostics->delta, hyperparameters->line_search);
    residual_swap_pair(residuals);
    do {
        atoms_update_locations(atoms, gains, delta.step,
                               &residuals->after); // ξ ← clip(ξ − δ·slope/curvature)
        step_diagnostics_record_move(diagnostics, atoms, gains, residuals, delta.step);
    } while (line_search_reduce_step(&delta, is_move_accepted(diagnostics)));

    solver->objective = residuals->after.data_term + diagnostics->penalty; // F = ½‖R‖² + α·Σ|G|
    momentum_record_objective(&self->momentum, solver->objective);
    return STEP_TAKEN;
}

[[nodiscard]] static Solver *create_solver(const Problem *problem, Error *error)
{
    DlIsta *self = (DlIsta *)solver_alloc_workspace(problem, sizeof *self);
    if (!self)
        return solver_check_allocations(nullptr, error);
    const Observation *data = problem->data;
    Arena *arena = &self->base.arena;
    self->atoms = atoms_create(arena, data, data->geometry->initial_config.atom_count);
    self->gains = gains_create(arena, data->geometry->initial_config.atom_count, data);
    atoms_set_update_rule(&self->atoms, arena, problem);
    gains_set_threshold_rule(&self->gains, arena, problem);
    self->base.diagnostics.omits_penalty = problem->threshold != nullptr;
    self->residuals = (ResidualPair){residual_create(arena, data), residual_create(arena, data)};
    self->base.objective = self->base.diagnostics.data_term = self->residuals.after.data_term;
    return solver_check_allocations(&self->base, error);
}

static SolverView get_solver_view(Solver *solver)
{
    const DlIsta *self = (const DlIsta *)solver;
    return atoms_get_view(&self->atoms, &self->gains, &self->residuals.after);
}

static double compute_stability(const Solver *solver)
{
    const DlIsta *self = (const DlIsta *)solver;
    return solver->diagnostics.mu * step_diagnostics_compute_curvature(&self->atoms, &self->gains);
}

const Method method_dl_ista = {
    .name = "dl-ista",
    .title = "DL-ISTA",
    .short_title = "DL-ISTA",
    .objective_name = "F",
    .input_flags = READS_ALPHA | READS_STEPS | READS_LINE_SEARCH | READS_MOMENTUM |
                   READS_ITERATIONS | READS_INITIALIZATION | READS_SCHEDULED_CHANGES |
                   READS_GAIN_RULES | READS_ATOM_RULE,
    .output_flags = REPORTS_TERMS | REPORTS_HALF_STEPS,
    .atom_kind = ATOMS_FREE,
    .dictionary_description = "moving atoms",
    .formulas = &formulas,
    .accepts_recommendation = true,
    .get_max_steps = problem_get_iteration_count,
    .estimate_cost = atoms_estimate_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
    .compute_stability = compute_stability,
};
