// Task scheduler with one thread per task.
#include "dlista/platform/thread_scheduler.h"

#include "dlista/platform/thread.h"
#include "dlista/util/platform.h"
#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct TaskThread {
    pthread_t thread;
    Task *task;
    TaskThread *next;
};

static void *run_task_thread(void *argument)
{
    Task *task = argument;
    if (task->is_low_priority)
        thread_lower_priority();
    task_run(task);
    return nullptr;
}

static void join_ended_threads(ThreadScheduler *threads)
{
    for (TaskThread **link = &threads->first; *link;) {
        TaskThread *task_thread = *link;
        if (!task_thread->task->ended) {
            link = &task_thread->next;
            continue;
        }
        *link = task_thread->next;
        pthread_join(task_thread->thread, nullptr);
        task_unref(task_thread->task);
        free(task_thread);
    }
}

static void start_task(Scheduler *scheduler, Task *task)
{
    ThreadScheduler *threads = (ThreadScheduler *)scheduler;
    join_ended_threads(threads);
    TaskThread *task_thread = malloc(sizeof *task_thread);
    if (task_thread && thread_start(&task_thread->thread, run_task_thread, task)) {
        task_thread->task = task;
        task_thread->next = threads->first;
        threads->first = task_thread;
        return;
    }
    free(task_thread);
    task_run(task); // thread creation failed, so run synchronously
    task_unref(task);
}

static void wake_scheduler(Scheduler *scheduler)
{
    wakeup_pipe_notify(&((ThreadScheduler *)scheduler)->wakeup_pipe);
}

static void wait_for_wakeup(Scheduler *scheduler, double seconds)
{
    ThreadScheduler *threads = (ThreadScheduler *)scheduler;
    wakeup_pipe_wait(&threads->wakeup_pipe, seconds);
    join_ended_threads(threads);
}

bool thread_scheduler_open(ThreadScheduler *threads, Error *error)
{
    *threads = (ThreadScheduler){.scheduler = {start_task, wake_scheduler, wait_for_wakeup}};
    return wakeup_pipe_open(&threads->wakeup_pipe) ||
           FAIL(error, "cannot create a pipe: %s", strerror(errno));
}

bool thread_scheduler_cancel_all(ThreadScheduler *threads, double seconds)
{
    const double deadline = clock_get_seconds() + seconds;
    for (const TaskThread *task_thread = threads->first; task_thread;
         task_thread = task_thread->next)
        task_thread->task->cancelled = true;
    join_ended_threads(threads);
    while (threads->first && clock_get_seconds() < deadline)
        wait_for_wakeup(&threads->scheduler, deadline - clock_get_seconds());
    return !threads->first;
}
