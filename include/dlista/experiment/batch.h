// A task that executes many runs, one per thread at a time. One task step is one iteration.
#ifndef DLISTA_EXPERIMENT_BATCH_H
#define DLISTA_EXPERIMENT_BATCH_H

#include "dlista/experiment/run.h"

// A sequence of runs, such as one cell of the map, or one scene with each method of a sweep.
typedef struct {
    int index;
    Run *runs[MAX_METHODS];
    int run_count;
} BatchJob;

// Must be the first member of the caller's struct.
typedef struct Batch Batch;
struct Batch {
    Task task;
    // Given the completed runs of `job`, fills in `plan` for the next run, or stores the job's
    // results and returns false. The batch takes ownership of one reference to plan->scene.
    bool (*plan_next_run)(Batch *batch, const BatchJob *job, RunPlan *plan);
    bool tolerates_rule_errors; // a run with Run.has_rule_error goes to plan_next_run() too
    Error failure;              // the first error; valid once the task has finished

    atomic_bool failed;
    int failed_job_index;
    int job_count; // number of jobs in the current round

    // Private.
    atomic_int next_job_index;
    BatchJob *thread_jobs;
    int thread_count;
};

// Starts a round of jobs with indices from 0. Returns the number of threads to run, or 0 after a
// failure.
int batch_start_round(Batch *batch, int job_count, int thread_count);
// TaskOps.step: advances the thread's job by one iteration. Returns false when no job remains.
bool batch_step_thread(Task *task, int thread_index);
// TaskOps.end: releases the runs of all jobs.
void batch_release_jobs(Task *task);

// Records `error` unless an earlier error exists. No further job starts.
void batch_fail_job(Batch *batch, const BatchJob *job, const Error *error);

#endif
