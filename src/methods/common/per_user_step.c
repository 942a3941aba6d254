// Per-user gain and location steps of DL-ISTA+.
#include "dlista/methods/common/per_user_step.h"

#include "dlista/methods/common/gains.h"
#include "dlista/numeric/linalg.h"

#include <string.h>

constexpr int MAX_HALVINGS = 60;
enum { WEIGHTED_RESIDUAL, LINEARISED_CHANGE, WEIGHTS, VECTOR_COUNT = WEIGHTS + 2 };
static const double initial_mu = 0.1, max_mu = 0.9,
                    mu_growth = 1.3;        // initial and maximum μ in units of 1/n_k
static const double max_phase_change = 0.4; // RMS phase change per step, in radians
static const double step_scale_growth = 1.25, max_delta = 0.7;

PerUserStepState user_step_create_state(const Observation *data, UserAtoms *atoms, int user)
{
    PerUserStepState state = {
        data, atoms,
        .atom_energy = creal(data->gram[get_matrix_offset(user, user, data->user_count)]) *
                       data->geometry->combiner.mean_antenna_weight};
    for (int j = 0; j < data->user_count; j++)
        state.gram_row_sum += cabs(data->gram[get_matrix_offset(user, j, data->user_count)]);
    state.mu = initial_mu / state.atom_energy;
    return state;
}

StepScratch user_step_create_scratch(Arena *arena, const Observation *data)
{
    const int capacity = user_atoms_get_capacity(data);
    StepScratch scratch = {
        .change = split_matrix_create(arena, data->antenna_count, data->subcarrier_count),
        .vectors = split_matrix_create(arena, data->antenna_count, VECTOR_COUNT),
        .gain_changes = ARENA_NEW(arena, double complex,
                                  get_matrix_offset(0, capacity, data->subcarrier_count)),
        .steps = ARENA_NEW(arena, CoordinateVector, capacity),
        .mean_phases = ARENA_NEW(arena, double, capacity)};
    scratch.combined = combiner_alloc_output(arena, &data->geometry->combiner, &scratch.change);
    return scratch;
}

double user_step_compute_penalty(const PerUserStepState *state, double alpha)
{
    const double epsilon = alpha / state->atom_energy;
    double sum = 0;
    for (int i = 0; i < state->atoms->count; i++)
        sum += state->atoms->items[i].magnitude > 0
                   ? log1p(state->atoms->items[i].magnitude / epsilon)
                   : 0;
    return alpha * epsilon * sum;
}

// Returns c_k·‖Φ·change‖².
static double compute_change_curvature(const PerUserStepState *state, const StepScratch *scratch)
{
    combiner_apply_forward(&state->data->geometry->combiner, &scratch->change, &scratch->combined);
    return state->gram_row_sum * split_matrix_compute_energy(&scratch->combined);
}

// Computes G = S_γ(extrapolated − μ·∇), with γ = μ·α/(1 + |g|/ε) and |g| from before the step.
static GainStepStats try_gain_step(const PerUserStepState *state, const StepScratch *scratch,
                                   double alpha)
{
    const UserAtoms *atoms = state->atoms;
    const int count = state->data->subcarrier_count;
    for (int i = 0; i < atoms->count; i++) {
        const size_t offset = get_matrix_offset(0, i, count);
        const double threshold =
            state->mu * alpha / (1 + atoms->items[i].magnitude * state->atom_energy / alpha);
        double energy = 0;
        for (size_t s = offset; s < offset + (size_t)count; s++)
            energy += compute_abs_squared(atoms->gains[s] = atoms->extrapolated[s] -
                                                            state->mu * atoms->gradient[s]);
        atoms->items[i].unthresholded_energy = energy;
        atoms->items[i].threshold = threshold;
        for (size_t s = offset; s < offset + (size_t)count; s++) {
            atoms->gains[s] *= compute_soft_threshold_factor(energy, threshold);
            scratch->gain_changes[s] = atoms->gains[s] - atoms->extrapolated[s];
        }
    }
    split_matrix_clear(&scratch->change);
    user_atoms_add_synthesis(atoms, state->data->geometry->kernels, scratch->gain_changes,
                             &scratch->change);
    const double change =
        compute_norm_squared(get_matrix_offset(0, atoms->count, count), scratch->gain_changes);
    return (GainStepStats){
        .change = change,
        .overshoot =
            change > 0 ? state->mu * compute_change_curvature(state, scratch) / change : 0};
}

