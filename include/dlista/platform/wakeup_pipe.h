// A non-blocking self-pipe that wakes the thread that polls `read_fd`.
#ifndef DLISTA_PLATFORM_WAKEUP_PIPE_H
#define DLISTA_PLATFORM_WAKEUP_PIPE_H

typedef struct {
    int read_fd, write_fd;
} WakeupPipe;

// Creates the pipe, which the caller must close. Returns false and sets errno on failure.
bool wakeup_pipe_open(WakeupPipe *wakeup_pipe);
void wakeup_pipe_close(const WakeupPipe *wakeup_pipe);
// Makes `read_fd` readable. Never blocks.
void wakeup_pipe_notify(const WakeupPipe *wakeup_pipe);
// Waits up to `seconds` for a notification and drains the pipe. Returns true if one arrived.
bool wakeup_pipe_wait(const WakeupPipe *wakeup_pipe, double seconds);

#endif
