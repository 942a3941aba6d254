// Reads entire files, and replaces files atomically.
//
// g_file_set_contents_full() is unsuitable: it replaces a symbolic link or a FIFO instead of
// writing through it, and it renames each file before the next is written.
#include "dlista/util/file.h"

#include "dlista/io/atomic_file.h"
#include "dlista/util/string_utils.h"
#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_is_pattern(const char *path) { return strpbrk(path, "*?[") && access(path, F_OK) != 0; }

bool file_exists(const char *path)
{
    glob_t files;
    if (!file_is_pattern(path) || glob(path, GLOB_NOSORT, nullptr, &files) != 0)
        return access(path, F_OK) == 0;
    globfree(&files);
    return true;
}

void file_make_absolute(char path[static PATH_SIZE])
{
    const bool is_pattern = file_is_pattern(path) && path[0] != '/';
    char *resolved_path = realpath(is_pattern ? "." : path, nullptr);
    char absolute[PATH_SIZE];
    // The relative path is kept if the absolute path exceeds PATH_SIZE.
    if (resolved_path && STRING_FORMAT(absolute, "%s%s%s", resolved_path, is_pattern ? "/" : "",
                                       is_pattern ? path : ""))
        memcpy(path, absolute, strlen(absolute) + 1);
    free(resolved_path);
}

[[nodiscard]] static bool read_stream(FILE *stream, double max_bytes, ByteBuffer *bytes,
                                      Error *error)
{
    struct stat status = {0};
    fstat(fileno(stream), &status);
    size_t capacity = (size_t)status.st_size + 4096;
    for (double known_size = (double)status.st_size; known_size <= max_bytes; capacity *= 2) {
        char *data = realloc(bytes->data, capacity + 1);
        if (!data)
            return FAIL_MEMORY(error);
        bytes->data = data;
        bytes->size += fread(data + bytes->size, 1, capacity - bytes->size, stream);
        data[bytes->size] = '\0';
        if (ferror(stream))
            return FAIL(error, "%s", strerror(errno));
        if (feof(stream))
            return true;
        known_size = (double)bytes->size;
    }
    return FAIL(error, "the file size exceeds the limit of %s", format_byte_count(max_bytes).text);
}

bool file_read(const char *path, double max_bytes, ByteBuffer *bytes, Error *error)
{
    *bytes = (ByteBuffer){0};
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return FAIL(error, "%s: %s", path, strerror(errno));
    const bool is_read = read_stream(stream, max_bytes, bytes, error);
    fclose(stream);
    if (is_read)
        return true;
    free(bytes->data);
    *bytes = (ByteBuffer){0};
    return FAIL_WITHIN(error, "%s", path);
}

[[nodiscard]] static bool report_write_error(AtomicFile *file, Error *error)
{
    const int error_number = errno ? errno : EIO;
    atomic_file_discard(file);
    return FAIL(error, "cannot write %s: %s", file->path, strerror(error_number));
}

static int open_temporary_file(AtomicFile *file)
{
    g_snprintf(file->temporary_path, sizeof file->temporary_path, "%s.XXXXXX", file->target_path);
    const int descriptor = g_mkstemp_full(file->temporary_path, O_WRONLY, 0666);
    if (descriptor < 0)
        file->temporary_path[0] = '\0';
    return descriptor;
}

// Sets `file->target_path` to the end of the chain of symbolic links, so that the links are
// preserved. Unlike realpath(), this also resolves a dangling link.
static bool follow_links(AtomicFile *file)
{
    constexpr int MAX_LINKS = 40;
    bool is_complete = STRING_COPY(file->target_path, file->path);
    for (int link_count = 0; is_complete && link_count < MAX_LINKS; link_count++) {
        g_autofree char *next = g_file_read_link(file->target_path, nullptr);
        if (!next)
            return true;
        const char *slash = strrchr(file->target_path, '/');
        file->target_path[slash && next[0] != '/' ? slash + 1 - file->target_path : 0] = '\0';
        is_complete = STRING_APPEND(file->target_path, "%s", next);
    }
    errno = is_complete ? ELOOP : ENAMETOOLONG;
    return false;
}

bool atomic_file_open(AtomicFile *file, const char *path, Error *error)
{
    *file = (AtomicFile){.path = path};
    sigemptyset(&file->deferred_signals.blocked);
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        file->stream = fopen(path, "wb");
    } else if ((!exists || access(path, W_OK) == 0) && follow_links(file)) {
        file->deferred_signals = signals_defer();
        const int descriptor = open_temporary_file(file);
        if (descriptor >= 0 && exists)
            fchmod(descriptor, status.st_mode & 0777);
        file->stream = descriptor >= 0 ? fdopen(descriptor, "wb") : nullptr;
    }
    return file->stream || report_write_error(file, error);
}

[[nodiscard]] static bool close_stream(AtomicFile *file, Error *error)
{
    if (fflush(file->stream) != 0 || ferror(file->stream) ||
        (file->temporary_path[0] && fsync(fileno(file->stream)) != 0))
        return report_write_error(file, error);
    const bool closed = fclose(file->stream) == 0;
    file->stream = nullptr;
    return closed || report_write_error(file, error);
}

[[nodiscard]] static bool rename_temporary_file(AtomicFile *file, Error *error)
{
    if (file->temporary_path[0] && rename(file->temporary_path, file->target_path) != 0)
        return report_write_error(file, error);
    file->temporary_path[0] = '\0';
    return true;
}

bool atomic_file_commit(AtomicFile *file, Error *error)
{
    const bool committed = close_stream(file, error) && rename_temporary_file(file, error);
    signals_restore(&file->deferred_signals);
    return committed;
}

void atomic_file_discard(AtomicFile *file)
{
    if (file->stream)
        fclose(file->stream);
    if (file->temporary_path[0])
        unlink(file->temporary_path);
    file->stream = nullptr;
    signals_restore(&file->deferred_signals);
}

// The first file defers the signals for all files, so the files are discarded in reverse order.
bool file_write_all(const OutputFile *files, int count, Error *error)
{
    AtomicFile *atomic_files = calloc((size_t)count, sizeof *atomic_files);
    bool written = atomic_files || FAIL_MEMORY(error);
    int open_count = 0;
    while (written && open_count < count) {
        const OutputFile *file = &files[open_count];
        AtomicFile *atomic_file = &atomic_files[open_count++];
        written = atomic_file_open(atomic_file, file->path, error);
        if (written)
            fwrite(file->bytes.data, 1, file->bytes.size, atomic_file->stream);
        written = written && close_stream(atomic_file, error);
    }
    for (int i = 0; written && i < count; i++)
        written = rename_temporary_file(&atomic_files[i], error);
    while (open_count > 0)
        atomic_file_discard(&atomic_files[--open_count]);
    free(atomic_files);
    return written;
}

bool file_check_writable(const char *path, Error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
        // Opening and closing a FIFO would send EOF to its reader.
        return access(path, W_OK) == 0 || FAIL(error, "cannot write %s: %s", path, strerror(errno));
    AtomicFile file;
    if (!atomic_file_open(&file, path, error))
        return false;
    atomic_file_discard(&file);
    return true;
}
