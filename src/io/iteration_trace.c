// Reads and validates the per-iteration arrays of an external estimator.
#include "dlista/io/iteration_trace.h"

#include "dlista/io/formats/detect.h"
#include "dlista/numeric/linalg.h"
#include "dlista/util/platform.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

constexpr int MAX_ITERATIONS = 1000000;
constexpr int MAX_ATOMS = 1 << 20;

// A rows × columns × pages view of an array that may omit dimensions of length 1.
typedef struct {
    const DataNode *node;
    size_t strides[3];
} ArrayView;

typedef struct {
    DataFile *data_file;
    IterationTrace *trace;
    const Observation *data;
    Error *error;
} TraceReader;

static bool has_trace_variable(const TraceReader *reader, const char *name)
{
    return data_file_find_variable(reader->data_file, name) >= 0;
}

static const DataNode *load_array(const TraceReader *reader, const char *name)
{
    const DataNode *node =
        has_trace_variable(reader, name)
            ? data_file_load_variable(reader->data_file,
                                      data_file_find_variable(reader->data_file, name),
                                      reader->error)
            : nullptr;
    if (node && node->kind == NODE_NUMERIC && node->storage.re &&
        data_node_count_elements(node) > 0)
        return node;
    if (!has_trace_variable(reader, name))
        (void)FAIL(reader->error, "%s is missing", name);
    else if (node && node->kind == NODE_NUMERIC)
        (void)FAIL(reader->error, "%s is empty", name);
    else if (node)
        (void)FAIL(reader->error, "%s is %s; save the variable as a dense numeric array", name,
                   node->type_name);
    return nullptr;
}

static bool match_shape(const DataNode *node, const int expected_shape[static 3], ArrayView *view)
{
    int d = 0;
    *view = (ArrayView){.node = node};
    for (int i = 0; i <= 3; i++) {
        while (d < node->rank && node->shape[d] == 1)
            d++;
        if (i == 3 || expected_shape[i] == 1)
            continue;
        if (d == node->rank || node->shape[d] != (size_t)expected_shape[i])
            return false;
        view->strides[i] = node->storage.strides[d++];
    }
    return d == node->rank;
}

static double complex get_entry(const ArrayView *view, int row, int column, int page)
{
    return data_node_get_element(view->node, (size_t)row * view->strides[0] +
                                                 (size_t)column * view->strides[1] +
                                                 (size_t)page * view->strides[2]);
}

static void record_invalid_value(IterationTrace *trace, const char *name, int page,
                                 double complex entry)
{
    if (!trace->first_invalid_iteration || page + 1 < trace->first_invalid_iteration) {
        trace->first_invalid_iteration = page + 1;
        const double magnitude = cabs(entry);
        trace->invalid_reason = short_string_format(
            "%s has %s", name,
            isnan(creal(entry) + cimag(entry)) && !isinf(magnitude) ? "a NaN"
            : isinf(magnitude)                                      ? "an infinity"
                               : short_string_format("the value %.3g", magnitude).text);
    }
}

static bool read_iterates(const TraceReader *reader, const char *name, bool has_atom_rows)
{
    IterationTrace *trace = reader->trace;
    const DataNode *node = load_array(reader, name);
    if (!node)
        return false;
    const int column_count = trace->column_count = observation_count_columns(reader->data);
    const int row_count = trace->atom_count =
        has_atom_rows ? (int)fmin((double)node->shape[0], MAX_ATOMS) : reader->data->antenna_count;
    const int page_count = trace->iteration_count = (int)clamp_double(
        data_node_count_elements(node) / row_count / column_count, 1, MAX_ITERATIONS);
    ArrayView view;
    if (!match_shape(node, (int[]){row_count, column_count, page_count}, &view))
        return FAIL(
            reader->error, "%s is %s, but this scene requires %s by %d %s by the iterations", name,
            data_node_format_shape(node).text,
            has_atom_rows ? "the atoms" : short_string_format("%d antennas", row_count).text,
            column_count,
            reader->data->subcarrier_count > 1 ? "(users times subcarriers, grouped by user)"
                                               : "users");
    if (!check_memory(16 * data_node_count_elements(node), reader->error))
        return false;
    double complex *destination = trace->gains =
        ARENA_NEW(&trace->arena, double complex, data_node_count_elements(node));
    trace->is_single_precision = true;
    for (int t = 0; destination && t < page_count; t++)
        for (int k = 0; k < column_count; k++)
            for (int q = 0; q < row_count; q++, destination++) {
                *destination = get_entry(&view, q, k, t);
                if (!isfinite(compute_abs_squared(*destination)))
                    record_invalid_value(trace, name, t, *destination);
                else
                    trace->is_single_precision &= fabs(creal(*destination)) < 1e38 &&
                                                  (float)creal(*destination) == creal(*destination);
            }
    if (!destination)
        return FAIL_MEMORY(reader->error);
    return page_count != 2 || !data_node_is_real(node) ||
           compute_norm_squared((size_t)data_node_count_elements(node), trace->gains) == 0 ||
           FAIL(reader->error,
                "%s is real and %s; if the 2 pages are real and imaginary parts, save both parts "
                "as one "
                "complex array",
                name, data_node_format_shape(node).text);
}

