// Tests of a session on the cooperative scheduler, as in a browser.
#include "../test_support.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/lesson/lesson.h"
#include "dlista/util/cooperative_scheduler.h"
#include <string.h>

// Runs until the queue is empty. Returns the number of wait() calls, each at most one step.
static int run_until_idle(Session *session, CooperativeScheduler *cooperative)
{
    int count = 0;
    for (session_update(session); cooperative->task_count > 0 || session->pending.is_waiting;
         session_update(session), count++)
        cooperative->scheduler.wait(&cooperative->scheduler, 0);
    return count;
}

static const char lesson_text[] =
    "page\nsay One.\npage\nantennas 37\nmeasurements 29\nusers 3\nsubcarriers 2\niterations 13\n"
    "methods dl-ista,p-omp\nmu 0.5x\npin\nmu 1x\nzoom\ngoto 9\nsay It is at {nmse}.\n";

static void assert_screens_equal(AppState *threaded, AppState *single_threaded)
{
    static char expected[1 << 15];
    static char text[1 << 15];
    wait_for_results(threaded);
    assert_string_equal(
        render_screen(single_threaded, 120, 40, GLYPHS_BRAILLE, text, sizeof text),
        render_screen(threaded, 120, 40, GLYPHS_BRAILLE, expected, sizeof expected));
}

TEST(test_cooperative_scheduler_renders_same_screens_as_threads)
{
    static const char *const keys[] = {"PgDn", "Esc", "M", "M", "M", "M", "M", "M",
                                       "M",    "M",   "M", "M", "x", "3", "b"};
    CooperativeScheduler cooperative = cooperative_scheduler_create();
    AppState *apps[] = {create_app(), create_app_on_scheduler(&cooperative.scheduler)};
    Session *single_threaded = get_session(apps[1]);
    Error error;
    int max_step_count = 0;
    single_threaded->timeout_seconds = 0;
    for (int i = 0; i < COUNT_OF(apps); i++) {
        // Presenter mode hides timings and previous runs.
        apps[i]->settings.display.presenter_mode = apps[i]->computes_recommendations = true;
        assert_true(lesson_open_text(get_session(apps[i]), "own", strdup(lesson_text), &error));
    }
    for (int k = 0; k < COUNT_OF(keys); k++) {
        session_handle_key(get_session(apps[0]), keys[k]);
        assert_true(app_wait_for_result(apps[0], RESULT_RECOMMENDATION, INFINITY, &error));
        session_update(get_session(apps[0]));
        session_handle_key(single_threaded, keys[k]);
        assert_int_equal(session_is_busy(single_threaded),
                         k == 0); // the `pin` command blocks until its run ends
        max_step_count = max_int(max_step_count, run_until_idle(single_threaded, &cooperative));
        assert_screens_equal(apps[0], apps[1]);
        if (string_equals(keys[k], "x"))
            assert_contains(single_threaded->message.text, "applied");
    }
    assert_non_null(apps[1]->pins[0].run);
    assert_true(max_step_count > 4 * MAP_CELL_COUNT);
    destroy_app(apps[0]);
    destroy_app(apps[1]);
    cooperative_scheduler_close(&cooperative);
}

TEST(test_cooperative_scheduler_defers_keys_except_page_navigation)
{
    CooperativeScheduler cooperative = cooperative_scheduler_create();
    AppState *app = create_app_on_scheduler(&cooperative.scheduler);
    Session *session = get_session(app);
    Error error;
    session->timeout_seconds = 0;
    assert_true(lesson_open_text(session, "own", strdup(lesson_text), &error));
    session_handle_key(session, "PgDn");
    session_handle_key(session, "PgUp");
    assert_int_equal(session->lesson.page, 0);
    session_handle_key(session, "PgDn");
    session_handle_key(session, "M");
    run_until_idle(session, &cooperative);
    assert_near(app->pins[0].run->plan.schedule.hyperparameters[HYPERPARAMETER_MU].value, 0.5, 0);
    assert_near(app->settings.experiment.schedule.hyperparameters[HYPERPARAMETER_MU].value,
                exp2(0.25), 1e-12);
    destroy_app(app);
    cooperative_scheduler_close(&cooperative);
}
