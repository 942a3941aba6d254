// Thread creation, thread priority and a select()-based replacement for poll().
#include "dlista/platform/thread.h"

#include "dlista/util/common.h"
#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/select.h>

bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)8 << 20);
    const bool started = pthread_create(thread, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

// Niceness is per thread only on Linux; elsewhere it would apply to the entire process.
void thread_lower_priority(void)
{
#ifdef __linux__
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + 10);
#endif
}

int wait_until_ready(struct pollfd *sources, int count, double seconds)
{
    const long microseconds = isinf(seconds) ? 0 : (long)ceil(1e6 * clamp_double(seconds, 0, 1e3));
    fd_set readable;
    fd_set writable;
    int max_fd = 0;
    FD_ZERO(&readable);
    FD_ZERO(&writable);
    for (int i = 0; i < count; i++) {
        if (sources[i].fd >= FD_SETSIZE)
            return poll(sources, (nfds_t)count,
                        isinf(seconds) ? -1 : (int)((microseconds + 999) / 1000));
        FD_SET(sources[i].fd, sources[i].events == POLLIN ? &readable : &writable);
        max_fd = max_int(max_fd, sources[i].fd);
    }
    struct timeval timeout = {microseconds / 1000000, (suseconds_t)(microseconds % 1000000)};
    const int ready_count =
        select(max_fd + 1, &readable, &writable, nullptr, isinf(seconds) ? nullptr : &timeout);
    const bool has_closed_fd = ready_count < 0 && errno == EBADF;
    for (struct pollfd *source = sources; source < sources + count; source++) {
        const bool is_ready =
            ready_count > 0 &&
            FD_ISSET(source->fd, source->events == POLLIN ? &readable : &writable);
        source->revents = (short)(is_ready                                          ? source->events
                                  : has_closed_fd && fcntl(source->fd, F_GETFD) < 0 ? POLLNVAL
                                                                                    : 0);
    }
    return ready_count;
}
