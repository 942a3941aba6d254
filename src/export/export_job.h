// An export as a Task. Each round is one frame sequence; each step waits for results or renders one
// frame.
#ifndef DLISTA_EXPORT_EXPORT_JOB_H
#define DLISTA_EXPORT_EXPORT_JOB_H

#include "frame_schedule.h"

#include "dlista/export/figure.h"

constexpr int MAX_LAYOUTS = 3;

// The first member of the caller's struct, which must not move while the task exists.
typedef struct {
    Task task;
    Session *session;
    ExportRequest request;
    Error failure; // valid once the task has finished

    double start_time; // from clock_get_seconds()
    AnimationKind animation;
    Theme theme; // a copy, since a later lesson page may change the session's theme
    ExportTarget target;
    DisplayList layouts[MAX_LAYOUTS]; // empty lists; every frame is rendered at each size
    int layout_count;
    FrameEncoder *encoder;

    int sequence_count, lesson_count; // sequences started; lessons finished
    // With --values: the unmodified experiment, and a copy with the sweep variable and values.
    Experiment original, varied;
    Playback playback; // playback state restored before each run of --values

    // The current frame sequence.
    FrameSequence sequence;
    Session *frame_session; // nullptr until the results to show are computed
    FrameTiming *timings;
    int frame_count, rendered_count;

    OutputFile *files; // each file's `bytes` points into `buffer`
    int file_count;
    ByteBuffer buffer;
    size_t assigned_size; // bytes of `buffer` already assigned to `files`
} ExportJob;

// Initializes `job` and creates its encoder (figure.c). `job` borrows `session` and `request.path`;
// the caller supplies the destructor in `ops`.
[[nodiscard]] bool export_job_init(ExportJob *job, Session *session, ExportRequest request,
                                   const TaskOps *ops, Error *error);
// Task callback: starts the next frame sequence and returns 1, or returns 0 after writing the files
// or on failure.
int export_job_start_sequence(Task *task);
// Task callback: frees the job's encoder and buffers.
void export_job_free(Task *task);

// Task callback: waits for results or renders one frame (frame_sequence.c). Returns false at the
// end of the sequence or on failure.
bool export_job_run_step(Task *task, int thread_index);
// Frees the state of the current frame sequence.
void export_job_end_sequence(ExportJob *job);
// Assigns the bytes encoded since the previous call to a new output file, numbered `iteration`.
bool export_job_end_file(ExportJob *job, int iteration);
// Returns whether `list` is large enough to show all panes.
bool display_list_fits_all_panes(const DisplayList *list);
// Calls the progress callback, unless `progress` is nullptr or `total` is at most 1.
void export_report_progress(Progress *progress, int done, int total, const char *units);

#endif
