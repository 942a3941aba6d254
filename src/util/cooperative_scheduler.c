// Single-threaded task scheduler, least runtime first.
#include "dlista/util/cooperative_scheduler.h"

#include "dlista/util/common.h"
#include "dlista/util/platform.h"

static const double low_priority_weight = 8; // runtime multiplier of a low-priority task

static void enqueue_task(Scheduler *scheduler, Task *task)
{
    CooperativeScheduler *cooperative = (CooperativeScheduler *)scheduler;
    if (cooperative->task_count == MAX_QUEUED_TASKS) {
        task_run(task); // the queue is full, so run synchronously
        task_unref(task);
        return;
    }
    for (int i = 0; i < cooperative->task_count; i++)
        cooperative->queue[i].weighted_seconds = 0;
    cooperative->queue[cooperative->task_count].task = task;
    cooperative->queue[cooperative->task_count++].weighted_seconds = 0;
}

static void wake_scheduler(Scheduler *scheduler)
{
    ((CooperativeScheduler *)scheduler)->is_woken = true;
}

static void step_next_task(CooperativeScheduler *cooperative)
{
    int next = 0;
    for (int i = 1; i < cooperative->task_count; i++)
        next = cooperative->queue[i].weighted_seconds < cooperative->queue[next].weighted_seconds
                   ? i
                   : next;
    Task *task = cooperative->queue[next].task;
    const double start_seconds = clock_get_seconds();
    if (task_step(task)) {
        cooperative->queue[next].weighted_seconds +=
            (clock_get_seconds() - start_seconds) *
            (task->is_low_priority ? low_priority_weight : 1);
    } else {
        cooperative->queue[next] = cooperative->queue[--cooperative->task_count];
        task_unref(task);
    }
}

static void run_until_woken(Scheduler *scheduler, double seconds)
{
    CooperativeScheduler *cooperative = (CooperativeScheduler *)scheduler;
    const double deadline = clock_get_seconds() + seconds;
    while (!cooperative->is_woken && cooperative->task_count > 0) {
        step_next_task(cooperative);
        if (clock_get_seconds() >= deadline)
            break;
    }
    cooperative->is_woken = false;
}

CooperativeScheduler cooperative_scheduler_create(void)
{
    return (CooperativeScheduler){.scheduler = {enqueue_task, wake_scheduler, run_until_woken}};
}

void cooperative_scheduler_close(CooperativeScheduler *cooperative)
{
    for (int i = 0; i < cooperative->task_count; i++)
        cooperative->queue[i].task->cancelled = true;
    while (cooperative->task_count > 0)
        step_next_task(cooperative);
}
