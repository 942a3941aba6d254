// Subprocesses with a private temporary directory. When this process exits, even by SIGKILL, a
// cleanup process kills the subprocess and its descendants and removes the directory. Descendants
// that left the process group are found through /proc, if it exists.
#ifndef DLISTA_PLATFORM_SUBPROCESS_H
#define DLISTA_PLATFORM_SUBPROCESS_H

#include "dlista/util/error.h"

#include <stdatomic.h>
#include <sys/types.h>

typedef struct {
    char path[1024];
    pid_t cleanup_pid;   // the cleanup process
    int cleanup_pipe[2]; // the cleanup process's stdin
} JobDirectory;

// Creates a directory under $TMPDIR and starts its cleanup process. The caller must close it.
[[nodiscard]] bool subprocess_directory_open(JobDirectory *directory, Error *error);
// Kills any remaining descendants and removes the directory. Blocks until the cleanup process
// exits.
void subprocess_directory_close(JobDirectory *directory);

constexpr int OUTPUT_TAIL_SIZE = 400;

typedef struct {
    int descriptor;              // NONE after end of file
    char tail[OUTPUT_TAIL_SIZE]; // end of the current request's output, whitespace collapsed
    char line[1024];             // incomplete line that has not been echoed
} OutputTail;

typedef struct {
    const char *command;      // shell command
    const char *arguments[2]; // appended to `command`; never parsed by the shell
    double timeout_seconds;   // timeout of each request
    // The process may complete a request by opening the FIFO $DLISTA_NEXT. Reading a byte from the
    // FIFO starts the next request.
    bool is_persistent;
    bool echoes_output; // copy the process's stderr and stdout to stderr

    double elapsed_seconds; // duration of the current request
    OutputTail streams[2];  // stderr, stdout

    // Private.
    pid_t pid;
    double start_seconds;
    bool exited, is_closing;
    char fifo_path[1040];
    int request_fd; // write end of the FIFO while the process waits, else NONE
} Subprocess;

// Starts the command, at most one per directory. After success the caller must call
// subprocess_finish().
[[nodiscard]] bool subprocess_start(Subprocess *subprocess, const JobDirectory *directory,
                                    Error *error);
// Reads output for up to 10 ms. Returns false once the process has exited, is waiting for the next
// request, or has timed out.
bool subprocess_poll(Subprocess *subprocess);
// Kills the process group and reaps the process. Fails unless the process had exited with status 0
// within the timeout.
[[nodiscard]] bool subprocess_finish(Subprocess *subprocess, Error *error);

// Returns true if a persistent process is waiting for the next request.
bool subprocess_is_waiting(const Subprocess *subprocess);
// Starts the next request of a waiting process. Returns false if the process has exited.
bool subprocess_resume(Subprocess *subprocess);
// Sends end of file to a waiting process and sets `is_closing`. The process then has one timeout
// period to exit.
void subprocess_close_requests(Subprocess *subprocess);

// Writes the tails of stderr and stdout to `text` as one line, or "" if the current request printed
// nothing.
void subprocess_describe_output(const Subprocess *subprocess, char *text, size_t size);

// Spawns `arguments` from PATH in a new session with no controlling terminal, for a caller that
// writes its stdin. `stdin_fd` and `stderr_fd` may be NONE for /dev/null. Returns 0 or an errno
// value. The caller must reap `*pid`.
int subprocess_spawn_in_directory(const JobDirectory *directory, pid_t *pid,
                                  const char *const *arguments, int stdin_fd, int stderr_fd);

// Reaps `pid`, blocking until it exits. Fails unless the exit status is 0.
[[nodiscard]] bool subprocess_wait_for_exit(pid_t pid, Error *error);
// Returns true if `name` is an executable file on PATH.
bool program_is_installed(const char *name);

#endif
