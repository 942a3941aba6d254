// Tests of scaled hyperparameter values and mid-run changes.
#include "../test_support.h"

TEST(test_schedule_rescales_multiples_and_keeps_absolute_values)
{
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "measurements auto; methods dl-ista; alpha 2x; mu 0.02");
    const double alpha = app_get_hyperparameters(app).alpha;
    run_commands(app, "snr 30; pilots 28");
    assert_near(app_get_hyperparameters(app).alpha / alpha, 0.2, 1e-12);
    assert_near(app_get_hyperparameters(app).mu, 0.02, 0);
    destroy_app(app);
}

TEST(test_schedule_change_prevents_divergence_and_keeps_earlier_iterations)
{
    AppState *app = create_app_with_commands(
        "antennas 64; users 2; paths 3; methods dl-ista; mu 6x; goto 2; pin");
    assert_int_equal(app->pins[0].run->diagnosis.status, STATUS_DIVERGED);
    run_commands(app, "midway on; mu 1x");
    const Run *run = get_finished_run(app, "dl-ista");
    assert_near(run->records[2].objective, app->pins[0].run->records[2].objective, 0);
    assert_true(run->diagnosis.status < STATUS_SLOW);
    destroy_app(app);
}

TEST(test_schedule_rejects_change_after_run_has_stopped)
{
    AppState *app =
        create_app_with_commands("antennas 64; methods dl-ista; mu 6x; goto 40; midway on");
    press_key(app, "x");
    assert_contains(get_session(app)->message.text, "step back first");
    assert_int_equal(app->settings.experiment.schedule.change_count, 0);
    destroy_app(app);
}
