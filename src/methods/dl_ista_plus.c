// DL-ISTA+, this project's extension of DL-ISTA. It takes the two half-steps separately for each
// user, with momentum, an α that decays to the noise level, a threshold that decreases for large
// gains, and adaptive step sizes. It minimises F = ½‖R‖² + Σ α·ε·ln(1 + |g|/ε), and has no
// hyperparameters.
#include "dlista/methods/common/gains.h"
#include "dlista/methods/common/per_user_step.h"
#include "dlista/methods/common/residual.h"
#include "dlista/numeric/spectral_norm.h"

static const double alpha_decay = 0.9;
static const double noise_deviations = 3; // minimum α, in standard deviations of an entry of ∇

typedef struct {
    Solver base;
    SharedInitialDictionary initial_dictionary;
    PerUserStepState *users;
    StepScratch scratch;
    Residual residual;
    Momentum momentum;
    double *alphas, *decaying_alphas; // for each user: α with and without the noise floor

    // Storage for get_solver_view().
    Location *locations, *previous_locations;
    AtomGradient *gradients;
    double *unthresholded_energies, *thresholds;
    double complex *gains;
} DlIstaPlus;

// Sets α_k = max(3·√(σ²·n_k), 0.9^t·top_k), and returns the penalty of the current gains at that α.
static double decay_alpha(const DlIstaPlus *self, StepDiagnostics *diagnostics)
{
    const Observation *data = self->base.data;
    double penalty = 0;
    for (int k = 0; k < data->user_count; k++) {
        const double floor = observation_adjust_threshold(data, noise_deviations) *
                             sqrt(data->noise_variance * self->users[k].atom_energy);
        self->alphas[k] = fmax(floor, self->decaying_alphas[k]);
        self->decaying_alphas[k] *= alpha_decay;
        diagnostics->alpha += self->alphas[k] / data->user_count;
        penalty += user_step_compute_penalty(&self->users[k], self->alphas[k]);
    }
    return penalty;
}

// Computes Ĥ = A·(G + β·(G − G_prev)), and R and ∇ at that estimate.
static void extrapolate_gains(DlIstaPlus *self, double beta)
{
    const Observation *data = self->base.data;
    split_matrix_clear(&self->residual.estimate);
    for (int k = 0; k < data->user_count; k++) {
        const UserAtoms *atoms = self->users[k].atoms;
        const SplitMatrix estimate = observation_slice_user(data, &self->residual.estimate, k);
        for (size_t i = 0; i < get_matrix_offset(0, atoms->count, data->subcarrier_count); i++)
            atoms->extrapolated[i] =
                atoms->gains[i] + beta * (atoms->gains[i] - atoms->previous[i]);
        user_atoms_add_synthesis(atoms, data->geometry->kernels, atoms->extrapolated, &estimate);
    }
    residual_update_from_estimate(&self->residual, data);
}

// Returns ‖G‖².
static double step_gains(DlIstaPlus *self, StepDiagnostics *diagnostics)
{
    const Observation *data = self->base.data;
    double energy = 0;
    double lag = 0;
    for (int k = 0; k < data->user_count; k++) {
        PerUserStepState *user = &self->users[k];
        const SplitMatrix gradient = observation_slice_user(data, &self->residual.gradient, k);
        const SplitMatrix estimate = observation_slice_user(data, &self->residual.estimate, k);
        const GainStepStats step =
            user_step_update_gains(user, &self->scratch, &gradient, self->alphas[k], &estimate);
        diagnostics->mu += user->mu / data->user_count;
        diagnostics->penalty += step.penalty;
        diagnostics->overshoot = fmax(diagnostics->overshoot, step.overshoot);
        energy += step.energy;
        lag += step.change / square(user->mu * user->atom_energy);
    }
    diagnostics->remaining_gain_fraction = energy > 0 ? sqrt(lag / energy) : 0;
    residual_update_from_estimate(&self->residual, data);
    return energy;
}

static void move_atoms(DlIstaPlus *self, double energy, StepDiagnostics *diagnostics)
{
    const Observation *data = self->base.data;
    for (int k = 0; k < data->user_count && energy > 0; k++) {
        const SplitMatrix gradient = observation_slice_user(data, &self->residual.gradient, k);
        const PerUserMoveStats move =
            user_step_update_locations(&self->users[k], &self->scratch, &gradient);
        diagnostics->delta += move.delta / data->user_count;
        diagnostics->predicted_move_change += move.predicted_change;
        diagnostics->move_cos = hypot(diagnostics->move_cos, sqrt(move.direction / energy));
        diagnostics->move_depth = hypot(diagnostics->move_depth, sqrt(move.depth / energy));
    }
    extrapolate_gains(self, 0);
}

