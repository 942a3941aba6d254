// Reuse, cancellation and rejection of runs.
#include "../test_support.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"

TEST(test_run_manager_recomputes_only_affected_runs)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE);
    const Run *primary = get_finished_run(app, "dl-ista");
    const Run *baseline = get_finished_run(app, "cp-sbl");
    const double mu = app_get_hyperparameters(app).mu;
    press_key(app, "M");
    assert_near(run_get_last_record(get_finished_run(app, "dl-ista"))->hyperparameters.mu / mu,
                exp2(0.25), 1e-12);
    assert_ptr_equal(app->run_manager.slots[0].previous, primary);
    assert_ptr_equal(get_finished_run(app, "cp-sbl"), baseline);
    press_key(app, "S");
    assert_near(get_finished_run(app, "cp-sbl")->settings.snr, 11, 0);
    destroy_app(app);
}

TEST(test_run_manager_keeps_the_previous_run_during_key_repeat)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; alpha 1");
    MethodRuns *slot = &app->run_manager.slots[0];
    press_key(app, "A");
    slot->replaced_at = INFINITY; // coalesce with the next key press
    press_key(app, "A");
    assert_near(run_get_last_record(slot->previous)->hyperparameters.alpha, 1, 0);
    slot->replaced_at = -INFINITY;
    press_key(app, "A");
    assert_near(run_get_last_record(slot->previous)->hyperparameters.alpha, sqrt(2), 1e-12);
    destroy_app(app);
}

TEST(test_run_manager_finishes_a_fast_run_during_key_repeat)
{
    Error error;
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; iterations 101");
    const MethodRuns *slot = &app->run_manager.slots[0];
    session_handle_key(get_session(app), "A");
    assert_true(app_update(app, &error));
    Run *first = run_ref(slot->pending);
    while (!first->task.scheduler)
        assert_true(app_update(app, &error));
    press_key(app, "A");
    assert_true(run_is_complete(first));
    assert_near(run_get_last_record(slot->current)->hyperparameters.alpha,
                app_get_hyperparameters(app).alpha, 0);
    run_unref(first);
    destroy_app(app);
}

TEST(test_run_manager_reverts_an_invalid_scene)
{
    Error error;
    AppState *app = create_app_with_commands("antennas 16; pilots 8; methods ls");
    assert_true(command_run_line(get_session(app), "users 9", &error));
    assert_false(app_wait_for_result(app, RESULT_ALL, INFINITY, &error));
    assert_contains(error.text, "pilots");
    wait_for_results(app);
    assert_int_equal(app_get_scene(app)->data.user_count, 5);
    destroy_app(app);
}

TEST(test_run_manager_rejects_a_costly_method_and_runs_the_others)
{
    static char screen[40000];
    AppState *app = create_app_with_commands("antennas 16; r-min 1e-6; iterations 5");
    assert_contains(render_screen(app, 160, 45, GLYPHS_BRAILLE, screen, sizeof screen),
                    "CP-SBL is too costly");
    assert_int_equal(get_finished_run(app, "dl-ista")->record_count, 6);
    destroy_app(app);
}
