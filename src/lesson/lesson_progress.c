// Evaluates the caption, expectations and goals of the current lesson page.
#include "dlista/lesson/lesson_progress.h"
#include "dlista/commands/script.h"
#include "dlista/commands/session.h"
#include "dlista/commands/url_state.h"
#include "dlista/lesson/caption_variables.h"

#include <stdlib.h>
#include <string.h>

// Returns true if all conditions are satisfied. Otherwise writes the first false condition and its
// expanded form to `first_false`.
static bool are_conditions_satisfied(const AppState *app, const char *conditions,
                                     char first_false[static CAPTION_SIZE])
{
    for (const char *line = conditions; *line; line = strchr(line, '\n') + 1) {
        char condition[LINE_SIZE];
        char expanded[CAPTION_SIZE / 2];
        bool is_satisfied = false;
        Error unused;
        if (STRING_FORMAT(condition, "%.*s", (int)strcspn(line, "\n"), line) &&
            condition_evaluate(app, condition, &is_satisfied, &unused) && is_satisfied)
            continue;
        caption_expand_variables(app, condition, expanded, sizeof expanded);
        label_format(first_false, CAPTION_SIZE, "%s, which evaluates to %s", condition, expanded);
        return false;
    }
    return true;
}

// Evaluates the caption and expectations on a copy of the state, at the page's stop iteration.
static void evaluate_page(LessonState *lesson, AppState app)
{
    LessonPageProgress *progress = &lesson->progress;
    app_restore_snapshot(&app, &progress->initial_state);
    playback_seek_to_end(&app.playback);
    app.playback.iteration =
        min_int(app.playback.iteration, app_get_playback_config(&app).last_iteration);
    caption_expand_variables(&app, lesson->page_text.caption, progress->caption,
                             sizeof progress->caption);
    app.settings.display.hide_truth = false;
    if (progress->is_evaluated)
        are_conditions_satisfied(&app, lesson->page_text.expects, progress->failed_expectation);
}

static void close_page_app(Session *session)
{
    if (session->page_app)
        app_close(session->page_app);
    free(session->page_app);
    session->page_app = nullptr;
}

// Returns the state that holds the runs for the page's initial settings, or nullptr.
static const AppState *get_page_app(Session *session)
{
    const AppState *app = &session->app;
    const AppSnapshot *initial_state = &session->lesson.progress.initial_state;
    Error unused;
    if (!session->page_app && !session->lesson.progress.is_modified &&
        app->settings.display.view == initial_state->settings.display.view)
        return app;
    if (!session->page_app && (session->page_app = malloc(sizeof *session->page_app))) {
        app_fork(session->page_app, app, app->run_manager.scheduler);
        app_restore_snapshot(session->page_app, initial_state);
        if (!task_is_finished(
                (Task *)app->run_manager.sweep)) { // only the session may cancel the sweep
            task_unref((Task *)session->page_app->run_manager.sweep);
            session->page_app->run_manager.sweep = nullptr;
        }
        session->page_app->computes_recommendations = false;
    }
    return session->page_app && app_update(session->page_app, &unused) ? session->page_app
                                                                       : nullptr;
}

static void record_solution(LessonPageProgress *progress, const AppState *app)
{
    AppState settings_only = *app;
    char *fragment = nullptr;
    size_t fragment_size = 0;
    FILE *stream = open_memstream(&fragment, &fragment_size);
    app_restore_snapshot(&settings_only, &progress->initial_state);
    settings_only.settings.experiment = app->settings.experiment;
    settings_only.playback.playing = true;
    if (stream) {
        url_state_write_fragment(stream, &settings_only, &progress->initial_state);
        if (fclose(stream) == 0)
            LABEL_COPY(progress->solution, fragment);
    }
    free(fragment);
    progress->is_solved = true;
}

void lesson_progress_begin(Session *session)
{
    if (session->lesson.text && !session->lesson.progress.is_started && !session_is_busy(session))
        session->lesson.progress = (LessonPageProgress){
            .is_started = true, .initial_state = app_get_snapshot(&session->app)};
}

void lesson_progress_update(Session *session)
{
    const AppState *app = &session->app;
    LessonState *lesson = &session->lesson;
    LessonPageProgress *progress = &lesson->progress;
    char unmet[CAPTION_SIZE];
    lesson_progress_begin(session);
    if (!progress->is_started)
        return;
    const Focus *initial_focus = &progress->initial_state.focus;
    progress->is_modified = !experiment_equals(&app->settings.experiment,
                                               &progress->initial_state.settings.experiment) ||
                            app->focus.plane != initial_focus->plane ||
                            app->focus.user != initial_focus->user ||
                            app->focus.path != initial_focus->path;
    const AppState *source = progress->is_evaluated ? nullptr : get_page_app(session);
    if (source) {
        progress->is_evaluated = app_has_result(source, RESULT_ALL);
        if (progress->is_evaluated || progress->is_modified)
            evaluate_page(lesson, *source);
    }
    if (progress->is_evaluated)
        close_page_app(session);
    if (lesson->page_text.goals[0] && !lesson->is_exploring && !progress->is_solved &&
        app_has_result(app, RESULT_ALL) &&
        are_conditions_satisfied(app, lesson->page_text.goals, unmet))
        record_solution(progress, app);
}

void lesson_progress_end(Session *session)
{
    close_page_app(session);
    session->lesson.progress = (LessonPageProgress){0};
}

bool lesson_progress_format_caption(const Session *session, char *text, size_t size)
{
    const LessonState *lesson = &session->lesson;
    const bool uses_cached_caption = lesson->page_text.caption[0] && lesson->progress.is_modified;
    if (uses_cached_caption)
        label_copy(text, size, lesson->progress.caption);
    else
        caption_expand_variables(&session->app,
                                 lesson->page_text.caption[0]
                                     ? lesson->page_text.caption
                                     : session->app.settings.display.caption,
                                 text, size);
    return !uses_cached_caption;
}

[[nodiscard]] static bool wait_for_page_results(Session *session, Error *error)
{
    lesson_progress_begin(session);
    playback_seek_to_end(&session->app.playback);
    const bool succeeded = app_wait_for_result(&session->app, RESULT_ALL, INFINITY, error);
    lesson_progress_update(session);
    return succeeded;
}

bool lesson_progress_check(Session *session, Error *error)
{
    const LessonPageProgress *progress = &session->lesson.progress;
    LessonPageText page_text = session->lesson.page_text;
    char unmet[CAPTION_SIZE];
    if (!wait_for_page_results(session, error))
        return false;
    if (progress->failed_expectation[0])
        return FAIL(error, "'expect' is false: %s", progress->failed_expectation);
    if (page_text.goals[0] && are_conditions_satisfied(&session->app, page_text.goals, unmet))
        return FAIL(error, "'goal' is already satisfied before 'answer' runs");
    bool answered = true;
    session->script.read_only = true;
    for (char *rest = page_text.answers; answered && rest;)
        answered = script_run_line(session, string_split_item(&rest, ";\n"), error) ||
                   FAIL_WITHIN(error, "answer");
    session->script.read_only = false;
    return answered && wait_for_page_results(session, error) &&
           (are_conditions_satisfied(&session->app, page_text.goals, unmet) ||
            FAIL(error, "'goal' is false after 'answer' runs: %s", unmet));
}
