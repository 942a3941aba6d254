// Captions, expectations and goals of a lesson page.
#include "../test_support.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/lesson/caption_variables.h"
#include "dlista/lesson/lesson.h"
#include "dlista/lesson/lesson_progress.h"
#include "dlista/util/cooperative_scheduler.h"

#include <string.h>

static void open_page(AppState *app, const char *page)
{
    char text[1024];
    Error error;
    LABEL_FORMAT(text, "format 4; " DISTINCT_SIZES_SCENE "methods dl-ista; page; last; %s", page);
    for (char *position = strchr(text, ';'); position; position = strchr(position, ';'))
        *position = '\n';
    if (!lesson_open_text(get_session(app), "own", strdup(text), &error))
        fail_msg("%s", error.text);
}

static void run_pending_tasks(AppState *app, CooperativeScheduler *scheduler)
{
    for (session_update(get_session(app)); scheduler->task_count > 0;
         session_update(get_session(app)))
        scheduler->scheduler.wait(&scheduler->scheduler, 1);
}

TEST(test_lesson_progress_caption_keeps_initial_values_after_a_key_press)
{
    char captions[2][200];
    for (int early = 0; early < 2; early++) {
        CooperativeScheduler scheduler = cooperative_scheduler_create();
        AppState *app = create_app_on_scheduler(&scheduler.scheduler);
        char now[200];
        open_page(app, "say At {snr} and {alpha} it ends at {nmse}.");
        if (!early) {
            run_pending_tasks(app, &scheduler);
            assert_true(
                lesson_progress_format_caption(get_session(app), captions[0], sizeof captions[0]));
        }
        session_handle_key(get_session(app), "S");
        run_pending_tasks(app, &scheduler);
        assert_false(
            lesson_progress_format_caption(get_session(app), captions[1], sizeof captions[1]));
        assert_string_equal(captions[1], captions[0]);
        assert_true(string_starts_with(captions[1], "At 10 dB") &&
                    get_caption_variable(app, "snr") == 11);
        session_handle_key(get_session(app), "Backspace");
        run_pending_tasks(app, &scheduler);
        assert_true(lesson_progress_format_caption(get_session(app), now, sizeof now));
        destroy_app(app);
        cooperative_scheduler_close(&scheduler);
    }
}

TEST(test_lesson_progress_evaluates_goals_and_reports_false_expectations)
{
    CooperativeScheduler scheduler = cooperative_scheduler_create();
    AppState *app = create_app_on_scheduler(&scheduler.scheduler);
    const LessonPageProgress *progress = &get_session(app)->lesson.progress;
    open_page(app, "say Hm.; expect {users} > 3; try Go.; goal {diverged end} == 0; goal {mu} > "
                   "0.05; answer mu 1.7x");
    run_pending_tasks(app, &scheduler);
    assert_on_screen(app, GLYPHS_BRAILLE, "which evaluates to 3 > 3");
    session_run_command(get_session(app),
                        "mu 90x"); // while the run that did not diverge is still shown
    run_pending_tasks(app, &scheduler);
    assert_true(!progress->is_solved && is_on_screen(app, "Task: Go."));
    assert_false(is_on_screen(app, "1.7"));
    session_run_command(get_session(app), "mu 0.051");
    run_pending_tasks(app, &scheduler);
    assert_true(progress->is_solved && is_on_screen(app, "✓ Done: Go."));
    assert_string_equal(progress->solution, "mu=0.051");
    destroy_app(app);
    cooperative_scheduler_close(&scheduler);
}

TEST(test_condition_compares_variables_without_units)
{
    static const char *const true_conditions[] = {"{users} == 3",
                                                  "{users}=3",
                                                  "{paths}>={users}+1",
                                                  "{paths} <= 4 ",
                                                  "{pilots} != {users} * 2",
                                                  "{snr} - 11 < -0.5",
                                                  "1e1 > {paths}"};
    static const char *const false_conditions[] = {"{users} > 3",      "{users} < 3",
                                                   "{users} != 3",     "{paths} > {users} + 1",
                                                   "{nmse ista} != 0", "{nmse ista} < 0"};
    static const char *const invalid_conditions[] = {"{colour} < 3", "{users} 3", "{users} <> 3",
                                                     "{users < 3",   "3 < 4",     "{snr} < 20 dB",
                                                     "{users} <",    ""};
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
    Error error;
    bool is_satisfied = false;
    for (int i = 0; i < COUNT_OF(true_conditions); i++)
        assert_true(condition_evaluate(app, true_conditions[i], &is_satisfied, &error) &&
                    is_satisfied);
    for (int i = 0; i < COUNT_OF(false_conditions); i++)
        assert_true(condition_evaluate(app, false_conditions[i], &is_satisfied, &error) &&
                    !is_satisfied);
    for (int i = 0; i < COUNT_OF(invalid_conditions); i++)
        assert_false(condition_evaluate(app, invalid_conditions[i], &is_satisfied, &error));
    destroy_app(app);
}

TEST(test_lesson_progress_evaluates_a_long_condition_in_full)
{
    char page[400];
    Error error;
    AppState *app = create_app();
    LABEL_FORMAT(page, "expect {users} ==%200s", "3");
    open_page(app, page);
    if (!lesson_progress_check(get_session(app), &error))
        fail_msg("%s", error.text);
    destroy_app(app);
}

TEST(test_lesson_rejects_overlong_page_text_and_paths)
{
    static const struct {
        const char *line_start;
        int padding;
        const char *expected;
    } cases[] = {
        {"say a", 2047, "text is longer than 2047 bytes"},
        {"try a", 511, "'try' text is longer than 511 bytes"},
        {"answer snr", 508, "'answer' lines are longer than 511 bytes"},
        {"goal {snr} <", 504, "'goal' lines are longer than 511 bytes"},
        {"expect {snr} <", 2100, "the limit is 2000"},
    };
    char text[2 * LINE_SIZE];
    Error error;
    AppState *app = create_app();
    for (int i = 0; i < COUNT_OF(cases); i++) {
        LABEL_FORMAT(text, "page\n%s%*s", cases[i].line_start, cases[i].padding, "3");
        assert_false(lesson_open_text(get_session(app), "long", strdup(text), &error));
        assert_contains(error.text, cases[i].expected);
    }
    LABEL_FORMAT(text, "%*s", PATH_SIZE, "a");
    assert_false(lesson_open_text(get_session(app), text, strdup("page"), &error));
    assert_contains(error.text, "the lesson's path is longer than 1023 bytes");
    destroy_app(app);
}
