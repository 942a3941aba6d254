// Undo, coalescing and the depth limit.
#include "../test_support.h"

static double get_mu_multiple(const AppState *app)
{
    return app->settings.experiment.schedule.hyperparameters[HYPERPARAMETER_MU].value;
}

TEST(test_undo_stack_reverts_changes_and_coalesces_key_repeat)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista,ista");
    UndoStack *stack = &get_session(app)->undo_stack;
    press_key(app, "R");
    for (int i = 0; i < 4; i++) {
        stack->changed_at = INFINITY; // coalesce regardless of elapsed time
        press_key(app, "M");
    }
    stack->changed_at = -INFINITY;
    press_key(app, "M");
    press_key(app, "2"); // a view change adds no undo entry
    press_key(app, "c");
    assert_ptr_not_equal(app_get_methods(app).items[0], find_built_in_method("dl-ista"));

    press_key(app, "Backspace");
    assert_ptr_equal(app_get_methods(app).items[0], find_built_in_method("dl-ista"));
    assert_near(get_mu_multiple(app), exp2(1.25), 1e-12);
    press_key(app, "Backspace");
    assert_near(get_mu_multiple(app), 2, 1e-12);
    press_key(app, "Backspace");
    assert_near(get_mu_multiple(app), 1, 0);
    assert_int_equal(app->settings.experiment.scene.seed, 2);
    press_key(app, "Backspace");
    assert_int_equal(app->settings.experiment.scene.seed, 1);
    press_key(app, "Backspace");
    assert_on_screen(app, GLYPHS_BRAILLE, "nothing to undo");
    assert_int_equal(app->settings.experiment.scene.antenna_count, 37);
    destroy_app(app);
}

TEST(test_undo_stack_coalesces_a_drag_and_limits_depth)
{
    static Experiment before;
    static Experiment current;
    UndoStack stack = {0};
    for (int i = 1; i <= 137; i++, before = current) {
        current.scene.snr = i;
        stack.changed_at = i > 130 ? INFINITY : -INFINITY;
        undo_stack_record_change(&stack, &before, &current,
                                 short_string_format("snr %d", i % 2 ? i : -i).text);
    }
    assert_string_equal(undo_stack_revert_change(&stack, &current).text, "snr");
    assert_near(current.scene.snr, 129, 0);
    while (undo_stack_revert_change(&stack, &current).text[0])
        continue;
    assert_near(current.scene.snr, 30, 0);
}
