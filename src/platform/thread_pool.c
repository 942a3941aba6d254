// Mutexes and the thread pool, on POSIX threads.
#include "dlista/platform/thread.h"
#include "dlista/util/platform.h"
#include <stdlib.h>

struct Mutex {
    pthread_mutex_t mutex;
};

Mutex *mutex_create(Arena *arena)
{
    Mutex *mutex = ARENA_NEW(arena, Mutex, 1);
    if (mutex)
        pthread_mutex_init(&mutex->mutex, nullptr);
    return mutex;
}

void mutex_lock(Mutex *mutex) { pthread_mutex_lock(&mutex->mutex); }
void mutex_unlock(Mutex *mutex) { pthread_mutex_unlock(&mutex->mutex); }

struct ThreadPool {
    pthread_mutex_t mutex;
    pthread_cond_t work_available, work_finished;
    ParallelLoop *loop;
    int iteration_count, next_index, unfinished_count;
    int last_thread_index, worker_count;
    double cpu_seconds;
    bool is_closing;
    pthread_t threads[];
};

// Executes loop iterations until all have been dispatched. The mutex is locked on entry and on
// return.
static void run_pending_iterations(ThreadPool *pool, int thread_index)
{
    while (pool->next_index < pool->iteration_count) {
        ParallelLoop *loop = pool->loop;
        const int index = pool->next_index++;
        pthread_mutex_unlock(&pool->mutex);
        const double start = thread_index > 0 ? thread_get_cpu_seconds() : 0;
        loop->body(loop, index, thread_index);
        const double cpu_seconds = thread_index > 0 ? thread_get_cpu_seconds() - start : 0;
        pthread_mutex_lock(&pool->mutex);
        pool->cpu_seconds += cpu_seconds;
        if (--pool->unfinished_count == 0)
            pthread_cond_signal(&pool->work_finished);
    }
}

static void *run_worker(void *argument)
{
    ThreadPool *pool = argument;
    pthread_mutex_lock(&pool->mutex);
    const int thread_index = ++pool->last_thread_index;
    for (run_pending_iterations(pool, thread_index); !pool->is_closing;
         run_pending_iterations(pool, thread_index))
        pthread_cond_wait(&pool->work_available, &pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
    return nullptr;
}

ThreadPool *thread_pool_create(int thread_count)
{
    ThreadPool *pool = thread_count > 1
                           ? calloc(1, sizeof *pool + (size_t)thread_count * sizeof(pthread_t))
                           : nullptr;
    if (!pool)
        return nullptr;
    pthread_mutex_init(&pool->mutex, nullptr);
    pthread_cond_init(&pool->work_available, nullptr);
    pthread_cond_init(&pool->work_finished, nullptr);
    while (pool->worker_count < thread_count - 1 &&
           thread_start(&pool->threads[pool->worker_count], run_worker, pool))
        pool->worker_count++;
    return pool;
}

void thread_pool_destroy(ThreadPool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->mutex);
    pool->is_closing = true;
    pthread_cond_broadcast(&pool->work_available);
    pthread_mutex_unlock(&pool->mutex);
    for (int i = 0; i < pool->worker_count; i++)
        pthread_join(pool->threads[i], nullptr);
    pthread_cond_destroy(&pool->work_available);
    pthread_cond_destroy(&pool->work_finished);
    pthread_mutex_destroy(&pool->mutex);
    free(pool);
}

void thread_pool_run(ThreadPool *pool, ParallelLoop *loop, int count)
{
    if (!pool) {
        for (int index = 0; index < count; index++)
            loop->body(loop, index, 0);
        return;
    }
    pthread_mutex_lock(&pool->mutex);
    pool->loop = loop;
    pool->iteration_count = pool->unfinished_count = count;
    pool->next_index = 0;
    pthread_cond_broadcast(&pool->work_available);
    run_pending_iterations(pool, 0);
    while (pool->unfinished_count > 0)
        pthread_cond_wait(&pool->work_finished, &pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
}

double thread_pool_get_cpu_seconds(const ThreadPool *pool) { return pool ? pool->cpu_seconds : 0; }
