// Gradients and location updates of the adaptive dictionary.
#include "dlista/methods/common/atoms.h"
#include "dlista/numeric/gram.h"

#include <string.h>

static void compute_gradient(const Dictionary *a, const Residual *residual, const Gains *gains)
{
    const AdaptiveDictionary *atoms = (const AdaptiveDictionary *)a;
    split_matrix_correlate_columns(atoms->data->geometry->kernels, &atoms->columns,
                                   &residual->gradient, gains->gradient);
}

static void begin_estimate(const AdaptiveDictionary *atoms, const Residual *residual)
{
    split_matrix_clear(&residual->estimate);
    for (int k = 0; k < residual->estimate.column_count; k++)
        atoms->sums[k] =
            axpy_create_accumulator(atoms->data->geometry->kernels, &residual->estimate, k);
}

static void add_to_estimate(const AdaptiveDictionary *atoms, const Gain *entries, int count)
{
    for (int i = count - 1; i >= 0; i--)
        axpy_add_term(&atoms->sums[entries[i].column], entries[i].value,
                      split_matrix_get_column(&atoms->columns, entries[i].atom));
}

static void finish_estimate(const AdaptiveDictionary *atoms, Residual *residual)
{
    for (int k = 0; k < residual->estimate.column_count; k++)
        axpy_flush_terms(&atoms->sums[k]);
    residual_update_from_estimate(residual, atoms->data);
}

// Successive passes over the atoms alternate direction, so each starts with atoms that are in the
// cache.
static void synthesise_estimate(const Dictionary *a, const Gains *gains, Residual *residual)
{
    const AdaptiveDictionary *atoms = (const AdaptiveDictionary *)a;
    begin_estimate(atoms, residual);
    add_to_estimate(atoms, gains->nonzero, gains->row_offsets[gains->active_count]);
    finish_estimate(atoms, residual);
}

AdaptiveDictionary atoms_create(Arena *arena, const Observation *data, int count)
{
    const Geometry *geometry = data->geometry;
    const AdaptiveDictionary atoms = {
        .dictionary = {compute_gradient, synthesise_estimate},
        .data = data,
        .columns = split_matrix_create(arena, data->antenna_count, count),
        .locations = ARENA_NEW(arena, Location, count),
        .previous_locations = ARENA_NEW(arena, Location, count),
        .gradients = ARENA_NEW(arena, AtomGradient, count),
        .weighted_residual = split_matrix_create(arena, data->antenna_count, 1),

        .sums = ARENA_NEW(arena, AxpyAccumulator, observation_count_columns(data)),
        .terms = ARENA_NEW(arena, ScaledVector, observation_count_columns(data)),
    };
    for (int q = 0; q < count && !arena->failed; q++) {
        atoms.locations[q] =
            initialization_get_location(&geometry->initial_config, &geometry->array, q);
        geometry_compute_steering(geometry, atoms.locations[q],
                                  split_matrix_get_column(&atoms.columns, q));
    }
    return atoms;
}

// Returns ‖g·P‖² for a row g of G.
static double compute_row_weight(const Observation *data, const Gains *gains, const Gain *row,
                                 int count)
{
    double weight = 0;
    for (const Gain *g = row; g < row + count; g++) {
        const int k = g->column / data->subcarrier_count;
        for (int j = data->orthogonal ? k : 0; j < (data->orthogonal ? k + 1 : data->user_count);
             j++)
            weight += creal(
                gains_get_value(gains, g->atom, g->column + (j - k) * data->subcarrier_count) *
                data->gram[get_matrix_offset(j, k, data->user_count)] * conj(g->value));
    }
    return weight;
}

// Returns R·Pᴴ·gᴴ for the `count` nonzero entries `g` of one row of G.
static ScaledVector compute_weighted_residual(const AdaptiveDictionary *atoms, const Gain *g,
                                              int count, const Residual *residual)
{
    for (int i = 0; i < count; i++)
        atoms->terms[i] = (ScaledVector){conj(g[i].value),
                                         split_matrix_get_column(&residual->gradient, g[i].column)};
    return axpy_sum_terms(atoms->data->geometry->kernels, atoms->terms, count,
                          &atoms->weighted_residual);
}

// For an atom a and its row g of G, J = (∂a/∂ξ)·g·P. So
//     slope     = 2·Re⟨J, R⟩ = 2·Re⟨∂a/∂ξ, R·Pᴴ·gᴴ⟩
//     curvature = 2·‖J‖²     = 2·‖∂a/∂ξ‖²·‖g·P‖²
static AtomGradient compute_atom_gradient(const AdaptiveDictionary *atoms, const Gains *gains,
                                          const Gain *g, int count, const Residual *residual)
{
    const Geometry *geometry = atoms->data->geometry;
    const int m = atoms->data->antenna_count;
    const AtomDerivatives da = geometry_compute_derivatives(
        geometry, atoms->locations[g->atom], split_matrix_get_column(&atoms->columns, g->atom),
        compute_weighted_residual(atoms, g, count, residual));
    const double weight = compute_row_weight(atoms->data, gains, g, count) / m;

    AtomGradient f = {0};
    for (Coordinate c = 0; c < array_count_coordinates(&geometry->array); c++) {
        f.slope.components[c] = 2 * da.gradient.components[c];
        f.curvature.components[c] = 2 * da.energy.components[c] * weight;
        if (atoms->rule.expression)
            atoms->rule.phase_rates[get_matrix_offset((int)c, g->atom, MAX_COORDINATES)] =
                sqrt(da.energy.components[c] / (m * geometry->combiner.mean_antenna_weight));
    }
    return f;
}

