// Implements util/platform.h for a web worker, with one thread and a memory limit for mobile
// browsers.
#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

#include <time.h>

double clock_get_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double thread_get_cpu_seconds(void) { return clock_get_seconds(); }
int system_get_core_count(void) { return 1; }
double system_get_available_memory(void) { return 1e8; } // memory limit per run, in bytes

bool check_memory(double bytes, Error *error)
{
    return bytes <= system_get_available_memory() ||
           FAIL(error, "the run requires %s of memory; the limit in a web page is %s",
                format_byte_count(bytes).text,
                format_byte_count(system_get_available_memory()).text);
}

Mutex *mutex_create(Arena *arena) { return arena_alloc(arena, 1, 1); }
void mutex_lock(Mutex *mutex) { (void)mutex; }
void mutex_unlock(Mutex *mutex) { (void)mutex; }

ThreadPool *thread_pool_create(int thread_count) { return (void)thread_count, nullptr; }
void thread_pool_destroy(ThreadPool *pool) { (void)pool; }
double thread_pool_get_cpu_seconds(const ThreadPool *pool) { return (void)pool, 0; }

void thread_pool_run(ThreadPool *pool, ParallelLoop *loop, int count)
{
    (void)pool;
    for (int index = 0; index < count; index++)
        loop->body(loop, index, 0);
}
