// Tests of Monte Carlo sweeps.
#include "../test_support.h"

TEST(test_sweep_bound_and_ls_match_closed_forms)
{
    AppState *app = create_app_with_commands(
        "antennas 64; users 3; paths 4; pilots 10; snr 0; methods ls; trials 1; "
        "values 0; view sweep");
    assert_near(app_get_scene(app)->nmse_bound * app_get_scene(app)->channel_energy,
                2 * 4 * 3 / 10.0, 1e-12);
    const SweepRow row = sweep_get_row(app->run_manager.sweep, 0);
    assert_near(row.ls, 1 / 10.0, 1e-12);
    assert_near(row.bound, 2 * 4 / (10.0 * 64), 1e-12);
    destroy_app(app);
}

static SweepRow run_sweep(const char *commands)
{
    Error error;
    AppState *app = create_app_with_commands("methods ls; vary snr; values 10");
    run_commands(app, commands);
    Sweep *sweep = sweep_create(&app->settings.experiment, (IntPair){0}, 2, &error);
    sweep->extras.found = true;
    task_run(&sweep->batch.task);
    const SweepRow row = sweep_get_row(sweep, 0);
    task_unref(&sweep->batch.task);
    destroy_app(app);
    return row;
}

// The expected values are those of an independent NumPy implementation.
TEST(test_sweep_nmse_matches_the_numpy_reference)
{
    const double expected[] = {2.7e-3, 3.7e-3, 3.7e-3, 2.4e-3, 1.6e-3, 5e-3};
    const SweepRow row =
        run_sweep("antennas 64; trials 50; methods dl-ista,ista,p-omp,p-sigw,cp-sbl,ls");
    for (int i = 0; i < COUNT_OF(expected); i++)
        assert_near(row.methods[i].nmse / expected[i], 1, 0.2);
}

TEST(test_sweep_auto_attains_the_bound)
{
    const SweepRow row = run_sweep("trials 60; methods dl-ista-auto");
    assert_near(convert_to_db(row.methods[0].nmse / row.bound), 0, 0.5);
    assert_int_equal(row.methods[0].diverged_count, 0);
}

// Forty paths on sixteen antennas approximate independent Gaussian entries.
TEST(test_sweep_auto_matches_ls_on_dense_channels)
{
    const SweepRow row = run_sweep("antennas 16; paths 40; trials 40; methods dl-ista-auto,ls");
    assert_true(row.methods[0].nmse < 1.2 * row.methods[1].nmse);
}

// The expected fractions are those of an independent NumPy implementation.
TEST(test_sweep_found_fraction_matches_the_numpy_reference)
{
    const double expected[][2] = {{5, 0.28}, {20, 0.63}, {100, 0.90}};
    for (int i = 0; i < COUNT_OF(expected); i++) {
        const SweepRow row = run_sweep(
            short_string_format("trials 40; methods dl-ista; iterations %g", expected[i][0]).text);
        assert_near(row.methods[0].found, expected[i][1], 0.05);
    }
}

TEST(test_sweep_seconds_is_the_mean_of_the_trials)
{
    Error error;
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods dl-ista; vary snr; values 10; trials 5");
    Sweep *sweep = sweep_create(&app->settings.experiment, (IntPair){0}, 2, &error);
    sweep->extras.trial_results = true;
    task_run(&sweep->batch.task);
    const TrialResults *results = &sweep->points[0].trial_results[0];
    double total_seconds = 0;
    assert_int_equal(results->count, 5);
    for (int i = 0; i < results->count; i++)
        total_seconds += results->items[i].seconds;
    assert_true(total_seconds > 0);
    assert_near(sweep_get_row(sweep, 0).methods[0].seconds / total_seconds, 0.2, 1e-6);
    task_unref(&sweep->batch.task);
    destroy_app(app);
}
