// Waits for the results of one frame sequence, then renders and encodes its frames.
#include "dlista/commands/session.h"
#include "dlista/lesson/caption_variables.h"
#include "dlista/view/view.h"

#include "dlista/lesson/lesson_progress.h"
#include "dlista/util/platform.h"
#include "export_job.h"
#include <stdlib.h>

constexpr int MAX_FILES = 10001;
static const double step_timeout_seconds = 0.05; // maximum wait per task step

bool display_list_fits_all_panes(const DisplayList *list)
{
    return display_list_get_profile(list)->has_pane_tabs ||
           (list->width >= MIN_SCREEN_WIDTH && list->height >= MIN_SCREEN_HEIGHT);
}

void export_report_progress(Progress *progress, int done, int total, const char *units)
{
    if (progress && total > 1)
        progress->report(progress, done, total, units);
}

// The memory stream may still reallocate its buffer, so only the size is stored here.
bool export_job_end_file(ExportJob *job, int iteration)
{
    OutputFile *files = realloc(job->files, (size_t)(job->file_count + 1) * sizeof *files);
    job->files = files ? files : job->files;
    if (!files || fflush(job->target.stream) != 0 || ferror(job->target.stream))
        return FAIL_MEMORY(&job->failure);
    OutputFile *file = &files[job->file_count++];
    file->bytes = (ByteBuffer){.size = job->buffer.size - job->assigned_size};
    job->assigned_size = job->buffer.size;
    figure_format_path(job->request.path, iteration, file->path, sizeof file->path);
    return true;
}

static bool encode_frame(ExportJob *job, DisplayList *list, int index)
{
    const Session *frame_session = job->frame_session;
    const LessonState *lesson = &frame_session->lesson;
    AppState *app = &job->frame_session->app;
    char caption[2 * LINE_SIZE];
    char exercise[2 * LINE_SIZE];
    app->settings.display.maximises_focused_pane =
        job->session->app.settings.display.maximises_focused_pane ||
        !display_list_fits_all_panes(list);
    app->playback = job->timings[index].playback;
    lesson_progress_format_caption(frame_session, caption, sizeof caption);
    caption_expand_variables(app, lesson->page_text.exercise, exercise, sizeof exercise);
    view_build_display_list(list, frame_session);
    const Frame frame = {frame_session,
                         list,
                         &job->sequence,
                         index,
                         playback_get_position(&app->playback),
                         job->timings[index].seconds,
                         caption,
                         exercise};
    const bool added = job->encoder->add_frame(job->encoder, &frame, &job->failure);
    display_list_clear(list);
    return added &&
           (job->animation != ANIMATION_FILES || export_job_end_file(job, app->playback.iteration));
}

static bool schedule_frames(ExportJob *job)
{
    lesson_progress_update(job->session);
    job->frame_count = frame_schedule_compute(job->session, job->animation, nullptr);
    if (job->frame_count > MAX_FILES)
        return FAIL_USAGE(&job->failure, "--figure would write %d files; specify --at %d or less",
                          job->frame_count, MAX_FILES - 1);
    job->timings = calloc((size_t)job->frame_count, sizeof *job->timings);
    job->frame_session = session_copy_shallow(job->session);
    if (!job->timings || !job->frame_session)
        return FAIL_MEMORY(&job->failure);
    job->frame_session->message = (Message){0};
    frame_schedule_compute(job->session, job->animation, job->timings);
    return true;
}

static void report_computation_progress(const ExportJob *job)
{
    const AppState *app = &job->session->app;
    const MethodList methods = app_get_methods(app);
    const Sweep *sweep = app->run_manager.sweep;
    int done = 1; // scene generation counts as one step
    int total = 2;
    if (job->request.scope != SCOPE_VIEW || job->sequence.setting[0] ||
        clock_get_seconds() < job->start_time + 1)
        return;
    for (int i = 0; i < methods.count; i++) {
        const Run *run = app_get_run(app, methods.items[i]);
        done += run && !run->task.finished ? run->record_count : 0;
        total += run && !run->task.finished ? run->max_steps + 1 : 0;
    }
    if (sweep && sweep->completed_count < sweep->scene_count)
        export_report_progress(job->request.progress, sweep->completed_count, sweep->scene_count,
                               "scenes");
    else
        export_report_progress(job->request.progress, done, total, "steps");
}

static bool wait_for_job_results(ExportJob *job)
{
    AppState *app = &job->session->app;
    const bool shows_recommendation = display_list_get_profile(&job->layouts[0])->has_annotations &&
                                      !app_get_view(app)->needs_sweep;
    if (job->request.skip_wait)
        return schedule_frames(job);
    if (!app_wait_for_result(app, RESULT_ALL, step_timeout_seconds, &job->failure) ||
        !app_check_results(app, &job->failure))
        return false;
    report_computation_progress(job);
    if (app_has_result(app, RESULT_ALL) && shows_recommendation &&
        !app_wait_for_result(app, RESULT_RECOMMENDATION, step_timeout_seconds, &job->failure))
        return false;
    return !app_has_result(app, RESULT_ALL) ||
           (shows_recommendation && !app_has_result(app, RESULT_RECOMMENDATION)) ||
           schedule_frames(job);
}

bool export_job_run_step(Task *task, int thread_index)
{
    (void)thread_index;
    ExportJob *job = (ExportJob *)task;
    if (!job->frame_session)
        return wait_for_job_results(job);
    const int total = job->layout_count * job->frame_count;
    if (!encode_frame(job, &job->layouts[job->rendered_count / job->frame_count],
                      job->rendered_count % job->frame_count))
        return false;
    job->rendered_count++;
    if (job->frame_count > 1 && !job->sequence.setting[0] && job->request.scope == SCOPE_VIEW)
        export_report_progress(job->request.progress, job->rendered_count, total, "frames");
    return job->rendered_count < total;
}

void export_job_end_sequence(ExportJob *job)
{
    free(job->frame_session);
    free(job->timings);
    job->frame_session = nullptr;
    job->timings = nullptr;
    job->rendered_count = 0;
}
