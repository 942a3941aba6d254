// Exports a figure in a background task while the interactive session continues.
#include "export_job.h"

#include "dlista/commands/session.h"
#include "dlista/util/cooperative_scheduler.h"
#include "dlista/util/platform.h"
#include <stdlib.h>

static const double cancel_timeout_seconds = 5;

typedef struct {
    ExportJob job;                  // operates on a fork of the session
    CooperativeScheduler scheduler; // computes results missing from the fork
    Progress progress;
    atomic_int percent;
    bool rejected_concurrent_export;
    char path[PATH_SIZE];
} BackgroundExport;

static void record_progress(Progress *progress, int done, int total, const char *units)
{
    (void)units;
    BackgroundExport *export =
        (BackgroundExport *)((char *)progress - offsetof(BackgroundExport, progress));
    export->percent = 100 * done / total;
    task_notify_progress(&export->job.task);
}

static void destroy_export(Task *task)
{
    BackgroundExport *export = (BackgroundExport *)task;
    session_destroy(export->job.session);
    cooperative_scheduler_close(&export->scheduler);
    free(export);
}

bool figure_start_export(Session *session, const char *path, Error *error)
{
    static const TaskOps ops = {export_job_start_sequence, export_job_run_step, export_job_free,
                                destroy_export};
    if (!figure_check_path(path, &session->app.file_registry, error))
        return false;
    if (session->script.depth > 0)
        return figure_write_files(session, (ExportRequest){.path = path}, error);
    if (session->export_slot.task) {
        BackgroundExport *active_export = (BackgroundExport *)session->export_slot.task;
        active_export->rejected_concurrent_export = true;
        return FAIL(error, "cannot export %s: the export of %s is in progress", path,
                    active_export->path);
    }
    BackgroundExport *export = malloc(sizeof *export);
    Session *fork = export ? session_fork(session, &export->scheduler.scheduler) : nullptr;
    if (!fork) {
        free(export);
        return FAIL_MEMORY(error);
    }
    *export = (BackgroundExport){.scheduler = cooperative_scheduler_create(),
                                 .progress = {record_progress}};
    LABEL_COPY(export->path, path);
    fork->app.settings.command_line.iteration = -1;
    const ExportRequest request = {.path = export->path, .progress = &export->progress};
    const bool opened = export_job_init(&export->job, fork, request, &ops, error);
    if (opened) {
        task_slot_assign(&session->export_slot, &export->job.task,
                         session->app.run_manager.scheduler);
        message_set_info(&session->message, "writing %s…", path);
    }
    task_unref(&export->job.task);
    return opened;
}

static void wait_for_export(const Session *session, double seconds)
{
    Scheduler *scheduler = session->app.run_manager.scheduler;
    const double deadline = clock_get_seconds() + seconds;
    while (!session->export_slot.task->ended && clock_get_seconds() < deadline)
        scheduler->wait(scheduler, deadline - clock_get_seconds());
}

bool figure_poll_export(Session *session, bool wait)
{
    const BackgroundExport *export = (BackgroundExport *)session->export_slot.task;
    Message *message = &session->message;
    if (!export)
        return true;
    wait_for_export(session, wait ? INFINITY : 0);
    if (!export->job.task.finished) {
        if (export->percent > 0 &&
            string_starts_with(message->text, "writing ")) // do not overwrite a newer message
            message_set_info(message, "writing %s… %d%%", export->path, (int)export->percent);
        return true;
    }
    const bool written = export->job.failure.kind == ERROR_NONE;
    if (written)
        message_set_info(message, "wrote %s%s%s", export->path,
                         export->job.animation == ANIMATION_REPLAY ? " as a replay" : "",
                         export->rejected_concurrent_export ? "; a concurrent export was rejected"
                                                            : "");
    else
        message_set_error(message, &export->job.failure);
    task_slot_cancel(&session->export_slot);
    return written;
}

void figure_cancel_export(Session *session)
{
    if (!session->export_slot.task)
        return;
    session->export_slot.task->cancelled = true;
    wait_for_export(session, cancel_timeout_seconds);
}
