// Spawning, polling and cleanup of subprocesses.
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): POSIX_SPAWN_SETSID
#define _GNU_SOURCE
#include "dlista/platform/subprocess.h"

#include "dlista/platform/cloexec.h"
#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef __GLIBC__
extern char **environ;
#endif
#ifndef POSIX_SPAWN_CLOEXEC_DEFAULT
#define POSIX_SPAWN_CLOEXEC_DEFAULT 0
#endif

constexpr int POLL_MILLISECONDS = 10;

// The cleanup process reads two lines: the subprocess's process group, then a line that marks a
// normal close. If this process terminates first, the second read fails and the group is killed.
// Descendants outside the group are identified by DLISTA_JOB in their environment.
static const char cleanup_script[] =
    "read group; read closed || [ -z \"$group\" ] || kill -s KILL -- \"-$group\"\n"
    "for round in 1 2 3; do\n"
    "    environ_files=$(grep -lsxzF \"DLISTA_JOB=$1\" /proc/[0-9]*/environ)\n"
    "    [ -n \"$environ_files\" ] || break\n"
    "    for file in $environ_files; do file=${file%/*}; kill -s KILL \"${file##*/}\"; done\n"
    "done\n"
    "rm -rf -- \"$1\"";

// Spawns `arguments` in a new session, which has no controlling terminal. A stream of NONE is
// /dev/null. `cleanup_fd`, unless NONE, becomes descriptor 9. Returns 0 or an errno value.
// g_spawn_*() would need a child setup function for the session and the signal mask, and would then
// fork() this large multithreaded process.
static int spawn_in_new_session(pid_t *pid, const char *const *arguments,
                                const int streams[static 3], int cleanup_fd)
{
    posix_spawn_file_actions_t file_actions;
    posix_spawnattr_t attributes;
    sigset_t empty_mask;
    sigset_t default_signals;
    posix_spawn_file_actions_init(&file_actions);
    for (int i = 0; i < 3; i++)
        if (streams[i] == NONE)
            posix_spawn_file_actions_addopen(&file_actions, i, "/dev/null", O_RDWR, 0);
        else
            posix_spawn_file_actions_adddup2(&file_actions, streams[i], i);
    if (cleanup_fd != NONE)
        posix_spawn_file_actions_adddup2(&file_actions, cleanup_fd, 9);
    sigemptyset(&empty_mask);
    sigemptyset(&default_signals);
    sigaddset(&default_signals, SIGPIPE);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &empty_mask);
    posix_spawnattr_setsigdefault(&attributes, &default_signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_CLOEXEC_DEFAULT |
                                              POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    const int error_number = posix_spawnp(pid, arguments[0], &file_actions, &attributes,
                                          (char *const *)arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&file_actions);
    return error_number;
}

bool subprocess_wait_for_exit(pid_t pid, Error *error)
{
    int status = 0;
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFSIGNALED(status))
        return FAIL(error, "process was killed by signal %d", WTERMSIG(status));
    return WEXITSTATUS(status) == 0 ||
           FAIL(error, "process exited with status %d", WEXITSTATUS(status));
}

bool program_is_installed(const char *name)
{
    g_autofree char *path = g_find_program_in_path(name);
    return path != nullptr;
}

bool subprocess_directory_open(JobDirectory *directory, Error *error)
{
    const char *tmpdir = getenv("TMPDIR");
    const char *root = tmpdir && tmpdir[0] ? tmpdir : "/tmp";
    char working_directory[PATH_MAX] =
        ""; // an absolute path stays valid if the subprocess calls chdir()
    if (root[0] != '/' && !getcwd(working_directory, sizeof working_directory))
        return FAIL(error, "cannot resolve the relative TMPDIR '%s': %s", root, strerror(errno));
    if (!STRING_FORMAT(directory->path, "%s%s%s/dlista-XXXXXX", working_directory,
                       working_directory[0] ? "/" : "", root))
        return FAIL(error, "TMPDIR is too long: the temporary directory's path exceeds %zu bytes",
                    sizeof directory->path - 1);
    if (!cloexec_create_pipe(directory->cleanup_pipe))
        return FAIL(error, "cannot create a pipe: %s", strerror(errno));
    const char *const arguments[] = {"/bin/sh",       "-c",   cleanup_script, "dlista",
                                     directory->path, nullptr};
    const bool created = mkdtemp(directory->path) != nullptr;
    const int error_number =
        created ? spawn_in_new_session(&directory->cleanup_pid, arguments,
                                       (int[]){directory->cleanup_pipe[0], NONE, NONE}, NONE)
                : errno;
    if (!error_number)
        return true;
    rmdir(directory->path);
    close(directory->cleanup_pipe[0]);
    close(directory->cleanup_pipe[1]);
    return created ? FAIL(error, "cannot start /bin/sh: %s", strerror(error_number))
                   : FAIL(error, "cannot create %s: %s", directory->path, strerror(error_number));
}