// Increases μ, then halves it until μ·c_k·‖Φ·A·ΔG‖² ≤ ‖ΔG‖².
GainStepStats user_step_update_gains(PerUserStepState *state, const StepScratch *scratch,
                                     const SplitMatrix *gradient, double alpha,
                                     const SplitMatrix *estimate)
{
    const Observation *data = state->data;
    const Kernels *kernels = data->geometry->kernels;
    const UserAtoms *atoms = state->atoms;
    memcpy(atoms->previous, atoms->gains,
           get_matrix_offset(0, atoms->count, data->subcarrier_count) * sizeof *atoms->previous);
    for (int i = 0; i < atoms->count; i++)
        kernels->correlate_columns(split_matrix_get_column(&atoms->columns, i), gradient,
                                   get_atom_row(data, atoms->gradient, i));

    state->mu = fmin(mu_growth * state->mu, max_mu / state->atom_energy);
    GainStepStats step = try_gain_step(state, scratch, alpha);
    for (int halving_count = 0; step.overshoot > 1 && halving_count < MAX_HALVINGS;
         halving_count++) {
        state->mu /= 2;
        step = try_gain_step(state, scratch, alpha);
    }

    for (int s = 0; s < estimate->column_count; s++)
        kernels->add_scaled_vector(estimate->padded_length, 1,
                                   split_matrix_get_column(&scratch->change, s),
                                   split_matrix_get_column(estimate, s));
    for (int i = 0; i < atoms->count; i++) {
        const double energy = compute_norm_squared((size_t)data->subcarrier_count,
                                                   get_atom_row(data, atoms->gains, i));
        atoms->items[i].magnitude = sqrt(energy);
        step.energy += energy;
    }
    step.penalty = user_step_compute_penalty(state, alpha);
    return step;
}

// Derivatives of an atom's phases: ∂a/∂ξ = j·(w + w̄)∘a. The gain absorbs the mean w̄.
typedef struct {
    double *w[MAX_COORDINATES];
    CoordinateVector mean, energy, slope;
} PhaseDerivatives;

// With p = diag(ΦᴴΦ), and the weighted residual d = Σ conj(g)·∇ over the subcarriers:
//     w̄ = Σ p·w / Σ p,    w ← w − w̄,    energy = Σ p·w²,    slope = Σ w·Im(conj(a)·d)
static PhaseDerivatives compute_phase_derivatives(const Geometry *geometry,
                                                  const StepScratch *scratch, Location location,
                                                  SplitVector a)
{
    const AntennaArray *array = &geometry->array;
    const double *p = geometry->combiner.antenna_weights; // nullptr if every antenna weight is 1
    const double sum_p = array->antenna_count * geometry->combiner.mean_antenna_weight;
    const SplitVector d = split_matrix_get_column(&scratch->vectors, WEIGHTED_RESIDUAL);
    const SplitVector weights = split_matrix_get_column(&scratch->vectors, WEIGHTS);
    PhaseDerivatives phase_derivatives = {
        .w = {weights.re, weights.im, split_matrix_get_column(&scratch->vectors, WEIGHTS + 1).re}};
    geometry->kernels->compute_phase_gradients(&geometry->kernel_array, location,
                                               phase_derivatives.w);
    for (Coordinate c = 0; c < array_count_coordinates(array); c++) {
        const double du_dr =
            c == COORDINATE_U && !array_has_infinite_range(array) ? -square(location.u) : 1;
        double *w = phase_derivatives.w[c];
        double sum_pw = 0;
        double energy = 0;
        double slope = 0;
        for (int m = 0; m < array->antenna_count; m++)
            sum_pw += (p ? p[m] : 1) * w[m];
        const double w_bar = sum_pw / sum_p;
        for (int m = 0; m < array->antenna_count; m++) {
            w[m] = du_dr * (w[m] - w_bar);
            energy += (p ? p[m] : 1) * square(w[m]);
            slope +=
                w[m] * cimag(conj(split_vector_get_element(a, m)) * split_vector_get_element(d, m));
        }
        phase_derivatives.mean.components[c] = du_dr * w_bar;
        // On a ring array's axis, range shifts all phases equally, so `energy` is only rounding
        // error.
        phase_derivatives.energy.components[c] =
            energy > 1e-20 * square(du_dr * w_bar) ? energy : 0;
        phase_derivatives.slope.components[c] = slope;
    }
    return phase_derivatives;
}

// Returns step_scale times the Newton step −slope/curvature, limited to max_phase_change in each
// coordinate. step_scale is halved when the step reverses direction.
static CoordinateVector compute_location_step(const PerUserStepState *state, UserAtom *atom,
                                              const PhaseDerivatives *phase_derivatives)
{
    const Geometry *geometry = state->data->geometry;
    const AntennaArray *array = &geometry->array;
    double alignment = 0;
    for (Coordinate c = 0; c < array_count_coordinates(array); c++) {
        const double curvature = phase_derivatives->energy.components[c] * state->gram_row_sum *
                                 square(atom->magnitude) / array->antenna_count;
        const double newton_step =
            curvature > 0 ? -phase_derivatives->slope.components[c] / curvature : 0;
        alignment +=
            phase_derivatives->energy.components[c] * newton_step * atom->newton_step.components[c];
        atom->newton_step.components[c] = newton_step;
        atom->gradient.slope.components[c] = 2 * phase_derivatives->slope.components[c];
        atom->gradient.curvature.components[c] = 2 * curvature;
    }
    atom->step_scale =
        alignment < 0 ? atom->step_scale / 2 : fmin(1, step_scale_growth * atom->step_scale);

    const CoordinateVector from = array_convert_to_depth(array, atom->location);
    CoordinateVector to = from;
    for (Coordinate c = 0; c < array_count_coordinates(array); c++) {
        const double limit =
            max_phase_change * sqrt(array->antenna_count * geometry->combiner.mean_antenna_weight /
                                    fmax(phase_derivatives->energy.components[c], 1e-100));
        to.components[c] +=
            clamp_double(atom->step_scale * atom->newton_step.components[c], -limit, limit);
    }
    to = array_convert_to_depth(array, array_convert_from_depth(array, to));
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        to.components[c] -= from.components[c];
    return to;
}

