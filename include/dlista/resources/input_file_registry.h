// Records the files that have been read, so that no output of a different kind overwrites an input
// file, even through a link or another path.
#ifndef DLISTA_RESOURCES_INPUT_FILE_REGISTRY_H
#define DLISTA_RESOURCES_INPUT_FILE_REGISTRY_H

#include "dlista/resources/resource.h"
#include "dlista/util/arena.h"

typedef enum {
    FILE_INPUT,
    FILE_POSITIONS,
    FILE_SCRIPT,
    FILE_LESSON,
    FILE_THEME,
    FILE_SHARD,
    FILE_RUN,
    FILE_PROGRAM,
    FILE_RESULT
} FileKind;

typedef struct InputFileEntry InputFileEntry;

// A zeroed registry is empty. Its owner frees `arena`.
typedef struct {
    InputFileEntry *entries;
    Arena arena;
} InputFileRegistry;

// Records a copy of `path`. A nonexistent file is ignored.
void file_registry_add_file(InputFileRegistry *file_registry, FileKind kind, const char *path);
// Records the file of resource `name`, unless the resource is embedded.
void file_registry_add_resource(InputFileRegistry *file_registry, ResourceKind kind,
                                const char *name);

// Returns true if a file of `kind` has been recorded.
bool file_registry_has_kind(const InputFileRegistry *file_registry, FileKind kind);
// Fails if writing a file of `kind` to `path` would overwrite a recorded file of another kind.
[[nodiscard]] bool file_registry_check_overwrite(const InputFileRegistry *file_registry,
                                                 FileKind kind, const char *path, Error *error);

#endif
