// Atomic file replacement: writes a temporary file in the target's directory, then renames it.
#ifndef DLISTA_IO_ATOMIC_FILE_H
#define DLISTA_IO_ATOMIC_FILE_H

#include "dlista/platform/signals.h"
#include "dlista/util/file.h"
#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *path;
    DeferredSignals deferred_signals; // Signals blocked while the temporary file exists.
    char target_path[4 * PATH_SIZE], temporary_path[4 * PATH_SIZE + 16];
} AtomicFile;

// Opens `file->stream` for writing; `path` must outlive `file`. A device or a pipe is opened
// directly. On success the caller must call atomic_file_commit() or atomic_file_discard().
[[nodiscard]] bool atomic_file_open(AtomicFile *file, const char *path, Error *error);
// Flushes, syncs and closes the stream, and renames the temporary file to the target.
[[nodiscard]] bool atomic_file_commit(AtomicFile *file, Error *error);
// Closes the stream and deletes the temporary file; the target is unchanged.
void atomic_file_discard(AtomicFile *file);

#endif
