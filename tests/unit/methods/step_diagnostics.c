// Tests of StepDiagnostics against independent computations.
#include "../test_support.h"

TEST(test_step_diagnostics_stability_matches_an_svd)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; view diagnostics");
    const Run *run = get_finished_run(app, "dl-ista");
    for (int t = 1; t <= 9; t += 4) {
        const StepDiagnostics *step = &run->records[t].diagnostics;
        double maximum = 0;
        for (int k = 0; k < 3; k++)
            maximum = fmax(maximum, compute_active_norm_squared(run, t, k));
        assert_near(step->stability / (step->mu * maximum * 7), 1, 2e-3);
        assert_true(step->overshoot > 0 && step->overshoot <= step->stability);
    }
    destroy_app(app);
}

// For one atom ‖A·ΔG·P‖² = N·‖ΔG‖², and ΔG = G in the first step.
TEST(test_step_diagnostics_single_atom_matches_the_closed_form)
{
    AppState *app = create_app_with_commands(
        "antennas 8; atoms 1; users 1; pilots 4; methods dl-ista; alpha 0; mu 0.05");
    const StepDiagnostics *step = &get_finished_run(app, "dl-ista")->records[1].diagnostics;
    assert_near(step->overshoot, 0.05 * 4, 1e-12);
    assert_near(step->remaining_gain_fraction, 1 / (0.05 * 4), 1e-12);
    destroy_app(app);
}

TEST(test_step_diagnostics_move_sizes_match_recorded_locations)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista");
    const Run *run = get_finished_run(app, "dl-ista");
    const Iterate *iterate = &run->iterates[3];
    double energy = 0;
    double cos_sum = 0;
    double range_sum = 0;
    for (int q = 0; q < iterate->atom_count; q++) {
        const double weight = square(iterate_get_magnitude(iterate, q, ALL_USERS));
        energy += weight;
        cos_sum += weight * square(iterate->locations[q].cos - iterate[-1].locations[q].cos);
        range_sum += weight * square(1 / iterate->locations[q].u - 1 / iterate[-1].locations[q].u);
    }
    assert_near(run->records[3].diagnostics.move_cos / sqrt(cos_sum / energy), 1, 1e-6);
    assert_near(run->records[3].diagnostics.move_depth / sqrt(range_sum / energy), 1, 1e-6);
    destroy_app(app);
}