void subprocess_directory_close(JobDirectory *directory)
{
    dprintf(directory->cleanup_pipe[1], "\n\n");
    close(directory->cleanup_pipe[0]);
    close(directory->cleanup_pipe[1]);
    while (waitpid(directory->cleanup_pid, nullptr, 0) < 0 && errno == EINTR)
        continue;
}

// The child writes its own process group to the cleanup pipe, because this process could terminate
// between the spawn and that write.
static int spawn_with_cleanup(const JobDirectory *directory, pid_t *pid,
                              const char *const *arguments, const int streams[static 3])
{
    static const char wrapper[] = "echo $$ >&9; export DLISTA_JOB=\"$0\" DLISTA_NEXT=\"$0/next\"\n"
                                  "[ -p \"$DLISTA_NEXT\" ] || unset DLISTA_NEXT\n"
                                  "exec \"$@\" 9>&-";
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, "/bin/sh", "-c", wrapper, directory->path, nullptr);
    g_strv_builder_addv(builder, (const char **)arguments);
    g_auto(GStrv) wrapped = g_strv_builder_end(builder);
    return spawn_in_new_session(pid, (const char *const *)wrapped, streams,
                                directory->cleanup_pipe[1]);
}

int subprocess_spawn_in_directory(const JobDirectory *directory, pid_t *pid,
                                  const char *const *arguments, int stdin_fd, int stderr_fd)
{
    return spawn_with_cleanup(directory, pid, arguments, (int[]){stdin_fd, NONE, stderr_fd});
}

// Appends `source` with invalid UTF-8 and control characters replaced, so that a terminal cannot
// interpret the bytes as control sequences.
static void append_printable(char *text, size_t size, const char *source)
{
    for (uint32_t code; (code = utf8_decode_next(&source));) {
        char bytes[5] = "";
        const bool is_control = (code < ' ' && code != '\t') || (code >= 0x7F && code < 0xA0);
        const int length = utf8_encode(is_control ? '?' : code, bytes);
        label_append(text, size, "%.*s", length, bytes);
    }
}

// On a terminal the line replaces any progress bar, which is then redrawn on the next line.
static void flush_line(const Subprocess *subprocess, OutputTail *stream)
{
    char text[3 * sizeof stream->line] = "";
    if (subprocess->echoes_output && stream->line[0]) {
        append_printable(text, sizeof text, stream->line);
        fprintf(stderr, "%s%s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "", text);
    }
    stream->line[0] = '\0';
}

static void append_to_tail(OutputTail *stream, char byte)
{
    size_t length = strlen(stream->tail);
    if (byte == ' ' && (length == 0 || stream->tail[length - 1] == ' '))
        return;
    if (length == sizeof stream->tail - 1)
        memmove(stream->tail, stream->tail + 1, --length);
    stream->tail[length] = byte;
    stream->tail[length + 1] = '\0';
}

// Returns false at end of file.
static bool read_stream(const Subprocess *subprocess, OutputTail *stream)
{
    char bytes[4096];
    const ssize_t count = read(stream->descriptor, bytes, sizeof bytes);
    for (ssize_t i = 0; i < count; i++) {
        const bool ends_line = bytes[i] == '\n' || bytes[i] == '\r';
        append_to_tail(stream, (char)(ends_line || bytes[i] == '\t' ? ' ' : bytes[i]));
        if (ends_line || strlen(stream->line) == sizeof stream->line - 1)
            flush_line(subprocess, stream);
        if (!ends_line)
            LABEL_APPEND(stream->line, "%c", bytes[i]);
    }
    return count > 0;
}

// si_code is checked because macOS also reports a stopped child.
static bool has_exited(pid_t pid)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           (info.si_pid != 0 && (info.si_code == CLD_EXITED || info.si_code == CLD_KILLED ||
                                 info.si_code == CLD_DUMPED));
}

static void close_descriptor(int *descriptor)
{
    if (*descriptor != NONE)
        close(*descriptor);
    *descriptor = NONE;
}

bool subprocess_start(Subprocess *subprocess, const JobDirectory *directory, Error *error)
{
    g_autofree char *script = g_strdup_printf("%s \"$@\"", subprocess->command);
    int fds[2][2] = {{NONE, NONE}, {NONE, NONE}};
    static_assert(sizeof subprocess->fifo_path >= sizeof directory->path + sizeof "/next");
    (void)STRING_FORMAT(subprocess->fifo_path, "%s/next", directory->path);
    subprocess->is_persistent =
        subprocess->is_persistent && mkfifo(subprocess->fifo_path, 0600) == 0;
    subprocess->request_fd = NONE;
    const char *const arguments[] = {
        "/bin/sh", "-c", script, "sh", subprocess->arguments[0], subprocess->arguments[1], nullptr};
    const int error_number = cloexec_create_pipe(fds[0]) && cloexec_create_pipe(fds[1])
                                 ? spawn_with_cleanup(directory, &subprocess->pid, arguments,
                                                      (int[]){NONE, fds[1][1], fds[0][1]})
                                 : errno;
    for (int i = 0; i < COUNT_OF(fds); i++) {
        close_descriptor(&fds[i][1]);
        if (error_number)
            close_descriptor(&fds[i][0]);
        subprocess->streams[i].descriptor = fds[i][0];
    }
    subprocess->start_seconds = clock_get_seconds();
    return !error_number || FAIL(error, "cannot start command '%s': %s", subprocess->command,
                                 strerror(error_number));
}