// A coordinate that is constant over the iterations may be stored as one column.
static bool read_coordinate(const TraceReader *reader, const char *name, Coordinate c)
{
    IterationTrace *trace = reader->trace;
    const DataNode *node = load_array(reader, name);
    ArrayView view;
    if (!node)
        return false;
    if (!match_shape(node, (int[]){trace->atom_count, 1, trace->iteration_count}, &view) &&
        !match_shape(node, (int[]){trace->atom_count, 1, 1}, &view))
        return FAIL(reader->error, "%s is %s, but gains has %d atoms and %d iterations", name,
                    data_node_format_shape(node).text, trace->atom_count, trace->iteration_count);
    for (int t = 0; t < trace->iteration_count; t++)
        for (int q = 0; q < trace->atom_count; q++) {
            const double complex entry = get_entry(&view, q, 0, t);
            const double coordinate = c == COORDINATE_U ? 1 / creal(entry) : creal(entry);
            if (fabs(cimag(entry)) > 0)
                return FAIL(reader->error, "%s is complex at iteration %d", name, t + 1);
            if (!isfinite(coordinate))
                record_invalid_value(trace, name, t, entry);
            trace->locations[get_matrix_offset(q, t, trace->atom_count)].coordinates[c] =
                coordinate;
        }
    return true;
}

static bool read_atoms(const TraceReader *reader)
{
    IterationTrace *trace = reader->trace;
    if (!read_iterates(reader, "gains", true))
        return false;
    trace->locations = ARENA_NEW(&trace->arena, Location,
                                 get_matrix_offset(0, trace->iteration_count, trace->atom_count));
    const bool is_planar = reader->data->geometry->array.planar;
    return (trace->locations || FAIL_MEMORY(reader->error)) &&
           read_coordinate(reader, "cos", COORDINATE_COS) &&
           read_coordinate(reader, "r", COORDINATE_U) &&
           (!is_planar || read_coordinate(reader, "up", COORDINATE_UP));
}

// Reads one real value for each iteration. If `allows_scalar`, a scalar applies to all iterations.
static double *read_series(const TraceReader *reader, const char *name, bool allows_scalar)
{
    const int iteration_count = reader->trace->iteration_count;
    const DataNode *node = load_array(reader, name);
    ArrayView view;
    if (!node)
        return nullptr;
    if (!match_shape(node, (int[]){1, 1, iteration_count}, &view) &&
        !(allows_scalar && match_shape(node, (int[]){1, 1, 1}, &view))) {
        (void)FAIL(reader->error, "%s is %s, but the iteration count is %d", name,
                   data_node_format_shape(node).text, iteration_count);
        return nullptr;
    }
    double *values = ARENA_NEW(&reader->trace->arena, double, iteration_count);
    if (!values)
        (void)FAIL_MEMORY(reader->error);
    for (int t = 0; values && t < iteration_count; t++) {
        const double complex entry = get_entry(&view, 0, 0, t);
        values[t] = creal(entry);
        // The imaginary part of a real quantity in complex arithmetic is a rounding error.
        if (fabs(cimag(entry)) > 1e-4 * fabs(values[t])) {
            (void)FAIL(reader->error, "%s is complex at iteration %d", name, t + 1);
            return nullptr;
        }
    }
    return values;
}

