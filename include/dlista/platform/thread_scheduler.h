// The terminal program's scheduler, which runs each task on a separate thread.
#ifndef DLISTA_PLATFORM_THREAD_SCHEDULER_H
#define DLISTA_PLATFORM_THREAD_SCHEDULER_H

#include "dlista/platform/wakeup_pipe.h"
#include "dlista/util/error.h"
#include "dlista/util/task.h"

typedef struct TaskThread TaskThread;

typedef struct {
    Scheduler scheduler;
    WakeupPipe wakeup_pipe; // becomes readable on each wake()
    TaskThread *first;
} ThreadScheduler;

// Initialises the scheduler. Fails if its wakeup pipe cannot be created.
[[nodiscard]] bool thread_scheduler_open(ThreadScheduler *threads, Error *error);
// Cancels all tasks and joins their threads. Returns false if a step is still running after
// `seconds`.
bool thread_scheduler_cancel_all(ThreadScheduler *threads, double seconds);

#endif