static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    (void)hyperparameters;
    DlIstaPlus *self = (DlIstaPlus *)solver;
    const Residual *residual = &self->residual;
    StepDiagnostics *diagnostics = &solver->diagnostics;
    *diagnostics = (StepDiagnostics){.momentum = momentum_get_coefficient(&self->momentum)};
    const double initial_objective = residual->data_term + decay_alpha(self, diagnostics);

    extrapolate_gains(self, diagnostics->momentum); // ∇ = Φᴴ·R·Pᴴ, at G + β·(G − G_prev)
    initial_dictionary_activate_atoms(&self->initial_dictionary, &residual->gradient,
                                      self->alphas);     // activates atoms with |aᴴ·∇| > α
    const double energy = step_gains(self, diagnostics); // G = S_γ(G − μ·Aᴴ·∇)
    const double intermediate_data_term = residual->data_term;
    move_atoms(self, energy, diagnostics); // ξ ← ξ − δ·step_scale·slope/curvature

    diagnostics->data_term = residual->data_term;
    diagnostics->gain_change = intermediate_data_term + diagnostics->penalty - initial_objective;
    diagnostics->move_change = residual->data_term - intermediate_data_term;
    solver->objective = residual->data_term + diagnostics->penalty;
    momentum_record_objective(&self->momentum, solver->objective);
    return STEP_TAKEN;
}

// top_k is half the largest |aᴴ·∇| of the user's first gradient, found by a scan with α = ∞.
static void initialise_users(DlIstaPlus *self)
{
    const Observation *data = self->base.data;
    for (int k = 0; k < data->user_count; k++) {
        self->users[k] = user_step_create_state(data, &self->initial_dictionary.users[k], k);
        self->alphas[k] = INFINITY;
    }
    initial_dictionary_activate_atoms(&self->initial_dictionary, &self->residual.gradient,
                                      self->alphas);
    for (int k = 0; k < data->user_count; k++)
        self->decaying_alphas[k] = self->initial_dictionary.users[k].max_inactive_correlation / 2;
}

[[nodiscard]] static Solver *create_solver(const Problem *problem, Error *error)
{
    DlIstaPlus *self = (DlIstaPlus *)solver_alloc_workspace(problem, sizeof *self);
    if (!self)
        return solver_check_allocations(nullptr, error);
    const Observation *data = problem->data;
    Arena *arena = &self->base.arena;
    const int view_capacity = user_atoms_get_capacity(data) * data->user_count;
    self->initial_dictionary = initial_dictionary_create(arena, data);
    self->users = ARENA_NEW(arena, PerUserStepState, data->user_count);
    self->scratch = user_step_create_scratch(arena, data);
    self->residual = residual_create(arena, data);
    self->alphas = ARENA_NEW(arena, double, data->user_count);
    self->decaying_alphas = ARENA_NEW(arena, double, data->user_count);
    self->locations = ARENA_NEW(arena, Location, view_capacity);
    self->previous_locations = ARENA_NEW(arena, Location, view_capacity);
    self->gradients = ARENA_NEW(arena, AtomGradient, view_capacity);
    self->unthresholded_energies = ARENA_NEW(arena, double, view_capacity);
    self->thresholds = ARENA_NEW(arena, double, view_capacity);
    self->gains = ARENA_NEW(arena, double complex,
                            get_matrix_offset(0, data->subcarrier_count, view_capacity));
    self->base.objective = self->base.diagnostics.data_term = self->residual.data_term;
    if (!arena->failed)
        initialise_users(self);
    return solver_check_allocations(&self->base, error);
}

