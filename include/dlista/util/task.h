// Background tasks that run in short steps. Cancellation is cooperative: it takes effect before the
// next step.
#ifndef DLISTA_UTIL_TASK_H
#define DLISTA_UTIL_TASK_H

#include <stdatomic.h>

typedef struct Task Task;
typedef struct Scheduler Scheduler;

// Steps are grouped in rounds. Several threads may execute the steps of one round in parallel.
typedef struct {
    // Starts a round and returns its thread count, or 0 if no round remains. If nullptr, the task
    // has one single-threaded round.
    int (*start_round)(Task *task);
    // Executes one step. Returns false when `thread_index` has no remaining steps in this round.
    bool (*step)(Task *task, int thread_index);
    void (*free_workspace)(Task *task); // frees the working memory of the steps; may be nullptr
    void (*destroy)(Task *task);
} TaskOps;

// A reference-counted task. Embed as the first member of the caller's struct.
struct Task {
    const TaskOps *ops;
    atomic_int ref_count;
    atomic_bool cancelled, ended;
    atomic_bool finished; // ended without being cancelled
    bool is_low_priority; // yields the CPU to other tasks
    int thread_count;     // thread count of the current round
    Scheduler *scheduler; // the scheduler that started the task, or nullptr
};

// Returns a task with one reference, which the caller owns.
Task task_create(const TaskOps *ops);
// Executes one step on the calling thread. Returns false once the task has ended.
bool task_step(Task *task);
// Runs the task until it ends, with each round's thread count.
void task_run(Task *task);
// Wakes the task's scheduler. A step calls this when it has new results to display.
void task_notify_progress(const Task *task);

// `task` may be nullptr. task_unref() destroys the task when `ref_count` reaches 0.
Task *task_ref(Task *task);
void task_unref(Task *task);
bool task_is_finished(const Task *task);

// Interface that executes tasks in the background. Embed as the first member of the front end's
// struct.
struct Scheduler {
    void (*start)(Scheduler *scheduler, Task *task); // owns one reference until the task ends
    void (*wake)(Scheduler *scheduler);
    void (*wait)(Scheduler *scheduler, double seconds); // blocks until wake() or the timeout
};

// Holds at most one running task, so that key repeat cannot queue multiple tasks. A zeroed slot is
// empty.
typedef struct {
    Task *task;
} TaskSlot;

// Cancels the slot's previous task, and starts `task` (which may be nullptr) once the previous task
// has ended. Must be called again after each wakeup. The slot acquires its own reference.
void task_slot_assign(TaskSlot *slot, Task *task, Scheduler *scheduler);
// Cancels the slot's task and releases the reference, without blocking.
void task_slot_cancel(TaskSlot *slot);

#endif
