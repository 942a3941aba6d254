// Builds an Input from an open data file or from a file of antenna positions.
#include "dlista/experiment/input.h"

#include "dlista/io/channel_candidates.h"
#include "dlista/io/formats/detect.h"
#include "dlista/util/platform.h"
#include "input_reader.h"
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

[[nodiscard]] static Input *input_create(Error *error)
{
    Arena arena = {0};
    Input *input = ARENA_NEW(&arena, Input, 1);
    if (input)
        *input = (Input){.trial_count = 1, .arena = arena, .ref_count = 1};
    else
        (void)FAIL_MEMORY(error);
    return input;
}

[[nodiscard]] static InputReader create_reader(DataFile *data_file, Input *input, Error *error)
{
    return (InputReader){.scope = {.data_file = data_file},
                         .input = input,
                         .data = &input->data,
                         .error = error,
                         .has_all_users = true};
}

// A path that matches a pattern may be longer than the pattern.
[[nodiscard]] static bool copy_path(Input *input, const char *path, Error *error)
{
    return STRING_COPY(input->path, path) ||
           FAIL(error, "the --input path exceeds the limit of %zu bytes", sizeof input->path - 1);
}

Input *input_read_data_file(DataFile *data_file, const InputRequest *request, Error *error)
{
    Input *input = input_create(error);
    if (!input)
        return nullptr;
    Error last_error = {0}; // Also receives the errors of ignored variables.
    InputReader reader = create_reader(data_file, input, &last_error);
    reader.subcarrier_count = request->subcarrier_count;
    data_file->axes = request->axes[0] ? request->axes : nullptr;
    split_variable_flag(&reader, request->variable);
    if (!copy_path(input, request->path, &last_error) || !read_format_version(&reader) ||
        !read_stack_axes(&reader) || !read_signals(&reader) || !read_scene_parameters(&reader) ||
        !check_assignments_used(&reader)) {
        *error = last_error;
        arena_free(input->arena);
        return nullptr;
    }
    input->conjugate_flag = format_conjugating_flag(&reader);
    input->mirror_flag = format_mirroring_flag(&reader);
    input->confirmation_flag =
        !request->variable[0] && string_equals(input->conjugate_flag.text, "--variable 'conj(H)'")
            ? (VariableFlag){"--variable H"}
            : format_extended_flag(&reader, "as-is");
    // --variable can make dlista's own output inconsistent.
    input->is_convention_confirmed |= input->is_program_output && !reader.assignments.text[0] &&
                                      !strstr(request->variable, "conj(");
    if (reader.assignments.text[0])
        LABEL_APPEND(input->summary, " (with %s)", reader.assignments.text);
    if (data_file->assumptions)
        LABEL_APPEND(input->summary, " (taking %s)", data_file->assumptions);
    if (request->variable[0] || !reader.is_strict)
        variable_scope_append_unused(&reader.scope, input->summary, sizeof input->summary);
    return input;
}

[[nodiscard]] static Input *read_positions_file(DataFile *data_file, Error *error)
{
    ComplexPair positions = {.expression = {"positions"}};
    Input *input = input_create(error);
    if (!input)
        return nullptr;
    Error last_error = {0};
    InputReader reader = create_reader(data_file, input, &last_error);
    const bool found =
        has_variable(&reader, "positions") ||
        find_unique_array(data_file, &positions, &last_error) ||
        FAIL(&last_error, "the array of antenna positions is ambiguous; save one array "
                          "named positions, with one row per antenna");
    if (found && read_carrier(&reader) && read_layout(&reader, positions.expression.text)) {
        if (data_file->assumptions)
            LABEL_FORMAT(input->summary, "%s", data_file->assumptions);
        return input;
    }
    *error = last_error;
    arena_free(input->arena);
    return nullptr;
}

bool input_read_bytes(const char *path, ByteBuffer *bytes, Error *error)
{
    struct stat status;
    const bool is_regular_file = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    return file_read(path, is_regular_file ? system_get_available_memory() / 2 : 5e8, bytes, error);
}

Input *input_read_positions(const char *path, Error *error)
{
    ByteBuffer bytes;
    if (!strpbrk(path, "./") && access(path, F_OK) != 0) {
        (void)FAIL_USAGE(
            error,
            "--array must be line, ring, a rectangle such as 16x16, modules:4, or a file, not '%s'",
            path);
        return nullptr;
    }
    if (!input_read_bytes(path, &bytes, error))
        return nullptr;
    DataFile *data_file = data_file_detect_positions(path, &bytes, error);
    Input *input = data_file ? read_positions_file(data_file, error) : nullptr;
    data_file_close(data_file);
    free(bytes.data);
    if (!input)
        error_prefix(error, "%s", path);
    return input;
}
