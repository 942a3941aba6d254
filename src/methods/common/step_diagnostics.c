// Statistics of DL-ISTA's gain and location steps.
#include "dlista/methods/common/step_diagnostics.h"

#include "dlista/numeric/spectral_norm.h"

void step_diagnostics_record_gain_step(StepDiagnostics *diagnostics,
                                       const AdaptiveDictionary *atoms, const Gains *gains,
                                       const ResidualPair *residuals, double mu, double penalty,
                                       double objective)
{
    diagnostics->mu = mu;
    diagnostics->penalty = penalty;
    diagnostics->gain_change = residuals->after.data_term + diagnostics->penalty - objective;
    diagnostics->overshoot =
        gains->change > 0
            ? mu * residual_compute_distance(&residuals->after, &residuals->before) / gains->change
            : 0;
    // A single atom would reach its optimal gain with a step of 1/N instead of μ.
    diagnostics->remaining_gain_fraction =
        gains->energy > 0 && mu > 0
            ? sqrt(gains->change / gains->energy) / (mu * observation_get_atom_energy(atoms->data))
            : 0;
}

void step_diagnostics_record_move(StepDiagnostics *diagnostics, const AdaptiveDictionary *atoms,
                                  const Gains *gains, const ResidualPair *residuals, double delta)
{
    const AntennaArray *array = &atoms->data->geometry->array;
    double predicted_change = 0;
    double moved_cos = 0;
    double moved_depth = 0;
    for (int i = 0; i < gains->active_count; i++) {
        const int q = gains->active[i];
        const CoordinateVector from = array_convert_to_depth(array, atoms->previous_locations[q]);
        const CoordinateVector to = array_convert_to_depth(array, atoms->locations[q]);
        const CoordinateVector move = {
            .cos = to.cos - from.cos, .depth = to.depth - from.depth, .up = to.up - from.up};
        const CoordinateVector *slope = &atoms->gradients[q].slope;
        predicted_change +=
            (slope->cos * move.cos + slope->depth * move.depth + slope->up * move.up) / 2;
        double weight = 0;
        for (int k = 0; k < gains->user_count; k++)
            weight += gains_get_energy(gains, q, k);
        moved_cos += weight * (square(move.cos) + square(move.up));
        moved_depth += weight * square(move.depth);
    }
    diagnostics->delta = delta;
    diagnostics->data_term = residuals->after.data_term;
    diagnostics->predicted_move_change = predicted_change;
    diagnostics->move_change = residuals->after.data_term - residuals->before.data_term;
    diagnostics->move_cos = gains->energy > 0 ? sqrt(moved_cos / gains->energy) : 0;
    diagnostics->move_depth = gains->energy > 0 ? sqrt(moved_depth / gains->energy) : 0;
}

// Returns ‖Φ·A‖₂² over the active atoms of `user`, or of all users if `user` is negative.
static double compute_active_norm(const AdaptiveDictionary *atoms, const Gains *gains,
                                  const SplitMatrix *scratch, const SplitMatrix *output, int user)
{
    const Geometry *geometry = atoms->data->geometry;
    int count = 0;
    for (int i = 0; i < gains->active_count; i++) {
        const int q = gains->active[i];
        if (user < 0 || gains_get_energy(gains, q, user) > 0)
            geometry_compute_steering(geometry, atoms->previous_locations[q],
                                      split_matrix_get_column(scratch, count++));
    }
    const SplitMatrix selected = split_matrix_slice(scratch, 0, count);
    const SplitMatrix combined = split_matrix_slice(output, 0, count);
    combiner_apply_forward(&geometry->combiner, &selected, &combined);
    return count > 0
               ? split_matrix_compute_spectral_norm_squared(geometry->kernels, &combined, 1e-4)
               : 0;
}

// Orthogonal pilots decouple the users, so the maximum over the users is a tighter bound.
double step_diagnostics_compute_curvature(const AdaptiveDictionary *atoms, const Gains *gains)
{
    const Observation *data = atoms->data;
    Arena arena = {0};
    const SplitMatrix scratch =
        split_matrix_create(&arena, data->antenna_count, gains->active_count);
    const SplitMatrix combined = combiner_alloc_output(&arena, &data->geometry->combiner, &scratch);
    if (arena.failed)
        return nan("");
    double maximum = data->orthogonal ? 0
                                      : compute_active_norm(atoms, gains, &scratch, &combined, -1) *
                                            data->pilot_norm;
    for (int k = 0; data->orthogonal && k < data->user_count; k++)
        maximum = fmax(maximum, compute_active_norm(atoms, gains, &scratch, &combined, k) *
                                    creal(data->gram[get_matrix_offset(k, k, data->user_count)]));
    arena_free(arena);
    return maximum;
}
