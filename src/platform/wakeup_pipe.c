// Self-pipe for waking a poll() loop.
#include "dlista/platform/wakeup_pipe.h"
#include "dlista/platform/cloexec.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <unistd.h>

bool wakeup_pipe_open(WakeupPipe *wakeup_pipe)
{
    int fds[2];
    if (!cloexec_create_pipe(fds))
        return false;
    for (int i = 0; i < 2; i++)
        fcntl(fds[i], F_SETFL, O_NONBLOCK);
    *wakeup_pipe = (WakeupPipe){fds[0], fds[1]};
    return true;
}

void wakeup_pipe_close(const WakeupPipe *wakeup_pipe)
{
    close(wakeup_pipe->read_fd);
    close(wakeup_pipe->write_fd);
}

void wakeup_pipe_notify(const WakeupPipe *wakeup_pipe)
{
    const ssize_t written = write(wakeup_pipe->write_fd, "", 1);
    (void)written; // a full pipe is already readable
}

bool wakeup_pipe_wait(const WakeupPipe *wakeup_pipe, double seconds)
{
    struct pollfd source = {.fd = wakeup_pipe->read_fd, .events = POLLIN};
    poll(&source, 1, isinf(seconds) ? -1 : (int)ceil(fmax(seconds, 0) * 1e3));
    char bytes[256];
    bool was_notified = false;
    while (read(wakeup_pipe->read_fd, bytes, sizeof bytes) > 0)
        was_notified = true;
    return was_notified;
}
