// Selects a figure's size, and the lesson pages and runs that it contains.

#include "dlista/commands/session.h"
#include "dlista/experiment/sweep_points.h"
#include "dlista/lesson/lesson.h"
#include "dlista/view/pane.h"

#include "dlista/commands/url_state.h"
#include "dlista/lesson/lesson_progress.h"
#include "dlista/resources/resource.h"
#include "dlista/util/platform.h"
#include "export_job.h"
#include "formats/formats.h"
#include <stdlib.h>
#include <string.h>

constexpr int MIN_FIGURE_COLUMNS = 28;
constexpr int MIN_FIGURE_ROWS = 9;
constexpr int MAX_FIGURE_CELLS = 1000;
constexpr int HANDOUT_COLUMNS = 140;

// Journal style uses single-column width for one pane and double-column width for several panes. A
// handout is A4.
static FigureSize get_default_size(const AppState *app, const ExportFormat *format)
{
    const bool single_pane = app->settings.display.maximises_focused_pane
                                 ? !view_get_primary_pane(app)->draw_panels
                                 : app_get_panes(app).count == 1;
    return format->animation != ANIMATION_NONE   ? (FigureSize){1600, 900, false}
           : export_format_is_multi_page(format) ? (FigureSize){842, 595, true}
           : !app->theme.journal_style           ? (FigureSize){1600, 900, false}
           : single_pane                         ? (FigureSize){3.5 * 72, 2.5 * 72, true}
                                                 : (FigureSize){7.16 * 72, 4.5 * 72, true};
}

static ExportTarget create_target(const AppState *app, const ExportFormat *format)
{
    const Settings *settings = &app->settings;
    const FigureSize size =
        settings->display.size.width > 0 ? settings->display.size : get_default_size(app, format);
    ExportTarget target =
        export_target_create(format, (Point){size.width, size.height}, size.physical,
                             settings->display.font_size, &app->theme);
    if (export_format_is_multi_page(format) && format->animation == ANIMATION_NONE &&
        settings->display.font_size <= 0)
        target.font_size = FONT_TO_CELL * fmin(size.width, 1.5 * size.height) / HANDOUT_COLUMNS;
    if (settings->display.presenter_mode && settings->display.font_size <= 0 && !size.physical &&
        !export_format_is_multi_page(format))
        target.font_size = FONT_TO_CELL * fmin(size.width / 84, size.height / 54);
    return target;
}

// Without --size or --font-size, a replay has one layout for a projector and two for a phone.
static void select_layouts(ExportJob *job)
{
    const Settings *settings = &job->session->app.settings;
    job->layouts[job->layout_count++] = export_target_make_display_list(&job->target);
    if (job->animation == ANIMATION_REPLAY)
        job->layouts[0].profile_id = PROFILE_REPLAY;
    if (job->animation != ANIMATION_REPLAY || settings->display.size.width > 0 ||
        settings->display.font_size > 0)
        return;
    job->layouts[0] = (DisplayList){.width = 126, .height = 32, .profile_id = PROFILE_REPLAY};
    job->layouts[job->layout_count++] =
        (DisplayList){.width = 48, .height = 26, .profile_id = PROFILE_PHONE};
    job->layouts[job->layout_count++] =
        (DisplayList){.width = 68, .height = 15, .profile_id = PROFILE_PHONE};
}

[[nodiscard]] static bool check_grid_size(const DisplayList *list, Error *error)
{
    return (list->width >= MIN_FIGURE_COLUMNS && list->height >= MIN_FIGURE_ROWS &&
            max_int(list->width, list->height) <= MAX_FIGURE_CELLS) ||
           FAIL_USAGE(
               error,
               "--size and --font-size result in %d characters by %d lines; the valid range is "
               "%d by %d to %d by %d",
               list->width, list->height, MIN_FIGURE_COLUMNS, MIN_FIGURE_ROWS, MAX_FIGURE_CELLS,
               MAX_FIGURE_CELLS);
}

[[nodiscard]] static const ExportFormat *get_requested_format(ExportRequest request, Error *error)
{
    const ExportFormat *format = export_find_format(request.path, error);
    return format && request.scope != SCOPE_VIEW ? format->multi_page : format;
}

bool figure_fits_all_panes(const AppState *app, ExportRequest request)
{
    Error unused;
    const ExportFormat *format = get_requested_format(request, &unused);
    if (!format || format == &format_html || app->settings.display.maximises_focused_pane ||
        app_get_panes(app).count == 1)
        return true;
    const ExportTarget target = create_target(app, format);
    const DisplayList list = export_target_make_display_list(&target);
    return display_list_fits_all_panes(&list);
}

