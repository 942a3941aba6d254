// Creation of close-on-exec pipes and socket pairs.
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for pipe2()
#define _GNU_SOURCE
#include "dlista/platform/cloexec.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#ifdef SOCK_CLOEXEC
bool cloexec_create_pipe(int fds[static 2]) { return pipe2(fds, O_CLOEXEC) == 0; }
bool cloexec_create_socket_pair(int fds[static 2])
{
    return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, fds) == 0;
}
#else
// macOS cannot set the flag atomically, so subprocess.c also passes POSIX_SPAWN_CLOEXEC_DEFAULT.
static bool set_cloexec(const int ends[static 2])
{
    return fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 && fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

bool cloexec_create_pipe(int ends[static 2]) { return pipe(ends) == 0 && set_cloexec(ends); }
bool cloexec_create_socket_pair(int ends[static 2])
{
    return socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && set_cloexec(ends);
}
#endif