// Opens the FIFO for writing. Returns NONE if it has no reader.
static int open_request_fifo(const Subprocess *subprocess)
{
    return open(subprocess->fifo_path, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
}

bool subprocess_is_waiting(const Subprocess *subprocess) { return subprocess->request_fd != NONE; }

static bool poll_process(Subprocess *subprocess)
{
    struct pollfd sources[] = {{subprocess->streams[0].descriptor, POLLIN, 0},
                               {subprocess->streams[1].descriptor, POLLIN, 0}};
    const bool is_done = subprocess->exited || subprocess_is_waiting(subprocess);
    const bool completes_without_event =
        subprocess->is_persistent || (sources[0].fd == NONE && sources[1].fd == NONE);
    const bool has_output = poll(sources, COUNT_OF(sources),
                                 is_done                   ? 0
                                 : completes_without_event ? 1
                                                           : POLL_MILLISECONDS) > 0;
    for (int i = 0; i < COUNT_OF(sources); i++)
        if (sources[i].revents && !read_stream(subprocess, &subprocess->streams[i]))
            close_descriptor(&subprocess->streams[i].descriptor);
    if (is_done) // a surviving descendant could write indefinitely
        return has_output &&
               clock_get_seconds() < subprocess->start_seconds + subprocess->elapsed_seconds + 0.1;
    subprocess->elapsed_seconds = clock_get_seconds() - subprocess->start_seconds;
    if ((subprocess->exited = has_exited(subprocess->pid)))
        kill(-subprocess->pid, SIGKILL);
    else if (subprocess->is_persistent)
        subprocess->request_fd = open_request_fifo(subprocess);
    return subprocess->exited || subprocess_is_waiting(subprocess) ||
           subprocess->elapsed_seconds < subprocess->timeout_seconds;
}

bool subprocess_poll(Subprocess *subprocess)
{
    const bool running = poll_process(subprocess);
    for (int i = 0; !running && i < COUNT_OF(subprocess->streams); i++)
        flush_line(subprocess, &subprocess->streams[i]);
    return running;
}

// Each request uses a new FIFO, because the process may not have closed the previous one yet.
// `reader` keeps the FIFO open, so the write cannot raise SIGPIPE.
bool subprocess_resume(Subprocess *subprocess)
{
    int probe = open_request_fifo(subprocess);
    int reader = open(subprocess->fifo_path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const bool resumed = probe != NONE && reader != NONE && unlink(subprocess->fifo_path) == 0 &&
                         mkfifo(subprocess->fifo_path, 0600) == 0 &&
                         write(subprocess->request_fd, "\n", 1) == 1;
    close_descriptor(&probe);
    close_descriptor(&reader);
    close_descriptor(&subprocess->request_fd);
    subprocess->streams[0].tail[0] = subprocess->streams[1].tail[0] = '\0';
    subprocess->start_seconds = clock_get_seconds();
    return resumed;
}

// The FIFO is recreated to detect a process that ignores end of file and waits again.
void subprocess_close_requests(Subprocess *subprocess)
{
    if (!subprocess_is_waiting(subprocess) || subprocess->is_closing)
        return;
    subprocess->is_persistent =
        unlink(subprocess->fifo_path) == 0 && mkfifo(subprocess->fifo_path, 0600) == 0;
    close_descriptor(&subprocess->request_fd);
    subprocess->is_closing = true;
    subprocess->start_seconds = clock_get_seconds();
}

void subprocess_describe_output(const Subprocess *subprocess, char *text, size_t size)
{
    static const char *const names[] = {"stderr", "stdout"};
    text[0] = '\0';
    for (int i = 0; i < COUNT_OF(names); i++) {
        char tail[OUTPUT_TAIL_SIZE];
        LABEL_COPY(tail, subprocess->streams[i].tail);
        if (!tail[0])
            continue;
        label_append(text, size, "%s%s ends with: ", text[0] ? "; " : "", names[i]);
        append_printable(text, size, string_trim(tail));
    }
}

bool subprocess_finish(Subprocess *subprocess, Error *error)
{
    close_descriptor(&subprocess->streams[0].descriptor);
    close_descriptor(&subprocess->streams[1].descriptor);
    kill(-subprocess->pid, SIGKILL);
    close_descriptor(&subprocess->request_fd);
    const bool succeeded = subprocess_wait_for_exit(subprocess->pid, error);
    subprocess->pid = 0;
    return subprocess->exited ? succeeded
                              : FAIL(error, "process did not finish within %s",
                                     format_duration(subprocess->timeout_seconds).text);
}
