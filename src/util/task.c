// Task stepping, reference counting and task slots.
#include "dlista/util/task.h"

#include "dlista/util/platform.h"
#include <stddef.h>

Task task_create(const TaskOps *ops) { return (Task){.ops = ops, .ref_count = 1}; }

static bool step_thread(Task *task, int thread_index)
{
    return !task->cancelled && task->ops->step(task, thread_index);
}

static void free_task_workspace(Task *task)
{
    if (!task->ended && task->ops->free_workspace)
        task->ops->free_workspace(task);
}

bool task_step(Task *task)
{
    if (task->ended)
        return false;
    if (task->thread_count > 0 && step_thread(task, 0))
        return true;
    const bool cancelled = task->cancelled;
    task->thread_count = cancelled                ? 0
                         : task->ops->start_round ? task->ops->start_round(task)
                                                  : task->thread_count == 0;
    if (task->thread_count > 0)
        return true;
    free_task_workspace(task);
    task->finished = !cancelled;
    task->ended = true;
    task_notify_progress(task);
    return false;
}

typedef struct {
    ParallelLoop loop;
    Task *task;
} RoundLoop;

static void run_thread_steps(ParallelLoop *loop, int index, int thread_index)
{
    (void)thread_index;
    while (step_thread(((RoundLoop *)loop)->task, index))
        continue;
}

void task_run(Task *task)
{
    while (task_step(task)) {
        RoundLoop round = {{run_thread_steps}, task};
        ThreadPool *pool = thread_pool_create(task->thread_count);
        thread_pool_run(pool, &round.loop, pool ? task->thread_count : 0);
        thread_pool_destroy(pool);
    }
}

void task_notify_progress(const Task *task)
{
    if (task->scheduler)
        task->scheduler->wake(task->scheduler);
}

Task *task_ref(Task *task)
{
    if (task)
        atomic_fetch_add(&task->ref_count, 1);
    return task;
}

void task_unref(Task *task)
{
    if (task && atomic_fetch_sub(&task->ref_count, 1) == 1) {
        free_task_workspace(task);
        task->ops->destroy(task);
    }
}

bool task_is_finished(const Task *task) { return task && task->finished; }

void task_slot_cancel(TaskSlot *slot)
{
    if (slot->task)
        slot->task->cancelled = true;
    task_unref(slot->task);
    slot->task = nullptr;
}

void task_slot_assign(TaskSlot *slot, Task *task, Scheduler *scheduler)
{
    if (slot->task && slot->task->ended)
        task_slot_cancel(slot);
    if (slot->task && slot->task != task)
        slot->task->cancelled = true;
    if (slot->task || !task || task->scheduler || task->ended)
        return;
    task->scheduler = scheduler;
    slot->task = task_ref(task);
    scheduler->start(scheduler, task_ref(task));
}