static bool read_objective(const TraceReader *reader)
{
    IterationTrace *trace = reader->trace;
    trace->objective = read_series(reader, "objective", false);
    for (int t = 0; trace->objective && t < trace->iteration_count; t++)
        if (!isfinite(trace->objective[t]))
            record_invalid_value(trace, "objective", t, trace->objective[t]);
    return trace->objective != nullptr;
}

// NaN is valid, and means that the step size of that iteration is not reported.
static bool read_step_sizes(const TraceReader *reader, const char *name, double **values)
{
    if (!has_trace_variable(reader, name))
        return true;
    *values = read_series(reader, name, true);
    for (int t = 0; *values && t < reader->trace->iteration_count; t++)
        if ((*values)[t] < 0)
            return FAIL(reader->error, "%s is %g at iteration %d; a step size must not be negative",
                        name, (*values)[t], t + 1);
    return *values != nullptr;
}

static bool read_custom_trace(const TraceReader *reader, const char *variable)
{
    CustomTraceNames *names = &reader->trace->custom_trace_names;
    const char *name = variable + strlen(CUSTOM_TRACE_PREFIX);
    if (names->count == MAX_CUSTOM_TRACES)
        return FAIL(reader->error, "%s exceeds the limit of %d trace_NAME variables", variable,
                    MAX_CUSTOM_TRACES);
    bool is_valid = name[0] && STRING_COPY(names->names[names->count], name);
    for (const char *c = name; *c; c++)
        is_valid &= g_ascii_isalnum(*c) || *c == '_';
    if (!is_valid)
        return FAIL(
            reader->error,
            "%s: the NAME of trace_NAME must be 1 to %zu ASCII letters, digits or underscores",
            variable, sizeof names->names[0] - 1);
    reader->trace->custom_traces[names->count] = read_series(reader, variable, false);
    return reader->trace->custom_traces[names->count++] != nullptr;
}

static bool read_custom_traces(const TraceReader *reader)
{
    for (int i = 0; i < reader->data_file->variable_count; i++) {
        const char *variable = reader->data_file->variables[i].name;
        if (string_starts_with(variable, CUSTOM_TRACE_PREFIX) &&
            data_file_find_variable(reader->data_file, variable) == i &&
            !read_custom_trace(reader, variable))
            return false;
    }
    return true;
}

static bool read_task_id(const TraceReader *reader)
{
    const DataNode *node = load_array(reader, "task_id");
    reader->trace->task_id = node ? creal(data_node_get_element(node, 0)) : NAN;
    return node != nullptr;
}

static bool read_trace(const TraceReader *reader)
{
    if (!has_trace_variable(reader, "gains") && !has_trace_variable(reader, "H"))
        return FAIL(reader->error, "the file has neither gains (with cos and r) nor H");
    return (has_trace_variable(reader, "gains") ? read_atoms(reader)
                                                : read_iterates(reader, "H", false)) &&
           (!has_trace_variable(reader, "objective") || read_objective(reader)) &&
           read_step_sizes(reader, "mu", &reader->trace->mu) &&
           read_step_sizes(reader, "delta", &reader->trace->delta) && read_custom_traces(reader) &&
           (!has_trace_variable(reader, "task_id") || read_task_id(reader));
}

bool iteration_trace_read(IterationTrace *trace, const char *path, const Observation *data,
                          Error *error)
{
    ByteBuffer bytes = {0};
    *trace = (IterationTrace){.task_id = NAN};
    DataFile *data_file = file_read(path, system_get_available_memory() / 4, &bytes, error)
                              ? data_file_detect(path, &bytes, error)
                              : nullptr;
    const bool is_read = data_file && read_trace(&(TraceReader){data_file, trace, data, error});
    data_file_close(data_file);
    free(bytes.data);
    if (!is_read) {
        arena_free(trace->arena);
        *trace = (IterationTrace){0};
    }
    return is_read;
}
