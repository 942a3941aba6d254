// Test fixture that creates a session, waits for its results and renders its screen.
#include "test_support.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/script.h"
#include "dlista/platform/thread_scheduler.h"
#include "dlista/plot/cells.h"
#include "dlista/util/platform.h"

Session *get_session(const AppState *app) { return (Session *)app; } // Session.app is first

// All tests share one scheduler.
static ThreadScheduler *get_shared_scheduler(void)
{
    static ThreadScheduler shared_scheduler;
    Error error;
    assert_true(shared_scheduler.scheduler.start ||
                thread_scheduler_open(&shared_scheduler, &error));
    return &shared_scheduler;
}

void stop_test_threads(void) { thread_scheduler_cancel_all(get_shared_scheduler(), 10); }

AppState *create_app_on_scheduler(Scheduler *scheduler)
{
    Error error;
    Session *session = session_create(view_get_table(), scheduler, &error);
    assert_non_null(session);
    session->timeout_seconds = INFINITY;
    return &session->app;
}

AppState *create_app(void) { return create_app_on_scheduler(&get_shared_scheduler()->scheduler); }

Run *run_plan_to_completion(const RunPlan *plan)
{
    Run *run = run_create(plan);
    task_run(&run->task);
    assert_true(run_is_complete(run));
    return run;
}

// Waits for cancelled runs to end, because the lifetime of an added method may end after this call.
void destroy_app(AppState *app)
{
    const bool has_added_methods = app->settings.experiment.added_methods.count > 0 ||
                                   app->settings.experiment.variant_count > 0;
    session_destroy(get_session(app));
    if (has_added_methods)
        thread_scheduler_cancel_all(get_shared_scheduler(), INFINITY);
}

void wait_for_results(AppState *app)
{
    Error error;
    const PendingCommand *pending = &get_session(app)->pending;
    while (pending->is_waiting && app_wait_for_result(app, pending->result_kind, INFINITY, &error))
        session_update(get_session(app));
    if (!app_wait_for_result(app, RESULT_ALL, INFINITY, &error))
        fail_msg("%s", error.text);
}

const TuningRecommendation *wait_for_recommendation(AppState *app)
{
    Error error;
    assert_true(app_wait_for_result(app, RESULT_RECOMMENDATION, INFINITY, &error));
    return app_get_recommendation(app);
}

void run_commands(AppState *app, const char *commands)
{
    char copy[1024];
    Error error;
    assert_true(STRING_COPY(copy, commands));
    for (char *rest = copy; rest;)
        if (!script_run_line(get_session(app), string_split_item(&rest, ";"), &error))
            fail_msg("%s", error.text);
    wait_for_results(app);
}

void apply_isolating_change(AppState *app, const TuningRecommendation *recommendation)
{
    const ParameterSearch *search = &recommendation->search;
    const SettingChange change = parameter_search_format_change(
        search, &search->candidates[recommendation->isolating_index].point,
        (int)recommendation->cause);
    run_commands(app, short_string_format("%s %s", change.setting->name, change.value.text).text);
}

AppState *create_app_with_commands(const char *commands)
{
    AppState *app = create_app();
    run_commands(app, commands);
    return app;
}

const char *render_screen(const AppState *app, int width, int height, Glyphs glyphs, char *text,
                          size_t size)
{
    DisplayList list = {.width = width, .height = height, .glyphs = glyphs};
    Canvas canvas = {0};
    size_t length = 0;
    view_build_display_list(&list, get_session(app));
    assert_true(canvas_render_list(&canvas, &list));
    for (int y = 0; y < height; y++)
        for (int x = 0; x <= width && length + 5 < size; x++)
            length += (size_t)utf8_encode(x < width ? canvas_get_cell(&canvas, x, y)->code : '\n',
                                          text + length);
    text[length] = '\0';
    canvas_free_cells(&canvas);
    display_list_clear(&list);
    return text;
}
