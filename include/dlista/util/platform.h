// The platform interface of the shared code: clocks, memory limits and threads. src/platform
// implements it for the terminal program, and src/web/platform.c for the web page.
#ifndef DLISTA_UTIL_PLATFORM_H
#define DLISTA_UTIL_PLATFORM_H

#include "dlista/util/arena.h"
#include "dlista/util/error.h"

double clock_get_seconds(void);           // monotonic clock
double thread_get_cpu_seconds(void);      // CPU time of the calling thread
int system_get_core_count(void);          // cores in this process's affinity mask
double system_get_available_memory(void); // bytes allocatable without swapping or exceeding a limit

// Fails if `bytes` exceeds the available memory.
[[nodiscard]] bool check_memory(double bytes, Error *error);

typedef struct Mutex Mutex;
// Creates a mutex that `arena` owns. Returns nullptr if the allocation fails.
Mutex *mutex_create(Arena *arena);
void mutex_lock(Mutex *mutex);
void mutex_unlock(Mutex *mutex);

// Threads that execute the iterations of a loop in parallel. A nullptr pool runs the loop on the
// calling thread.
typedef struct ThreadPool ThreadPool;

// Embed as the first member of the caller's struct. Concurrent calls of `body` have distinct values
// of `thread_index`.
typedef struct ParallelLoop ParallelLoop;
struct ParallelLoop {
    void (*body)(ParallelLoop *loop, int index, int thread_index);
};

// Creates a pool of `thread_count` threads, including the calling thread. The caller destroys the
// pool. Returns nullptr if thread_count ≤ 1 or the pool cannot be created.
ThreadPool *thread_pool_create(int thread_count);
// Joins the worker threads and frees `pool`, which may be nullptr.
void thread_pool_destroy(ThreadPool *pool);
// Calls loop->body for index 0 … count − 1, dispatched in order. Returns when all calls have ended.
void thread_pool_run(ThreadPool *pool, ParallelLoop *loop, int count);
// Returns the CPU seconds of the worker threads, excluding the caller. Must not be called during
// thread_pool_run().
double thread_pool_get_cpu_seconds(const ThreadPool *pool);

#endif
