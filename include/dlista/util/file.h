// File I/O: reads entire files into memory, and writes files atomically.
#ifndef DLISTA_UTIL_FILE_H
#define DLISTA_UTIL_FILE_H

#include "dlista/util/error.h"
#include <stddef.h>

constexpr int PATH_SIZE = 1024;

typedef struct {
    char *data; // NUL-terminated; the caller frees it
    size_t size;
} ByteBuffer;

typedef struct {
    char path[PATH_SIZE + 16];
    ByteBuffer bytes;
} OutputFile;

// Returns true if `path` exists, or is a glob pattern with at least one match.
bool file_exists(const char *path);
// Returns true for a glob pattern such as drops/*.mat, unless a file has that literal name.
bool file_is_pattern(const char *path);
// Converts `path` to an absolute path in place. A nonexistent path is left unchanged.
void file_make_absolute(char path[static PATH_SIZE]);
// Reads at most `max_bytes` from `path`, which need not be a regular file. The caller frees
// bytes->data. Error messages include the path.
[[nodiscard]] bool file_read(const char *path, double max_bytes, ByteBuffer *bytes, Error *error);
// Writes `count` files. No existing file is replaced until all have been written to disk.
[[nodiscard]] bool file_write_all(const OutputFile *files, int count, Error *error);
// Checks that `path` can be written, so that the error is reported before a long computation.
[[nodiscard]] bool file_check_writable(const char *path, Error *error);

#endif
