// Tests of runs and run plans.
#include "../test_support.h"

TEST(test_run_residual_matches_its_definition)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista");
    const Run *run = get_finished_run(app, "dl-ista");
    const Observation *data = &app_get_scene(app)->data;
    double residual_energy = 0;
    double energy = 0;
    for (int s = 0; s < 2; s++)
        for (int r = 0; r < 29; r++)
            for (int n = 0; n < 7; n++) {
                double complex difference = data->y[get_matrix_offset(r, 7 * s + n, 29)];
                energy += compute_abs_squared(difference);
                for (int k = 0; k < 3; k++)
                    difference -=
                        compute_combiner_output(
                            data, r,
                            split_matrix_get_column(&run->iterates[3].estimate, 2 * k + s)) *
                        data->p[get_matrix_offset(k, n, 3)];
                residual_energy += compute_abs_squared(difference);
            }
    assert_near(run->records[3].residual, residual_energy / energy, 1e-12);
    assert_near(run->records[3].diagnostics.data_term, residual_energy / 2, 1e-10);
    destroy_app(app);
}

TEST(test_run_result_is_independent_of_thread_count)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE ALL_METHODS);
    for (int index = 0; get_built_in_method(index); index++) {
        RunPlan plan = run_plan_create(&app->run_manager.source, &app->settings.experiment,
                                       get_built_in_method(index));
        plan.thread_count = 3;
        Run *run = run_plan_to_completion(&plan);
        assert_near(
            run_get_last_record(run)->nmse,
            run_get_last_record(get_finished_run(app, get_built_in_method(index)->name))->nmse, 0);
        assert_near(
            run_get_last_record(run)->objective,
            run_get_last_record(get_finished_run(app, get_built_in_method(index)->name))->objective,
            0);
        run_unref(run);
    }
    destroy_app(app);
}

TEST(test_run_preview_matches_the_full_run)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods cp-sbl");
    const Run *full_run = get_finished_run(app, "cp-sbl");
    RunPlan plan = full_run->plan;
    plan.first_stored_iteration = 30;
    Run *preview = run_plan_to_completion(&plan);
    assert_true(isnan(preview->records[29].nmse));
    assert_int_equal(run_get_nearest_iteration(preview, 7), 30);
    for (int t = 30; t <= 50; t++) {
        assert_near(preview->records[t].nmse, full_run->records[t].nmse, 0);
        assert_int_equal(preview->records[t].score.found, full_run->records[t].score.found);
    }

    // A displayed preview is not a finished result: the full run replaces it.
    MethodRuns *slot = &app->run_manager.slots[app_get_method_index(app, plan.method)];
    preview->settings = full_run->settings;
    run_unref(slot->current);
    slot->current = preview;
    assert_null(run_manager_get_finished_run(&app->run_manager, plan.method));
    char text[1 << 15];
    assert_contains(render_screen(app, 120, 40, GLYPHS_BRAILLE, text, sizeof text), "CP-SBL");
    run_commands(app, "goto 40; snr 11");
    assert_false(isnan(get_finished_run(app, "cp-sbl")->records[29].nmse));
    destroy_app(app);
}
