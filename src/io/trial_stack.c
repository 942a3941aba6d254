// Concatenates the MAT variables of several trials along a last axis.
#include "dlista/io/trial_stack.h"

#include "dlista/io/mat_output.h"

#include <string.h>

constexpr int MAX_VARIABLES = 24;
static const double max_file_bytes = 2e9; // MAT version 5 limits a variable to 2³¹ bytes.
constexpr int COPY_COUNT = 3;             // mat_write() makes two copies of the data.

typedef struct {
    MatVariableList variables;  // Those of trial 0, some with a trial axis added.
    char *pages[MAX_VARIABLES]; // The data of all trials; nullptr for a variable without that axis.
    int trial_count;
    double trial_bytes; // Size of one trial of the variables that have a trial axis.
} TrialStack;

// The signals have the names and the scale of a task file.
static MatVariableList list_variables(Arena *arena, const Scene *scene)
{
    const Observation *data = &scene->data;
    MatVariableList list = mat_list_create(arena, MAX_VARIABLES);
    mat_add_complex(&list, "Y", data->measurement_count, data->pilot_count * data->subcarrier_count,
                    data->y, 1);
    mat_reshape_last_variable(&list, data->pilot_count, data->subcarrier_count, false);
    mat_add_split_matrix(&list, "H", &scene->channel, 1);
    mat_reshape_last_variable(&list, data->user_count, data->subcarrier_count, true);
    mat_add_complex(&list, "P", data->user_count, data->pilot_count, data->p, 1);
    if (data->geometry->combiner.present)
        mat_add_split_matrix(&list, "Phi", &data->geometry->combiner.phi, 1);
    mat_add_scalar(&list, "noise", data->noise_variance);
    mat_add_scalar(&list, "channel_power", data->channel_power);
    mat_output_add_geometry(&list, scene);
    return list;
}

// Whether the variable has a trial axis even if all trials have the same value.
static bool is_always_stacked(const DataNode *variable)
{
    return string_equals(variable->name, "Y") || string_equals(variable->name, "H") ||
           string_starts_with(variable->name, "path_");
}

static size_t get_byte_count(const DataNode *variable)
{
    return (size_t)data_node_count_elements(variable) * (variable->storage.im ? 2 : 1) *
           sizeof(double);
}

[[nodiscard]] static bool check_size(const TrialStack *stack, Error *error)
{
    const double bytes = stack->trial_bytes * stack->trial_count;
    if (bytes > max_file_bytes)
        return FAIL_USAGE(
            error,
            "--trials %d requires a file of %s, but the limit is %s, or %.0f trials of "
            "this scene; write several files, each with another --seed",
            stack->trial_count, format_byte_count(bytes).text,
            format_byte_count(max_file_bytes).text, floor(max_file_bytes / stack->trial_bytes));
    return check_memory(COPY_COUNT * bytes, error) ||
           FAIL_WITHIN(error, "--trials %d", stack->trial_count);
}

static bool has_same_shapes(const MatVariableList *a, const MatVariableList *b)
{
    bool is_same = a->count == b->count;
    for (int i = 0; is_same && i < a->count; i++)
        is_same = string_equals(a->items[i].name, b->items[i].name) &&
                  memcmp(a->items[i].shape, b->items[i].shape, sizeof a->items[i].shape) == 0;
    return is_same;
}

// A variable gets its trial axis at the first trial in which it differs from trial 0.
[[nodiscard]] static bool append_trial(TrialStack *stack, const MatVariableList *list, int trial,
                                       Error *error)
{
    const DataNode *first = stack->variables.items;
    bool needs_axis[MAX_VARIABLES] = {0};
    if (!has_same_shapes(&stack->variables, list))
        return FAIL(error,
                    "trials 0 and %d differ in their variables or in their path count, so "
                    "they cannot be stacked",
                    trial);
    const double previous_bytes = stack->trial_bytes;
    for (int i = 0; i < list->count; i++) {
        const size_t size = get_byte_count(&first[i]);
        needs_axis[i] =
            !stack->pages[i] && (is_always_stacked(&first[i]) ||
                                 memcmp(first[i].storage.re, list->items[i].storage.re, size) != 0);
        stack->trial_bytes += needs_axis[i] ? (double)size : 0;
    }
    if (stack->trial_bytes > previous_bytes && !check_size(stack, error))
        return false;
    for (int i = 0; i < list->count; i++) {
        const size_t size = get_byte_count(&first[i]);
        if (needs_axis[i] && !(stack->pages[i] = arena_alloc(stack->variables.arena,
                                                             (size_t)stack->trial_count, size)))
            return FAIL_MEMORY(error);
        for (int t = needs_axis[i] ? 0 : trial; stack->pages[i] && t <= trial; t++)
            memcpy(stack->pages[i] + (size_t)t * size,
                   (t < trial ? first : list->items)[i].storage.re, size);
    }
    return true;
}

// The stack is exempt from the convention check when it is read, so each input trial is checked
// here.
[[nodiscard]] static bool add_trial(TrialStack *stack, const SceneSource *source, int trial,
                                    Error *error)
{
    if (trial < source_get_trial_count(source) &&
        !source_check_trial(source, trial, nullptr, error))
        return false;
    Scene *scene = source_create_trial_scene(source, trial, &(DefaultHyperparameters){0}, error);
    if (!scene)
        return false;
    Arena arena = {0};
    const MatVariableList list = list_variables(&arena, scene);
    const bool added =
        (!arena.failed || FAIL_MEMORY(error)) && append_trial(stack, &list, trial, error);
    arena_free(arena);
    scene_unref(scene);
    return added;
}

static void add_trial_axes(const TrialStack *stack)
{
    for (int i = 0; i < stack->variables.count; i++) {
        DataNode *variable = &stack->variables.items[i];
        if (!stack->pages[i] || stack->trial_count == 1)
            continue;
        variable->storage.strides[variable->rank] = get_byte_count(variable);
        variable->shape[variable->rank++] = (size_t)stack->trial_count;
        variable->storage.re = stack->pages[i];
        variable->storage.im = variable->storage.im ? stack->pages[i] + sizeof(double) : nullptr;
    }
}

bool trial_stack_write(const char *path, const SceneSource *source, int trial_count,
                       atomic_int *completed_count, Error *error)
{
    if (!source->scene->has_channel)
        return FAIL_USAGE(error, "--trials requires the true channel H, and %s has no H",
                          source->input->path);
    if (source_is_recorded(source) && trial_count > source_get_trial_count(source))
        return FAIL_USAGE(error,
                          "--trials is %d, but the input's recording count is %d; to simulate "
                          "trials from its channels, add --variable H",
                          trial_count, source_get_trial_count(source));
    Arena arena = {0};
    TrialStack stack = {list_variables(&arena, source->scene), .trial_count = trial_count};
    bool succeeded = !arena.failed || FAIL_MEMORY(error);
    for (int trial = 0; succeeded && trial < trial_count; trial++) {
        succeeded = add_trial(&stack, source, trial, error);
        *completed_count += succeeded;
    }
    if (succeeded) {
        add_trial_axes(&stack);
        mat_add_scalar(&stack.variables, "dlista_format", MAT_FORMAT_VERSION);
        mat_add_scalar(&stack.variables, "trial_count", trial_count);
        succeeded = mat_list_write(&stack.variables, path, error);
    }
    arena_free(arena);
    return succeeded;
}
