// Session lifetime, accessors and messages.
#include "dlista/commands/session.h"
#include "dlista/lesson/lesson_progress.h"

#include <stdarg.h>
#include <stdlib.h>

Session *session_create(ViewTable views, Scheduler *scheduler, Error *error)
{
    Session *session = calloc(1, sizeof *session);

    if (session ? app_init(&session->app, views, scheduler, error) : FAIL_MEMORY(error))
        return session;
    free(session);
    return nullptr;
}

Session *session_fork(const Session *session, Scheduler *scheduler)
{
    Session *fork = calloc(1, sizeof *fork);
    if (fork) {
        app_fork(&fork->app, &session->app, scheduler);
        fork->lesson = session->lesson;
        fork->lesson.text = nullptr;
    }
    return fork;
}

void session_discard_scripts(Session *session)
{
    for (int depth = 0; depth < MAX_SCRIPT_DEPTH; depth++) {
        free(session->script.scripts[depth]);
        session->script.scripts[depth] = nullptr;
    }
    session->pending = (PendingCommand){0};
}

// A shallow copy is safe because drawing reads only the runs, never the task slots.
Session *session_copy_shallow(const Session *session)
{
    Session *copy = malloc(sizeof *copy);
    if (copy)
        *copy = *session;
    return copy;
}

void session_destroy(Session *session)
{
    if (!session)
        return;
    task_slot_cancel(&session->export_slot);
    session_discard_scripts(session);
    undo_stack_clear(&session->undo_stack);
    lesson_progress_end(session);
    app_close(&session->app);
    free(session->lesson.text);
    free(session);
}

void message_set_info(Message *message, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)string_vformat(message->text, sizeof message->text, format, arguments);
    va_end(arguments);
    message->is_error = false;
}

void message_set_error(Message *message, const Error *error)
{
    LABEL_COPY(message->text, error->text);
    message->is_error = true;
}

void session_describe_files(Session *session)
{
    RunManager *manager = &session->app.run_manager;
    char description[sizeof session->message.text];
    source_describe_input(&manager->source, description, sizeof description);
    if (description[0])
        message_set_info(&session->message, "%s", description);
    manager->has_loaded_file = false;
}

const AppState *session_get_app(const Session *session) { return &session->app; }

const LessonState *session_get_lesson(const Session *session) { return &session->lesson; }

const Overlay *session_get_overlay(const Session *session) { return &session->overlay; }

const Message *session_get_message(const Session *session) { return &session->message; }