bool figure_has_multiple_runs(const Session *session, const char *path)
{
    const Settings *settings = &session->app.settings;
    return figure_get_animation_kind(path) == ANIMATION_REPLAY &&
           !app_get_view(&session->app)->needs_sweep && !session->lesson.text &&
           (settings->experiment.sweep_variable != VARY_NONE ||
            settings->experiment.values.count > 0);
}

bool figure_can_embed_wasm(const Session *session, ExportRequest request, Error *reason)
{
    const AppState *app = &session->app;
    const InputFileRegistry *file_registry = &app->file_registry;
    const char *lesson_text = session->lesson.text;
    if (app->settings.command_line.replay)
        return FAIL(reason, "--replay is set");
    if (!embedded_file_get_text(embedded_web_files, "program.base64")[0])
        return FAIL(reason, "dlista was built without a WebAssembly compiler");
    if (request.skip_wait)
        return FAIL(reason, "the figure shows precomputed results");
    if (app->settings.experiment.added_methods.count > 0)
        return FAIL(reason, "--own adds an external estimator");
    if (lesson_text &&
        (file_registry_has_kind(file_registry, FILE_INPUT) ||
         file_registry_has_kind(file_registry, FILE_POSITIONS) ||
         file_registry_has_kind(file_registry, FILE_SCRIPT) ||
         (file_registry_has_kind(file_registry, FILE_THEME) && strstr(lesson_text, "\ntheme"))))
        return FAIL(reason, "the lesson reads files");
    bool within_limits = check_web_limits(
        &app->settings.experiment,
        app_get_view(app)->needs_sweep || figure_has_multiple_runs(session, request.path), reason);
    for (const PinnedRun *pin = app->pins; within_limits && pin < app->pins + MAX_PINS && pin->run;
         pin++)
        within_limits = check_web_limits(&pin->experiment, false, reason);
    return within_limits;
}

static FrameSequence describe_sequence(const Session *session, int page_index)
{
    const LessonState *lesson = &session->lesson;
    FrameSequence sequence = {.page_index = page_index,
                              .autoplay = !lesson->text || session->app.playback.playing};
    if (lesson->page_count == 0)
        return sequence;
    sequence.page_number = lesson->page + 1;
    sequence.page_count = lesson->page_count;
    LABEL_COPY(sequence.lesson_title, lesson->title);
    LABEL_COPY(sequence.command, "dlista tour ");
    label_append_shell_quoted(sequence.command, sizeof sequence.command,
                              path_get_base_name(lesson->name));
    LABEL_APPEND(sequence.command, " --page %d", sequence.page_number);
    return sequence;
}

// Copies --vary and --values from the sweep defaults, but keeps the session's methods and iteration
// count. Validates every value, so that an invalid value fails before any computation.
[[nodiscard]] static bool resolve_vary_values(Experiment *varied, Error *error)
{
    Experiment candidate = sweep_apply_defaults(varied);
    varied->sweep_variable = candidate.sweep_variable;
    varied->values = candidate.values;
    bool valid = sweep_get_point_experiment(varied, 0, &candidate, error);
    for (int i = 1; valid && i < varied->values.count; i++)
        valid = sweep_get_point_experiment(varied, i, &candidate, error);
    return valid;
}

// advance_value() and advance_lesson_page() set up the session for the next frame sequence, and
// return false if there is none.
static bool advance_sweep_value(ExportJob *job)
{
    AppState *app = &job->session->app;
    const Experiment *varied = &job->varied;
    const int next = job->sequence_count;
    if (next > 0)
        export_report_progress(job->request.progress, next, varied->values.count, "runs");
    app->playback = job->playback;
    app->settings.experiment = job->original;
    run_manager_clear_previous_runs(&app->run_manager);
    return next < varied->values.count &&
           sweep_get_point_experiment(varied, next, &app->settings.experiment, &job->failure);
}

static bool advance_lesson_page(ExportJob *job)
{
    Session *session = job->session;
    const LessonState *lesson = &session->lesson;
    const int lesson_count =
        job->request.scope == SCOPE_TOUR ? lesson_count_sequence_lessons(lesson) : 1;
    if (job->sequence_count > 0) {
        job->lesson_count += lesson->page + 1 == lesson->page_count;
        if (lesson_count > 1)
            export_report_progress(job->request.progress, job->lesson_count, lesson_count,
                                   "lessons");
        else
            export_report_progress(job->request.progress, lesson->page + 1, lesson->page_count,
                                   "pages");
        if (job->lesson_count == lesson_count || !lesson_change_page(session, 1, &job->failure))
            return false;
    }
    lesson_progress_begin(session);
    playback_seek_to_end(&session->app.playback);
    return true;
}