// Lists the initial dictionary before the first step, and the activated atoms afterwards.
static SolverView get_solver_view(Solver *solver)
{
    const DlIstaPlus *self = (const DlIstaPlus *)solver;
    const Observation *data = solver->data;
    SolverView view = {.estimate = &self->residual.estimate,
                       .atom_count = self->initial_dictionary.columns.column_count,
                       .locations = self->initial_dictionary.locations,
                       .interleaved_by_user = true,
                       .one_atom_per_path = true};
    if (!self->momentum.has_started)
        return view;
    view.atom_count = 0;
    for (int k = 0; k < data->user_count; k++)
        view.atom_count =
            max_int(view.atom_count, self->initial_dictionary.users[k].count * data->user_count);
    for (int q = 0; q < view.atom_count; q++) {
        const UserAtoms *atoms = &self->initial_dictionary.users[q % data->user_count];
        const int i = q / data->user_count; // an unused slot is all zeros
        self->locations[q] = atoms->items[i].location;
        self->previous_locations[q] = atoms->items[i].previous_location;
        self->gradients[q] = atoms->items[i].gradient;
        self->unthresholded_energies[q] = atoms->items[i].unthresholded_energy;
        self->thresholds[q] = atoms->items[i].threshold;
        for (int s = 0; s < data->subcarrier_count; s++)
            self->gains[get_matrix_offset(q, s, view.atom_count)] =
                get_atom_row(data, atoms->gains, i)[s];
        view.active_count += atoms->items[i].magnitude > 0;
    }
    view.locations = self->locations;
    view.previous_locations = self->previous_locations;
    view.gradients = self->gradients;
    view.unthresholded_energies = self->unthresholded_energies;
    view.thresholds = self->thresholds;
    view.gains = self->gains;
    return view;
}

// Returns the maximum of μ·c_k·‖Φ·A_active‖² over the users.
static double compute_stability(const Solver *solver)
{
    const DlIstaPlus *self = (const DlIstaPlus *)solver;
    const Geometry *geometry = solver->data->geometry;
    double maximum = 0;
    for (const PerUserStepState *user = self->users; user < self->users + solver->data->user_count;
         user++) {
        Arena arena = {0};
        SplitMatrix active =
            split_matrix_create(&arena, geometry->array.antenna_count, user->atoms->count);
        SplitMatrix combined = combiner_alloc_output(&arena, &geometry->combiner, &active);
        active.column_count = 0;
        for (int i = 0; !arena.failed && i < user->atoms->count; i++)
            if (user->atoms->items[i].magnitude > 0)
                geometry_compute_steering(geometry, user->atoms->items[i].previous_location,
                                          split_matrix_get_column(&active, active.column_count++));
        combined.column_count = active.column_count;
        combiner_apply_forward(&geometry->combiner, &active, &combined);
        if (combined.column_count > 0)
            maximum = fmax(maximum, user->mu * user->gram_row_sum *
                                        split_matrix_compute_spectral_norm_squared(
                                            geometry->kernels, &combined, 1e-4));
        arena_free(arena);
    }
    return maximum;
}

static CostEstimate estimate_cost(const Problem *problem)
{
    const Observation *data = problem->data;
    const double initial_atom_count = initial_dictionary_count_atoms(data->geometry);
    const double stored_count = (double)user_atoms_get_capacity(data) * data->user_count;
    const double column_count = observation_count_columns(data);
    return (CostEstimate){.bytes = 16 * (data->antenna_count * (initial_atom_count + stored_count +
                                                                6 * column_count) +
                                         5 * stored_count * data->subcarrier_count),
                          .operations = problem->iteration_count * initial_atom_count *
                                        data->antenna_count * 8 * column_count,
                          .iterate_bytes = 150 * stored_count / 4};
}

static const Formulas formulas = {
    .gradient = "B ← G − μAᴴΦᴴ(ΦAGP − y)Pᴴ",
    .threshold = "G ← max(|B| − αμ/(1+|G|/ε), 0) B/|B|",
    .move = "ξ ← clip(ξ − δ slope/curvature)",
    .objective = "F = ½‖ΦAGP − y‖² + penalty",
    .threshold_name = "each gain's threshold",
};

const Method method_dl_ista_plus = {
    .name = "dl-ista-plus",
    .title = "DL-ISTA+",
    .short_title = "DL-ISTA+",
    .objective_name = "F",
    .revision = 1,
    .input_flags = READS_ITERATIONS | READS_INITIALIZATION,
    .output_flags = REPORTS_TERMS | REPORTS_HALF_STEPS,
    .atom_kind = ATOMS_FREE,
    .dictionary_description = "moving atoms",
    .formulas = &formulas,
    .is_self_tuning = true,
    .get_max_steps = problem_get_iteration_count,
    .estimate_cost = estimate_cost,
    .create_solver = create_solver,
    .step_solver = step_solver,
    .get_solver_view = get_solver_view,
    .compute_stability = compute_stability,
};
