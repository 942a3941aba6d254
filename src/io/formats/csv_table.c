// Reads the numbers and keys of a table's columns, and stores them as an array.
#include "csv_internal.h"

#include "dlista/io/formats/name_patterns.h"
#include "dlista/util/platform.h"
#include <glib.h>
#include <stdlib.h>
#include <string.h>

// In the uplink the users transmit, so "tx" denotes a user.
int parse_key_name(const char *name)
{
    const bool is_symbol =
        strlen(name) == 1 || string_has_suffix(name, "idx") || string_has_suffix(name, "index");
    if (name_contains_any_word(name, "user usr ue tx") ||
        (is_symbol && name_contains_word(name, "k")))
        return KEY_USER;
    if (name_contains_any_word(name, "antenna ant element elem rx sensor") ||
        (is_symbol && name_contains_word(name, "m")))
        return KEY_ANTENNA;
    if (name_contains_any_word(name, "carrier subc sc tone"))
        return KEY_SUBCARRIER;
    return name_contains_any_word(name, "trial snapshot") ? KEY_TRIAL : NONE;
}

double parse_last_integer(const char *name)
{
    const char *position = name + strlen(name);
    while (position > name && !g_ascii_isdigit(position[-1]))
        position--;
    while (position > name && g_ascii_isdigit(position[-1]))
        position--;
    return g_ascii_isdigit(*position) ? (double)strtoull(position, nullptr, 10) : NAN;
}

double complex *table_read_column(Table *table, int column, Error *error)
{
    double complex *values =
        ARENA_NEW(&table->data_file.arena, double complex, table->data_row_count);
    bool is_valid = values || FAIL_MEMORY(error);
    for (int i = 0; is_valid && i < table->data_row_count; i++) {
        const TableRow *row = &table->data[i];
        const char *field = get_field(row, column);
        // A spreadsheet writes -0,5 as (0,5), so (re,im) pairs are valid only in a column of pairs.
        const bool is_pair = *field == '(' && !has_imaginary_unit(field);
        if (strchr(field, '.'))
            table->point_line = row->line;
        if (strchr(field, ',') && !is_pair)
            table->comma_line = row->line;
        if (column >= row->field_count)
            is_valid = FAIL(error, "line %d has %d values, but the table has %d columns%s",
                            row->line, row->field_count, table->column_count,
                            i == table->data_row_count - 1 ? "; the file may be truncated" : "");
        else if (!complex_parse(field, &values[i]) ||
                 (is_pair &&
                  *get_field(&table->data[i ? i - 1 : table->data_row_count - 1], column) != '('))
            is_valid = FAIL(
                error,
                "line %d, column %d: '%s' is not a number; expected a value such as -1.5 or 1+2i",
                row->line, column + 1, short_string_format("%s", field).text);
        else if (table->point_line && table->comma_line)
            is_valid = FAIL(error,
                            "line %d has a decimal point and line %d a decimal comma; use one "
                            "decimal mark throughout",
                            table->point_line, table->comma_line);
    }
    return is_valid ? values : nullptr;
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

bool table_sort_keys(Table *table, TableDimension *dimension, int key_count, Error *error)
{
    double *levels = dimension->levels = ARENA_NEW(&table->data_file.arena, double, key_count);
    if (!levels)
        return FAIL_MEMORY(error);
    memcpy(levels, dimension->keys, (size_t)key_count * sizeof *levels);
    qsort(levels, (size_t)key_count, sizeof *levels, compare_keys);
    dimension->length = 0;
    for (int i = 0; i < key_count; i++)
        if (i == 0 || levels[i] != levels[i - 1])
            levels[dimension->length++] = levels[i];
    return true;
}

// A key is an integer, or a label that contains one, so that ant10 follows ant9.
bool table_read_keys(Table *table, int column, TableDimension *dimension, Error *error)
{
    *dimension =
        (TableDimension){.keys = ARENA_NEW(&table->data_file.arena, double, table->data_row_count)};
    if (!dimension->keys)
        return FAIL_MEMORY(error);
    for (int i = 0; i < table->data_row_count; i++) {
        const char *field = get_field(&table->data[i], column);
        double complex number = 0;
        dimension->keys[i] =
            complex_parse(field, &number) ? creal(number) : parse_last_integer(field);
        if (fmod(dimension->keys[i], 1) != 0)
            return FAIL(error,
                        "line %d, column %d: '%s' has no integer sort key; expected indices such "
                        "as 1, 2, ...",
                        table->data[i].line, column + 1, field);
    }
    return table_sort_keys(table, dimension, table->data_row_count, error);
}

static size_t get_offset(const TableDimension *dimensions, int rank, int row, int column)
{
    size_t offset = 0;
    for (const TableDimension *dimension = dimensions + rank; dimension-- > dimensions;) {
        size_t index = (size_t)(dimension->is_over_columns ? column : row);
        if (dimension->keys) {
            const double *level = bsearch(&dimension->keys[index], dimension->levels,
                                          (size_t)dimension->length, sizeof *level, compare_keys);
            index = (size_t)(level - dimension->levels);
        }
        offset = offset * (size_t)dimension->length + index;
    }
    return offset;
}

bool table_store(Table *table, const TableDimension *dimensions, int rank,
                 double complex *const *columns, int column_count, bool is_complex, Error *error)
{
    table->node = (DataNode){.name = "", .rank = rank};
    for (int i = 0; i < rank; i++)
        table->node.shape[i] = (size_t)dimensions[i].length;
    const double count = data_node_count_elements(&table->node);
    if (count > (double)table->data_row_count * column_count)
        return FAIL(
            error,
            "the key columns require %.0f rows, but the table has %d; the file may be truncated",
            count / column_count, table->data_row_count);
    double *real = ARENA_NEW(&table->data_file.arena, double, count);
    double *imaginary = ARENA_NEW(&table->data_file.arena, double, count);
    int *lines = ARENA_NEW(&table->data_file.arena, int, count);
    if (table->data_file.arena.failed)
        return FAIL_MEMORY(error);
    for (int column = 0; column < column_count; column++)
        for (int row = 0; row < table->data_row_count; row++) {
            const size_t offset = get_offset(dimensions, rank, row, column);
            if (lines[offset])
                return FAIL(error,
                            "lines %d and %d have the same keys; the key columns are named "
                            "antenna, user, subcarrier or trial",
                            lines[offset], table->data[row].line);
            lines[offset] = table->data[row].line;
            real[offset] = creal(columns[column][row]);
            imaginary[offset] = cimag(columns[column][row]);
        }
    data_node_set_doubles(&table->node, is_complex, real, imaginary);
    return true;
}

DataFile *table_read(char *text, bool (*is_known_name)(const char *),
                     bool (*read)(Table *, Error *), Error *error)
{
    Table *table = (Table *)data_file_create(sizeof *table, error);
    if (!table)
        return nullptr;
    if (!table_tokenise(table, text, error) || !table_find_header(table, is_known_name, error) ||
        !check_memory(36.0 * table->column_count * table->data_row_count, error) ||
        !read(table, error)) {
        data_file_close(&table->data_file);
        return nullptr;
    }
    if (table->header)
        LABEL_APPEND(table->assumptions, ", line %d as a header", table->header->line);
    table->data_file.variables = &table->node;
    table->data_file.variable_count = 1;
    table->data_file.assumptions =
        table->assumptions[0] ? table->assumptions + strlen(", ") : nullptr;
    table->data_file.ambiguity = table->ambiguity[0] ? table->ambiguity : nullptr;
    return &table->data_file;
}
