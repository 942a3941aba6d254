// dlista and dlista tour: the terminal interface, or an export with --figure.
#include "cli.h"

#include "dlista/commands/commands.h"
#include "dlista/export/figure.h"
#include "dlista/lesson/lesson.h"
#include "dlista/lesson/lesson_progress.h"
#include "dlista/tui/tui.h"

#include <unistd.h>

static bool write_requested_output(Invocation *invocation)
{
    AppState *app = invocation->app;
    return !app->settings.command_line.output[0] ||
           (source_apply_settings(&app->run_manager.source, &app->settings.experiment.scene,
                                  &invocation->error) &&
            run_methods(invocation, TABLE_NONE));
}

static bool run_terminal_interface(Invocation *invocation)
{
    AppState *app = invocation->app;
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return FAIL_USAGE(&invocation->error,
                          "the visualizer requires a terminal; dlista run prints CSV, "
                          "and --figure FILE writes a figure");
    session_describe_files(invocation->session);
    LABEL_APPEND(invocation->session->message.text, "%s%s",
                 invocation->session->message.text[0] && invocation->warnings[0] ? "; " : "",
                 invocation->warnings);
    app->computes_recommendations = app->is_interactive = true;
    for (int i = 0; i < invocation->external_method_count; i++)
        invocation->external_methods[i].process_pool.interactive = true;
    if (app->settings.command_line.iteration >= 0)
        playback_seek(&app->playback, app->settings.command_line.iteration);
    app->playback.playing &=
        !app->settings.command_line.paused && app->settings.command_line.iteration < 0;
    if (!tui_run_event_loop(invocation->session, &invocation->threads.wakeup_pipe,
                            &invocation->exit_signal, &invocation->error))
        return false;
    if (invocation->exit_signal)
        figure_cancel_export(invocation->session);
    if (invocation->exit_signal || !invocation->session->export_slot.task)
        return true;
    log_message("waiting for the figure export to finish");
    return figure_poll_export(invocation->session, true) ||
           FAIL(&invocation->error, "%s", invocation->session->message.text);
}

bool cli_run_visualizer(Invocation *invocation)
{
    if (!load_scene(invocation) ||
        !(invocation->app->settings.command_line.figure[0]
              ? check_methods(invocation) && write_requested_figure(invocation)
              : run_terminal_interface(invocation)))
        return false;
    return invocation->exit_signal || write_requested_output(invocation);
}

static bool check_lessons(Invocation *invocation, bool checks_sequence)
{
    Session *session = invocation->session;
    const LessonState *lesson = &session->lesson;
    int page_count = 0;
    int failure_count = 0;
    for (bool last = false; !last; page_count++) {
        Error error;
        const bool text_is_valid = lesson_check_page_text(session, &error);
        if (!text_is_valid)
            log_message("%s, page %d: %s", lesson->name, lesson->page + 1, error.text);
        const bool conditions_pass = lesson_progress_check(session, &error);
        if (!conditions_pass)
            log_message("%s, page %d: %s", lesson->name, lesson->page + 1, error.text);
        failure_count += !text_is_valid || !conditions_pass;
        last = lesson->page + 1 == lesson->page_count &&
               (!checks_sequence || lesson->index + 1 == lesson_count_sequence_lessons(lesson));
        if (!last && !lesson_change_page(session, 1, &invocation->error))
            return false;
    }
    if (failure_count == 0)
        log_message("the expectations and goals of %d page%s pass", page_count,
                    page_count == 1 ? "" : "s");
    return failure_count == 0 ||
           FAIL(&invocation->error, "%d of %d pages fail", failure_count, page_count);
}

// --output is written first, because a multi-page export leaves the lesson at its last page.
bool cli_run_lessons(Invocation *invocation)
{
    AppState *app = invocation->app;
    const LessonState *lesson = &invocation->session->lesson;
    const int page = app->settings.command_line.page;
    const char *name = invocation->operand_count ? invocation->operands[0] : "";
    if (app->settings.command_line.check &&
        (page > 0 || app->settings.command_line.figure[0] || app->settings.command_line.output[0]))
        return FAIL_USAGE(&invocation->error,
                          "--check cannot be combined with --page, --figure or --output");
    if (!lesson_open(invocation->session, name, &invocation->error))
        return false;
    if (app->settings.command_line.check)
        return check_flags(invocation) && check_lessons(invocation, lesson_is_sequence_name(name));
    if (get_export_scope(invocation) != SCOPE_VIEW)
        return load_scene(invocation) && write_requested_output(invocation) &&
               write_requested_figure(invocation);
    if (page > lesson->page_count)
        return FAIL_USAGE(&invocation->error, "--page must be from 1 to %d for this lesson, not %d",
                          lesson->page_count, page);
    if (page == 0 && lesson->page_count > 1 && app->settings.command_line.figure[0])
        log_message("using page 1 of %d; --page selects another page, and a .pdf or .html figure "
                    "contains all pages",
                    lesson->page_count);
    return (page <= 1 || lesson_go_to_page(invocation->session, page - 1, &invocation->error)) &&
           (!app->settings.command_line.pane[0] ||
            command_run_line(invocation->session,
                             short_string_format("pane %s", app->settings.command_line.pane).text,
                             &invocation->error)) &&
           cli_run_visualizer(invocation);
}
