// Records the files that were read, so that no output overwrites an input file.
#include "dlista/resources/input_file_registry.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

// A file is identified by its path, since an editor may replace the inode on each save.
struct InputFileEntry {
    FileKind kind;
    char *path;
    InputFileEntry *next;
};

void file_registry_add_file(InputFileRegistry *file_registry, FileKind kind, const char *path)
{
    char *resolved_path = file_is_pattern(path) ? strdup(path) : realpath(path, nullptr);
    InputFileEntry *entry = file_registry->entries;
    while (resolved_path && entry &&
           !(entry->kind == kind && string_equals(entry->path, resolved_path)))
        entry = entry->next;
    char *copy = resolved_path && !entry
                     ? ARENA_NEW(&file_registry->arena, char, strlen(resolved_path) + 1)
                     : nullptr;
    if (copy && (entry = ARENA_NEW(&file_registry->arena, InputFileEntry, 1))) {
        *entry = (InputFileEntry){kind, memcpy(copy, resolved_path, strlen(resolved_path) + 1),
                                  file_registry->entries};
        file_registry->entries = entry;
    }
    free(resolved_path);
}

void file_registry_add_resource(InputFileRegistry *file_registry, ResourceKind kind,
                                const char *name)
{
    static const FileKind kinds[] = {[RESOURCE_THEME] = FILE_THEME,
                                     [RESOURCE_PRESET] = FILE_SCRIPT,
                                     [RESOURCE_LESSON] = FILE_LESSON};
    char path[PATH_SIZE];
    if (resource_resolve_path(kind, name, path))
        file_registry_add_file(file_registry, kinds[kind], path);
}

bool file_registry_has_kind(const InputFileRegistry *file_registry, FileKind kind)
{
    const InputFileEntry *entry = file_registry->entries;
    while (entry && entry->kind != kind)
        entry = entry->next;
    return entry != nullptr;
}

static bool is_same_file(const char *path, const struct stat *target)
{
    struct stat status;
    return stat(path, &status) == 0 && status.st_dev == target->st_dev &&
           status.st_ino == target->st_ino;
}

static bool entry_matches_file(const InputFileEntry *entry, const struct stat *target)
{
    glob_t files;
    if (!file_is_pattern(entry->path) || glob(entry->path, GLOB_NOSORT, nullptr, &files) != 0)
        return is_same_file(entry->path, target);
    bool is_match = false;
    for (size_t i = 0; i < files.gl_pathc; i++)
        is_match |= is_same_file(files.gl_pathv[i], target);
    globfree(&files);
    return is_match;
}

bool file_registry_check_overwrite(const InputFileRegistry *file_registry, FileKind kind,
                                   const char *path, Error *error)
{
    static const char *const kind_names[] = {
        [FILE_INPUT] = "input",      [FILE_POSITIONS] = "file of positions",
        [FILE_SCRIPT] = "script",    [FILE_LESSON] = "lesson",
        [FILE_THEME] = "theme",      [FILE_SHARD] = "shard",
        [FILE_RUN] = "recorded run", [FILE_PROGRAM] = "estimator"};
    struct stat target;
    if (file_registry->arena.failed)
        return FAIL_MEMORY(error);
    for (const InputFileEntry *entry =
             stat(path, &target) == 0 && S_ISREG(target.st_mode) ? file_registry->entries : nullptr;
         entry; entry = entry->next)
        if (entry->kind != kind && entry_matches_file(entry, &target))
            return FAIL_USAGE(error, "%s would replace the %s, %s; specify a different output path",
                              path, kind_names[entry->kind], entry->path);
    return true;
}
