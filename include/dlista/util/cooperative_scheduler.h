// A single-threaded scheduler: wait() executes the steps of the queued tasks, least runtime first.
#ifndef DLISTA_UTIL_COOPERATIVE_SCHEDULER_H
#define DLISTA_UTIL_COOPERATIVE_SCHEDULER_H

#include "dlista/util/task.h"

constexpr int MAX_QUEUED_TASKS = 64;

typedef struct {
    Scheduler scheduler;
    struct {
        Task *task;
        double weighted_seconds; // runtime × priority weight
    } queue[MAX_QUEUED_TASKS];
    int task_count;
    bool is_woken;
} CooperativeScheduler;

// Returns a scheduler with an empty queue.
CooperativeScheduler cooperative_scheduler_create(void);
// Cancels the queued tasks and releases the scheduler's task references.
void cooperative_scheduler_close(CooperativeScheduler *cooperative);

#endif
