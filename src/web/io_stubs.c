// Stubs of the file functions for the web build, which has no file system.
#include "dlista/experiment/input.h"
#include "dlista/resources/input_file_registry.h"
#include "dlista/util/file.h"
#include "dlista/util/text_file.h"

#include <string.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter)

[[nodiscard]] static void *fail_file_access(Error *error)
{
    error_set(error, ERROR_USAGE,
              "file access is unavailable in a web page; use the terminal program");
    return nullptr;
}

bool file_exists(const char *path) { return false; }
void file_make_absolute(char path[static PATH_SIZE]) {}
bool file_write_all(const OutputFile *files, int count, Error *error)
{
    return fail_file_access(error);
}
char *text_file_read(const char *path, double max_bytes, Error *error)
{
    return fail_file_access(error);
}

char *text_decode(const char *data, size_t size, Error *error)
{
    char *text = strndup(data, size);
    return text || FAIL_MEMORY(error) ? text : nullptr;
}

Input *input_read(const InputRequest *request, Error *error) { return fail_file_access(error); }
Input *input_read_trial(Input *first, int trial, Error *error) { return fail_file_access(error); }
Input *input_read_positions(const char *path, Error *error) { return fail_file_access(error); }
Input *input_ref(Input *input) { return input; }
void input_unref(Input *input) {}

void file_registry_add_file(InputFileRegistry *file_registry, FileKind kind, const char *path) {}
void file_registry_add_resource(InputFileRegistry *file_registry, ResourceKind kind,
                                const char *name)
{
}
bool file_registry_check_overwrite(const InputFileRegistry *file_registry, FileKind kind,
                                   const char *path, Error *error)
{
    return true;
}

// NOLINTEND(misc-unused-parameters,readability-non-const-parameter)