void atoms_compute_gradients(const AdaptiveDictionary *atoms, const Gains *gains,
                             const Residual *residual)
{
    memcpy(atoms->previous_locations, atoms->locations,
           (size_t)gains->atom_count * sizeof *atoms->locations);
    memset(atoms->gradients, 0, (size_t)gains->atom_count * sizeof *atoms->gradients);
    for (int i = 0; i < gains->active_count; i++)
        atoms->gradients[gains->active[i]] =
            compute_atom_gradient(atoms, gains, &gains->nonzero[gains->row_offsets[i]],
                                  gains->row_offsets[i + 1] - gains->row_offsets[i], residual);
}

void atoms_set_update_rule(AdaptiveDictionary *atoms, Arena *arena, const Problem *problem)
{
    const size_t size =
        get_matrix_offset(0, problem->data->geometry->initial_config.atom_count, MAX_COORDINATES);
    if (problem->atom_update)
        atoms->rule = (AtomUpdateRule){.expression = problem->atom_update,
                                       .phase_rates = ARENA_NEW(arena, double, size),
                                       .newton_steps = ARENA_NEW(arena, double, size),
                                       .updates = ARENA_NEW(arena, double, size)};
}

static double get_phase_rate(const AtomUpdateRule *rule, int atom, Coordinate c)
{
    return rule->phase_rates[get_matrix_offset((int)c, atom, MAX_COORDINATES)];
}

// A coordinate without curvature does not move, so the rule is not evaluated for that coordinate.
bool atoms_evaluate_update_rule(AdaptiveDictionary *atoms, const Gains *gains, double delta)
{
    AtomUpdateRule *rule = &atoms->rule;
    int count = 0;
    for (const int *q = gains->active; q < gains->active + gains->active_count; q++)
        for (Coordinate c = 0; c < MAX_COORDINATES; c++)
            if (atoms->gradients[*q].curvature.components[c] > 0)
                rule->newton_steps[count++] =
                    atom_compute_step(&atoms->gradients[*q], c, 1) * get_phase_rate(rule, *q, c);
    rule->delta = delta > 0 ? delta : 1;
    return rule_evaluate_atom_update(rule->expression, rule->newton_steps, count, delta,
                                     gains->rule.iteration, rule->updates);
}

// Advances `*update_index` past the rule's updates for `atom`.
static Location step_location(const AdaptiveDictionary *atoms, int atom, double delta,
                              int *update_index)
{
    const AntennaArray *array = &atoms->data->geometry->array;
    const AtomUpdateRule *rule = &atoms->rule;
    const AtomGradient *f = &atoms->gradients[atom];
    CoordinateVector to = array_convert_to_depth(array, atoms->previous_locations[atom]);
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        to.components[c] += rule->expression && f->curvature.components[c] > 0
                                ? delta / rule->delta * rule->updates[(*update_index)++] /
                                      get_phase_rate(rule, atom, c)
                                : atom_compute_step(f, c, delta);
    return array_convert_from_depth(array, to);
}

// Each atom is added to the estimate while it is still in the cache.
void atoms_update_locations(const AdaptiveDictionary *atoms, const Gains *gains, double delta,
                            Residual *residual)
{
    const Geometry *geometry = atoms->data->geometry;
    for (int i = 0, update_index = 0; i < gains->active_count; i++) {
        const int q = gains->active[i];
        atoms->locations[q] = delta == 0 ? atoms->previous_locations[q]
                                         : step_location(atoms, q, delta, &update_index);
    }
    begin_estimate(atoms, residual);
    for (int i = gains->active_count - 1; i >= 0; i--) {
        const int q = gains->active[i];
        geometry_compute_steering(geometry, atoms->locations[q],
                                  split_matrix_get_column(&atoms->columns, q));
        add_to_estimate(atoms, &gains->nonzero[gains->row_offsets[i]],
                        gains->row_offsets[i + 1] - gains->row_offsets[i]);
    }
    finish_estimate(atoms, residual);
}

CostEstimate atoms_estimate_cost(const Problem *problem)
{
    const Observation *data = problem->data;
    const double atom_count = data->geometry->initial_config.atom_count;
    const double column_count = observation_count_columns(data);
    return (CostEstimate){
        .bytes = 16 * (atom_count * data->antenna_count +
                       (6.5 * atom_count + 6.0 * data->antenna_count) * column_count),
        .operations =
            problem->iteration_count * atom_count * data->antenna_count * (16 * column_count + 100),
        .iterate_bytes = atom_count * (8.0 * data->user_count + 96),
    };
}

SolverView atoms_get_view(const AdaptiveDictionary *atoms, const Gains *gains,
                          const Residual *residual)
{
    return (SolverView){.estimate = &residual->estimate,
                        .atom_count = gains->atom_count,
                        .active_count = gains->active_count,
                        .locations = atoms->locations,
                        .columns = &atoms->columns,
                        .gains = gains->current,
                        .previous_locations = atoms->previous_locations,
                        .unthresholded_energies = gains->unthresholded_energies,
                        .gradients = atoms->gradients};
}
