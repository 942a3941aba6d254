// Variable lookup and validation shared by the read_*.c files.
#include "input_reader.h"

#include <string.h>

bool has_variable(const InputReader *reader, const char *name)
{
    ComplexPair unused;
    return variable_scope_find_pair(&reader->scope, name, &unused);
}

bool has_scalar_variable(const InputReader *reader, const char *name)
{
    SelectorText unused;
    const DataNode *node = variable_scope_find_node(&reader->scope, name, &unused);
    return node && node->kind == NODE_NUMERIC && data_node_count_elements(node) == 1;
}

bool read_optional_variable(InputReader *reader, const char *name,
                            bool (*read)(InputReader *reader))
{
    const InputData saved_data = *reader->data;
    const size_t summary_length = strlen(reader->input->summary);
    ComplexPair variable;
    if (!variable_scope_find_pair(&reader->scope, name, &variable) || read(reader))
        return true;
    if (variable_scope_is_assigned(&reader->scope, name))
        return false;
    if (reader->is_strict || variable.is_complex) {
        LABEL_APPEND(reader->error->text, "; %s ignores %s",
                     format_extended_flag(reader, short_string_format("%s=[]", name).text).text,
                     name);
        return false;
    }
    *reader->data = saved_data;
    reader->input->summary[summary_length] = '\0';
    variable_scope_ignore_variable(&reader->scope, name, reader->error->text);
    return true;
}

bool read_stored_matrix(const InputReader *reader, const char *name, Matrix *matrix)
{
    SelectorText expression;
    variable_scope_find_node(&reader->scope, name, &expression);
    return select_matrix(reader->scope.data_file, expression.text, matrix, reader->error);
}

double complex *copy_validated_entries(InputReader *reader, const char *name, const Matrix *matrix)
{
    const size_t count = matrix_count_entries(matrix);
    double max_magnitude = 0;
    for (size_t i = 0; i < count; i++) {
        const double complex z = matrix->entries[i];
        if (!isfinite(creal(z)) || !isfinite(cimag(z))) {
            const int column = (int)(i / (size_t)matrix->row_count);
            (void)FAIL(reader->error, "%s: entry (%zu,%d%s) is %s", name,
                       i % (size_t)matrix->row_count + 1, column % matrix->column_count + 1,
                       matrix->page_count > 1
                           ? short_string_format(",%d", column / matrix->column_count + 1).text
                           : "",
                       isnan(creal(z)) || isnan(cimag(z)) ? "NaN" : "Inf");
            reader->is_strict = true;
            return nullptr;
        }
        max_magnitude = fmax(max_magnitude, fmax(fabs(creal(z)), fabs(cimag(z))));
    }
    double complex *entries = nullptr;
    if (max_magnitude == 0)
        (void)FAIL(reader->error, "%s: the array is all zeros", name);
    else if (max_magnitude < 1e-30 || max_magnitude > 1e30)
        (void)FAIL(reader->error, "%s: the maximum magnitude %g is outside the range 1e-30 to 1e30",
                   name, max_magnitude);
    else if (!(entries = ARENA_NEW(&reader->input->arena, double complex, count)))
        (void)FAIL_MEMORY(reader->error);
    return entries ? memcpy(entries, matrix->entries, count * sizeof *entries) : nullptr;
}

bool check_dimension_length(const InputReader *reader, const char *name, int count,
                            const char *dimension_name, int minimum, int maximum)
{
    return (count >= minimum && count <= maximum) ||
           FAIL(reader->error, "%s: the array has %d %s, but the valid range is %d to %d", name,
                count, dimension_name, minimum, maximum);
}
