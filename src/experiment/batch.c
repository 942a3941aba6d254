// Distributes the jobs of a batch over threads.
#include "dlista/experiment/batch.h"

#include <stdlib.h>

static void release_job_runs(BatchJob *job)
{
    while (job->run_count > 0)
        run_unref(job->runs[--job->run_count]);
}

void batch_release_jobs(Task *task)
{
    Batch *batch = (Batch *)task;
    while (batch->thread_count > 0)
        release_job_runs(&batch->thread_jobs[--batch->thread_count]);
    free(batch->thread_jobs);
    batch->thread_jobs = nullptr;
}

int batch_start_round(Batch *batch, int job_count, int thread_count)
{
    batch_release_jobs(&batch->task);
    if (batch->failed)
        return 0;
    batch->next_job_index = 0;
    batch->job_count = job_count;
    batch->thread_jobs = calloc((size_t)thread_count, sizeof *batch->thread_jobs);
    batch->thread_count = batch->thread_jobs || FAIL_MEMORY(&batch->failure) ? thread_count : 0;
    return batch->thread_count;
}

void batch_fail_job(Batch *batch, const BatchJob *job, const Error *error)
{
    if (atomic_exchange(&batch->failed, true))
        return;
    batch->failure = *error;
    batch->failed_job_index = job->index;
}

bool batch_step_thread(Task *task, int thread_index)
{
    Batch *batch = (Batch *)task;
    BatchJob *job = &batch->thread_jobs[thread_index];
    Run *run = job->run_count > 0 ? job->runs[job->run_count - 1] : nullptr;
    if (run && task_step(&run->task))
        return true;
    if (run && !run_is_complete(run) && !(run->has_rule_error && batch->tolerates_rule_errors))
        batch_fail_job(batch, job, &run->failure);
    if (batch->failed || (!run && (job->index = batch->next_job_index++) >= batch->job_count))
        return false;

    RunPlan plan;
    if (!batch->plan_next_run(batch, job, &plan)) {
        release_job_runs(job);
        return true;
    }
    plan.in_batch = true;
    job->runs[job->run_count] = run_create(&plan);
    scene_unref(plan.scene);
    if (job->runs[job->run_count])
        job->run_count++;
    else
        batch_fail_job(batch, job, &(Error){ERROR_FAILURE, .text = "out of memory"});
    return true;
}
