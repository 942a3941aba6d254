// Tests of DL-ISTA's half-steps and defaults.
#include "../test_support.h"

TEST(test_dl_ista_half_step_changes_sum_to_the_objective_change)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista");
    const Run *run = get_finished_run(app, "dl-ista");
    for (const IterationRecord *record = run->records + 1; record <= run_get_last_record(run);
         record++) {
        assert_near(record->objective - record[-1].objective,
                    record->diagnostics.gain_change + record->diagnostics.move_change, 1e-9);
        assert_near(record->objective, record->diagnostics.data_term + record->diagnostics.penalty,
                    1e-9);
    }
    destroy_app(app);
}

TEST(test_dl_ista_small_move_matches_the_first_order_prediction)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods dl-ista; iterations 6; at 5 delta 1e-6");
    const StepDiagnostics *step =
        &run_get_last_record(get_finished_run(app, "dl-ista"))->diagnostics;
    assert_near(step->move_change / step->predicted_move_change, 1, 1e-3);
    destroy_app(app);
}

TEST(test_dl_ista_defaults_match_the_documentation)
{
    AppState *app = create_app_with_commands("methods dl-ista; iterations 1");
    assert_near(get_caption_variable(app, "grid"), 3318, 0);
    assert_near(get_caption_variable(app, "alpha"), 2.024, 5e-4);
    assert_near(get_caption_variable(app, "mu"), 0.01633, 5e-6);
    assert_near(get_caption_variable(app, "fraunhofer"), 81.92, 1e-9);
    destroy_app(app);
}
