// Thresholding, the nonzero index list and momentum for the gains.
#include "dlista/methods/common/gains.h"

#include <string.h>

Gains gains_create(Arena *arena, int atom_count, const Observation *data)
{
    const size_t size = get_matrix_offset(0, observation_count_columns(data), atom_count);
    return (Gains){
        .atom_count = atom_count,
        .user_count = data->user_count,
        .subcarrier_count = data->subcarrier_count,
        .column_count = observation_count_columns(data),
        .current = ARENA_NEW(arena, double complex, size),
        .previous = ARENA_NEW(arena, double complex, size),
        .base = ARENA_NEW(arena, double complex, size),
        .gradient = ARENA_NEW(arena, double complex, size),
        .unthresholded_energies =
            ARENA_NEW(arena, double, get_matrix_offset(0, data->user_count, atom_count)),
        .energies = ARENA_NEW(arena, double, get_matrix_offset(0, data->user_count, atom_count)),

        .active = ARENA_NEW(arena, int, atom_count),
        .nonzero = ARENA_NEW(arena, Gain, size),
        .row_offsets = ARENA_NEW(arena, int, atom_count + 1),
    };
}

void gains_set_threshold_rule(Gains *gains, Arena *arena, const Problem *problem)
{
    if (problem->threshold)
        gains->rule = (ThresholdRule){
            .expression = problem->threshold,
            .data = problem->data,
            .previous_magnitudes = ARENA_NEW(
                arena, double, get_matrix_offset(0, gains->user_count, gains->atom_count)),
            .proposed_magnitudes = ARENA_NEW(arena, double, gains->atom_count),
            .factors = ARENA_NEW(arena, double, gains->atom_count)};
}

static size_t count_elements(const Gains *gains)
{
    return get_matrix_offset(0, gains->column_count, gains->atom_count);
}

// Branchless: the first subcarrier's entry is always written, and counted only if it is nonzero,
// because the sparsity pattern causes branch mispredictions.
static void list_nonzero_gains(Gains *gains)
{
    const int subcarrier_count = gains->subcarrier_count;
    int count = 0;
    int active_count = 0;
    for (int q = 0; q < gains->atom_count; q++) {
        for (int k = 0; k < gains->user_count; k++) {
            int s = 0;
            do {
                const double complex gain = gains_get_value(gains, q, k * subcarrier_count + s);
                gains->nonzero[count] = (Gain){q, k * subcarrier_count + s, gain};
                count += compute_abs_squared(gain) != 0;
            } while (++s < subcarrier_count && gains_get_energy(gains, q, k) != 0);
        }
        gains->active[active_count] = q;
        active_count += count > gains->row_offsets[active_count];
        gains->row_offsets[active_count] = count;
    }
    gains->active_count = active_count;
}

// Recomputes the nonzero list, `sum` and `energy` from G and `energies`.
static void update_statistics(Gains *gains)
{
    double sum = 0;
    double energy = 0;
    list_nonzero_gains(gains);
    for (int i = 0; i < gains->active_count; i++)
        for (int k = 0; k < gains->user_count; k++) {
            energy += gains_get_energy(gains, gains->active[i], k);
            sum += sqrt(gains_get_energy(gains, gains->active[i], k));
        }
    gains->sum = sum;
    gains->energy = energy;
}

static double *clear_user_energies(const Gains *gains, double *energies, int user)
{
    return memset(energies + get_matrix_offset(0, user, gains->atom_count), 0,
                  (size_t)gains->atom_count * sizeof *energies);
}

void gains_set_values(Gains *gains, const double complex *values)
{
    size_t i = 0;
    for (int k = 0; k < gains->user_count; k++) {
        double *energies = clear_user_energies(gains, gains->energies, k);
        for (int s = 0; s < gains->subcarrier_count; s++)
            for (int q = 0; q < gains->atom_count; q++, i++)
                energies[q] += compute_abs_squared(gains->current[i] = values ? values[i] : 0);
    }
    update_statistics(gains);
}

void gains_begin_iteration(Gains *gains, double momentum)
{
    for (size_t i = 0; i < count_elements(gains); i++) {
        gains->base[i] = gains->current[i] + momentum * (gains->current[i] - gains->previous[i]);
        gains->previous[i] = gains->current[i];
    }
    gains->rule.iteration++;
    for (size_t i = 0;
         gains->rule.expression && i < get_matrix_offset(0, gains->user_count, gains->atom_count);
         i++)
        gains->rule.previous_magnitudes[i] = gains->energies[i] == 0 ? 0 : sqrt(gains->energies[i]);
    if (momentum != 0)
        gains_set_values(gains, gains->base);
}

// Sets rule->factors for one user's `count` gains, whose |B|² are `energies`.
static void evaluate_threshold_rule(ThresholdRule *rule, int user, const double *energies,
                                    int count, double threshold)
{
    double *b = rule->proposed_magnitudes;
    for (int q = 0; q < count; q++)
        b[q] = sqrt(energies[q]);
    const ThresholdArguments arguments = {
        .b = b,
        .g = rule->previous_magnitudes + get_matrix_offset(0, user, count),
        .gamma = threshold,
        .sigma = sqrt(observation_get_gain_noise(rule->data, user)),
        .t = rule->iteration,
        .count = count};
    rule->has_failed |= !rule_evaluate_threshold(rule->expression, &arguments, rule->factors);
    for (int q = 0; q < count; q++)
        rule->factors[q] = rule->factors[q] == 0 ? 0 : rule->factors[q] / b[q];
}

// Returns the user's ‖G − base‖².
static double apply_user_prox(Gains *gains, int user, double mu, double threshold)
{
    const int atom_count = gains->atom_count;
    const size_t first = get_matrix_offset(0, user * gains->subcarrier_count, atom_count);
    const size_t end = first + get_matrix_offset(0, gains->subcarrier_count, atom_count);
    double *unthresholded_energies =
        clear_user_energies(gains, gains->unthresholded_energies, user);
    double *energies = clear_user_energies(gains, gains->energies, user);
    double change = 0;
    for (size_t i = first; i < end;)
        for (int q = 0; q < atom_count; q++, i++)
            unthresholded_energies[q] +=
                compute_abs_squared(gains->current[i] = gains->base[i] - mu * gains->gradient[i]);
    const double *factors = gains->rule.factors;
    if (factors)
        evaluate_threshold_rule(&gains->rule, user, unthresholded_energies, atom_count, threshold);
    for (size_t i = first; i < end;)
        for (int q = 0; q < atom_count; q++, i++) {
            const double complex g = gains->current[i] *=
                factors ? factors[q]
                        : compute_soft_threshold_factor(unthresholded_energies[q], threshold);
            energies[q] += compute_abs_squared(g);
            change += compute_abs_squared(g - gains->base[i]);
        }
    return change;
}

void gains_apply_prox(Gains *gains, double mu, double alpha)
{
    gains->change = 0;
    for (int k = 0; k < gains->user_count; k++)
        gains->change += apply_user_prox(gains, k, mu, mu * alpha);
    update_statistics(gains);
}

void momentum_record_objective(Momentum *momentum, double objective)
{
    const bool increased = momentum->has_started && objective > momentum->objective;
    *momentum = (Momentum){increased ? 0 : momentum->descent_count + 1, objective, true};
}
