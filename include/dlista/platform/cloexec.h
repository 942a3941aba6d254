// Close-on-exec pipes and sockets, which no child inherits, even one spawned concurrently by
// another thread.
#ifndef DLISTA_PLATFORM_CLOEXEC_H
#define DLISTA_PLATFORM_CLOEXEC_H

// Each function returns false and sets errno on failure. The caller closes both descriptors.
bool cloexec_create_pipe(int fds[static 2]);
bool cloexec_create_socket_pair(int fds[static 2]);

#endif
