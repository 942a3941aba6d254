// Expands and validates a figure's output paths.
#include "dlista/export/figure.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// Returns a pointer to %d or %03d in the base name of `path`, or nullptr. Any other % is
// literal, as in 50%done.png.
static const char *find_number_pattern(const char *path, int *digit_count)
{
    for (const char *cursor = strchr(path_get_base_name(path), '%'); cursor;
         cursor = strchr(cursor + 1, '%')) {
        *digit_count = cursor[1] == '0' && isdigit((unsigned char)cursor[2]) && cursor[3] == 'd'
                           ? cursor[2] - '0'
                           : 0;
        if (*digit_count > 0 || (cursor[1] == 'd' && !isalpha((unsigned char)cursor[2])))
            return cursor;
    }
    return nullptr;
}

bool figure_format_path(const char *path, int iteration, char *name, size_t size)
{
    int digit_count = 0;
    const char *number = find_number_pattern(path, &digit_count);
    if (number)
        label_format(name, size, "%.*s%0*d%s", (int)(number - path), path, digit_count, iteration,
                     strchr(number, 'd') + 1);
    else
        label_copy(name, size, path);
    return number != nullptr;
}

AnimationKind figure_get_animation_kind(const char *path)
{
    Error unused;
    int digit_count = 0;
    const ExportFormat *format = export_find_format(path, &unused);
    return find_number_pattern(path, &digit_count) ? ANIMATION_FILES
           : format                                ? format->animation
                                                   : ANIMATION_NONE;
}

bool figure_check_path(const char *path, const InputFileRegistry *file_registry, Error *error)
{
    OutputFile first;
    if (strlen(path) >= PATH_SIZE)
        return FAIL_USAGE(error, "figure path has %zu bytes; the limit is %d", strlen(path),
                          PATH_SIZE - 1);
    const ExportFormat *format = export_find_format(path, error);
    if (!format)
        return false;
    if (figure_format_path(path, 0, first.path, sizeof first.path) &&
        format->animation != ANIMATION_NONE)
        return FAIL_USAGE(
            error,
            "figure path '%s' has an iteration number pattern, but one %s contains all "
            "iterations; use the pattern with .png, .svg or .pdf",
            path, format->extension);
    return file_registry_check_overwrite(file_registry, FILE_RESULT, first.path, error) &&
           file_check_writable(first.path, error);
}