static bool write_output_files(ExportJob *job)
{
    FrameEncoder *encoder = job->encoder;
    job->encoder = nullptr;
    if (!encoder->finish(encoder, &job->failure) ||
        (job->animation != ANIMATION_FILES && !export_job_end_file(job, 0)))
        return false;
    char *next = job->buffer.data;
    for (OutputFile *file = job->files; file < job->files + job->file_count; file++) {
        file->bytes.data = next;
        next += file->bytes.size;
        if (!file_registry_check_overwrite(&job->session->app.file_registry, FILE_RESULT,
                                           file->path, &job->failure))
            return false;
    }
    return file_write_all(job->files, job->file_count, &job->failure);
}

int export_job_start_sequence(Task *task)
{
    ExportJob *job = (ExportJob *)task;
    const LessonState *lesson = &job->session->lesson;
    const Experiment *varied = &job->varied;
    const bool multi_page = job->request.scope != SCOPE_VIEW;
    Error *failure = &job->failure;
    export_job_end_sequence(job);
    if (failure->kind != ERROR_NONE) {
        if (multi_page)
            error_prefix(failure, "%s, page %d", lesson->name, lesson->page + 1);
        else if (varied->values.count > 0)
            error_prefix(failure, "%s %s", experiment_get_sweep_variable_name(varied).text,
                         value_list_format_item(&varied->values, job->sequence_count - 1).text);
        return 0;
    }
    if (!(multi_page                 ? advance_lesson_page(job)
          : varied->values.count > 0 ? advance_sweep_value(job)
                                     : job->sequence_count == 0)) {
        if (failure->kind == ERROR_NONE)
            write_output_files(job);
        return 0;
    }
    job->sequence = describe_sequence(job->session, multi_page ? job->sequence_count : 0);
    if (varied->values.count > 0)
        LABEL_FORMAT(job->sequence.setting, "%s = %s", sweep_get_axis_label(varied).text,
                     value_list_format_item(&varied->values, job->sequence_count).text);
    job->sequence_count++;
    return 1;
}

void export_job_free(Task *task)
{
    ExportJob *job = (ExportJob *)task;
    Error cause = {0};
    export_job_end_sequence(job);
    // An error from finish() is more specific than one from add_frame(), so it takes precedence.
    if (job->encoder && !job->encoder->finish(job->encoder, &cause))
        job->failure = cause;
    if (job->target.stream)
        fclose(job->target.stream);
    free(job->files);
    free(job->buffer.data);
}

bool export_job_init(ExportJob *job, Session *session, ExportRequest request, const TaskOps *ops,
                     Error *error)
{
    const AppState *app = &session->app;
    const ExportFormat *format = get_requested_format(request, error);
    *job = (ExportJob){task_create(ops),
                       session,
                       request,
                       .start_time = clock_get_seconds(),
                       .animation = figure_get_animation_kind(request.path),
                       .theme = app->theme,
                       .original = app->settings.experiment,
                       .playback = app->playback};
    if (!format)
        return false;
    Error unused;
    if (format == &format_html && figure_can_embed_wasm(session, request, &unused)) {
        format = &format_html_wasm;
        job->animation = ANIMATION_NONE;
    }
    job->target = create_target(app, format);
    job->target.session = session;
    job->target.all_lessons = request.scope == SCOPE_TOUR;
    job->target.theme = &job->theme;
    select_layouts(job);
    if (figure_has_multiple_runs(session, request.path))
        job->varied = job->original;
    if (!check_grid_size(&job->layouts[0], error) ||
        (figure_has_multiple_runs(session, request.path) &&
         !resolve_vary_values(&job->varied, error)))
        return false;
    job->target.stream = open_memstream(&job->buffer.data, &job->buffer.size);
    if (!job->target.stream)
        return FAIL_MEMORY(error);
    job->encoder = format->create_encoder(&job->target, error);
    return job->encoder != nullptr;
}

bool figure_write_files(Session *session, ExportRequest request, Error *error)
{
    static const TaskOps ops = {export_job_start_sequence, export_job_run_step, export_job_free,
                                nullptr};
    ExportJob job;
    const bool opened = export_job_init(&job, session, request, &ops, error);
    job.task.cancelled = !opened;
    task_run(&job.task);
    if (opened && job.failure.kind != ERROR_NONE)
        *error = job.failure;
    return opened && job.failure.kind == ERROR_NONE;
}