// Computes the location step of atom `i`, and adds its linearised effect j·(Σ w·step)∘a·g to
// scratch->change.
static void compute_atom_step(const PerUserStepState *state, const StepScratch *scratch,
                              const SplitMatrix *gradient, int i)
{
    const Geometry *geometry = state->data->geometry;
    const UserAtoms *atoms = state->atoms;
    const double complex *g = get_atom_row(state->data, atoms->gains, i);
    const SplitVector a = split_matrix_get_column(&atoms->columns, i);
    const SplitVector linearised_change =
        split_matrix_get_column(&scratch->vectors, LINEARISED_CHANGE);
    const SplitMatrix weighted_residual =
        split_matrix_slice(&scratch->vectors, WEIGHTED_RESIDUAL, 1);
    AxpyAccumulator sum = axpy_create_accumulator(geometry->kernels, &weighted_residual, 0);
    split_matrix_clear(&weighted_residual);
    for (int s = 0; s < gradient->column_count; s++)
        axpy_add_term(&sum, conj(g[s]), split_matrix_get_column(gradient, s));
    axpy_flush_terms(&sum);
    const PhaseDerivatives phase_derivatives =
        compute_phase_derivatives(geometry, scratch, atoms->items[i].location, a);
    const CoordinateVector step = scratch->steps[i] =
        compute_location_step(state, &atoms->items[i], &phase_derivatives);
    scratch->mean_phases[i] = phase_derivatives.mean.cos * step.cos +
                              phase_derivatives.mean.depth * step.depth +
                              phase_derivatives.mean.up * step.up;
    for (int m = 0; m < weighted_residual.row_count; m++)
        split_vector_set_element(linearised_change, m,
                                 split_vector_get_element(a, m) *
                                     (phase_derivatives.w[COORDINATE_COS][m] * step.cos +
                                      phase_derivatives.w[COORDINATE_U][m] * step.depth +
                                      phase_derivatives.w[COORDINATE_UP][m] * step.up));
    for (int s = 0; s < gradient->column_count; s++)
        geometry->kernels->add_scaled_vector(weighted_residual.padded_length, I * g[s],
                                             linearised_change,
                                             split_matrix_get_column(&scratch->change, s));
}

static void apply_move(const PerUserStepState *state, const StepScratch *scratch, int i,
                       PerUserMoveStats *move)
{
    const Observation *data = state->data;
    const AntennaArray *array = &data->geometry->array;
    const UserAtoms *atoms = state->atoms;
    UserAtom *atom = &atoms->items[i];
    const CoordinateVector step = scratch->steps[i];
    const double complex phase_correction = cexp(-I * move->delta * scratch->mean_phases[i]);
    CoordinateVector to = array_convert_to_depth(array, atom->location);
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        to.components[c] += move->delta * step.components[c];
    atom->location = array_convert_from_depth(array, to);
    geometry_compute_steering(data->geometry, atom->location,
                              split_matrix_get_column(&atoms->columns, i));
    for (int s = 0; s < data->subcarrier_count; s++) {
        get_atom_row(data, atoms->gains, i)[s] *= phase_correction;
        get_atom_row(data, atoms->previous, i)[s] *= phase_correction;
    }
    move->direction += square(atom->magnitude * move->delta) * (square(step.cos) + square(step.up));
    move->depth += square(atom->magnitude * move->delta * step.depth);
}

// δ = −Re⟨Δh, ∇⟩/(c_k·‖Φ·Δh‖²), where Δh is the total linearised effect of the atoms' location
// steps.
PerUserMoveStats user_step_update_locations(const PerUserStepState *state,
                                            const StepScratch *scratch, const SplitMatrix *gradient)
{
    const UserAtoms *atoms = state->atoms;
    split_matrix_clear(&scratch->change);
    for (int i = 0; i < atoms->count; i++) {
        atoms->items[i].previous_location = atoms->items[i].location;
        atoms->items[i].gradient = (AtomGradient){0};
        if (atoms->items[i].magnitude > 0)
            compute_atom_step(state, scratch, gradient, i);
    }
    const double slope = split_matrix_compute_inner_product(&scratch->change, gradient);
    const double curvature = compute_change_curvature(state, scratch);
    PerUserMoveStats move = {.delta = curvature > 0 ? clamp_double(-slope / curvature, 0, max_delta)
                                                    : 0};
    move.predicted_change = move.delta * slope;
    for (int i = 0; move.delta > 0 && i < atoms->count; i++)
        if (atoms->items[i].magnitude > 0)
            apply_move(state, scratch, i, &move);
    return move;
}
