// Thread creation and descriptor polling, portable to macOS.
#ifndef DLISTA_PLATFORM_THREAD_H
#define DLISTA_PLATFORM_THREAD_H

#include <poll.h>
#include <pthread.h>

// Starts a thread with an 8 MB stack (the macOS default is 512 kB). The caller must join it.
bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument);
// Permanently lowers the priority of the calling thread and of the threads that it later starts.
void thread_lower_priority(void);

// Replaces poll(), which on macOS does not support /dev/tty. Reports POLLIN, POLLOUT and POLLNVAL;
// a hangup is detected as a read of 0 bytes. The timeout `seconds` may be infinite.
int wait_until_ready(struct pollfd *sources, int count, double seconds);

#endif
