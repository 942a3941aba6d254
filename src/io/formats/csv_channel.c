// Reads a table as a channel: antennas, then users, subcarriers and trials.
#include "csv_internal.h"

#include "dlista/io/formats/name_patterns.h"
#include <stdlib.h>
#include <string.h>

// The value columns, and the dimensions that the key columns define.
typedef struct {
    int count;
    const char **names;
    double complex **values;
    bool *is_complex;
    TableDimension keys[KEY_COUNT]; // The length is 0 if the key column is absent.
} ValueColumns;

static bool is_channel_name(const char *name)
{
    return parse_key_name(name) != NONE || name_contains_any_word(name, "im imag i q") ||
           name_is_polar(name);
}

// A named column without values is not text, so that a missing user is an error.
static bool is_text_column(const Table *table, int column)
{
    for (int row = 0; row < table->data_row_count; row++)
        if (is_numeric_field(get_field(&table->data[row], column)))
            return false;
    return *get_field(table->data, column) || !*get_field(table->header, column);
}

// An index column has consecutive integers. With an empty name, as pandas writes it, any increasing
// values qualify.
static bool is_index_column(const Table *table, int column, const double complex *values)
{
    const bool is_declared = table->header && !*get_field(table->header, column);
    bool is_index =
        cimag(values[0]) == 0 &&
        (is_declared || (table->data_row_count > 1 && values[0] == floor(creal(values[0]))));
    for (int row = 1; is_index && row < table->data_row_count; row++)
        is_index =
            cimag(values[row]) == 0 && (is_declared ? creal(values[row]) > creal(values[row - 1])
                                                    : values[row] == values[row - 1] + 1);
    return is_index && table->column_count > 1;
}

// NumPy writes a real column beside complex ones as (3+0j). A constant 1+0j is a broadside user.
static bool is_complex_column(const Table *table, int column, const double complex *values)
{
    bool is_constant = has_imaginary_unit(get_field(table->data, column));
    for (int row = 0; row < table->data_row_count; row++) {
        if (cimag(values[row]) != 0)
            return true;
        is_constant &= values[row] == values[0];
    }
    return is_constant;
}

// NumPy's format '%g %+gj' writes the imaginary parts as separate fields.
static bool is_imaginary_column(const Table *table, int column)
{
    for (int row = 0; row < table->data_row_count; row++) {
        const char *field = get_field(&table->data[row], column);
        char *end = nullptr;
        (void)strtod(field, &end);
        if (!strchr("+-", *field) || !has_imaginary_unit(field) || strlen(end) != 1)
            return false;
    }
    return true;
}

[[nodiscard]] static bool read_column(Table *table, int column, ValueColumns *columns, Error *error)
{
    static const char *const key_names[KEY_COUNT] = {"antenna", "user", "subcarrier", "trial"};
    const char *name = get_field(table->header, column);
    const bool is_text = is_text_column(table, column);
    double complex *values = nullptr;
    // A label such as ant1 is not numeric, and a column name such as user1 does not denote a key
    // column.
    int key = isnan(parse_last_integer(name)) ? parse_key_name(name) : NONE;
    if (is_text && key == NONE && !isnan(parse_last_integer(get_field(table->data, column))))
        key = parse_key_name(get_field(table->data, column));
    if (!is_text && !(values = table_read_column(table, column, error)))
        return false;
    for (int row = 0; values && row < table->data_row_count; row++)
        if (values[row] != floor(creal(values[row])))
            key = NONE;
    if (key != NONE && columns->keys[key].length)
        return FAIL(error, "column %d is a duplicate %s column; delete or rename the duplicate",
                    column + 1, key_names[key]);
    if (key != NONE) {
        LABEL_APPEND(table->assumptions, ", column %d as the %s", column + 1, key_names[key]);
        return table_read_keys(table, column, &columns->keys[key], error);
    }
    if (is_text || is_index_column(table, column, values)) {
        LABEL_APPEND(table->assumptions, ", column %d as an index", column + 1);
        return true;
    }
    const int previous = columns->count - 1;
    if (previous >= 0 && !columns->is_complex[previous] && is_imaginary_column(table, column)) {
        for (int row = 0; row < table->data_row_count; row++)
            columns->values[previous][row] += values[row];
        columns->is_complex[previous] = true;
        return true;
    }
    columns->names[columns->count] = name;
    columns->values[columns->count] = values;
    columns->is_complex[columns->count++] = is_complex_column(table, column, values);
    return true;
}

static void remove_column(ValueColumns *columns, int index)
{
    for (columns->count--; index < columns->count; index++) {
        columns->names[index] = columns->names[index + 1];
        columns->values[index] = columns->values[index + 1];
        columns->is_complex[index] = columns->is_complex[index + 1];
    }
}

// Returns the real column whose name pairs with that of column `real`, or NONE.
static int find_imaginary_part(const ValueColumns *columns, int real)
{
    char stem[STEM_SIZE];
    for (int i = 0; *columns->names[real] && !columns->is_complex[real] && i < columns->count; i++)
        if (!columns->is_complex[i] &&
            are_complex_part_names(columns->names[real], columns->names[i], stem))
            return i;
    return NONE;
}

static void join_complex_parts(Table *table, ValueColumns *columns)
{
    const int original_count = columns->count;
    for (int real = 0; real < columns->count; real++) {
        const int imaginary = find_imaginary_part(columns, real);
        if (imaginary == NONE)
            continue;
        double complex *values = columns->values[real];
        for (int row = 0; row < table->data_row_count; row++)
            values[row] = make_complex(creal(values[row]), creal(columns->values[imaginary][row]));
        columns->is_complex[real] = true;
        remove_column(columns, imaginary);
        real -= imaginary < real;
    }
    if (columns->count < original_count)
        LABEL_APPEND(table->assumptions, ", pairs of columns as real and imaginary parts");
}

// Columns named h1, h10, h2, ... are sorted by numeric suffix if the suffixes are distinct.
[[nodiscard]] static bool sort_columns(Table *table, const ValueColumns *columns,
                                       TableDimension *dimension, Error *error)
{
    const TableDimension file_order = {.is_over_columns = true, .length = columns->count};
    TableDimension sorted = {.is_over_columns = true,
                             .keys = ARENA_NEW(&table->data_file.arena, double, columns->count)};
    *dimension = file_order;
    for (int i = 0; sorted.keys && i < columns->count; i++)
        if (isnan(sorted.keys[i] = parse_last_integer(columns->names[i])) ||
            is_numeric_field(columns->names[i]))
            return true;
    if (!sorted.keys || !table_sort_keys(table, &sorted, columns->count, error))
        return FAIL_MEMORY(error);
    *dimension = sorted.length == columns->count ? sorted : file_order;
    return true;
}

static bool are_all_columns_named(const ValueColumns *columns, TableKey key)
{
    for (int i = 0; i < columns->count; i++)
        if (parse_key_name(columns->names[i]) != (int)key)
            return false;
    return true;
}

// Real columns could be users, parts of complex values or unrelated data. Sets `table->ambiguity`,
// so that real columns require --variable, and restores the file's column order for the subscripts
// of --variable.
[[nodiscard]] static bool check_real_columns(Table *table, const ValueColumns *columns,
                                             TableDimension *dimension, Error *error)
{
    int real_count = 0;
    int first_real = NONE;
    for (int i = columns->count - 1; i >= 0; i--)
        if (!columns->is_complex[i]) {
            if (name_is_polar(columns->names[i]))
                return FAIL(
                    error,
                    "column '%s' is a magnitude or a phase; replace the column with complex "
                    "values, as in 1+2i",
                    columns->names[i]);
            if (name_contains_any_word(columns->names[i], "im imag"))
                return FAIL(error,
                            "column '%s' has imaginary parts but no matching real column; name "
                            "each column pair as in h1_re and h1_im",
                            columns->names[i]);
            real_count++;
            first_real = i;
        }
    if (real_count == 0 || columns->count == 1 ||
        (dimension->keys &&
         (are_all_columns_named(columns, KEY_USER) || are_all_columns_named(columns, KEY_ANTENNA))))
        return true;
    *dimension = (TableDimension){.is_over_columns = true, .length = columns->count};
    if (real_count < columns->count)
        LABEL_FORMAT(table->ambiguity,
                     "value column %d is real, and other columns are complex. If the real column "
                     "contains antenna or user indices, "
                     "name the columns antenna and user. Otherwise select the users, as in "
                     "--variable '(:,2:end)', or '(:,:)' for all columns",
                     first_real + 1);
    else
        LABEL_COPY(table->ambiguity,
                   "all columns are real, and no column name denotes an imaginary part. Name the "
                   "columns re and im, or combine the columns with complex(A,B):\n"
                   "  in pairs    --variable 'complex((:,1:2:end),(:,2:2:end))'\n"
                   "  in halves   --variable 'complex((:,1:end/2),(:,end/2+1:end))'\n"
                   "(:,:) reads the columns as a real channel. Note that save -ascii discards "
                   "imaginary parts");
    return true;
}

[[nodiscard]] static bool store_channel(Table *table, const ValueColumns *columns,
                                        TableDimension by_column, Error *error)
{
    const TableDimension *keys = columns->keys;
    const bool has_antenna_key = keys[KEY_ANTENNA].length > 0;
    const bool has_user_key = keys[KEY_USER].length > 0;
    const bool has_page_key = keys[KEY_SUBCARRIER].length || keys[KEY_TRIAL].length;
    const bool is_transposed = !has_antenna_key && columns->count > 1 &&
                               (has_user_key || are_all_columns_named(columns, KEY_ANTENNA));
    if (!has_antenna_key && !is_transposed && (has_user_key || has_page_key))
        return FAIL(error,
                    "the table has a user, subcarrier or trial column, but no antennas; name a "
                    "column antenna, or the value columns ant1, ant2, ...");
    if (has_antenna_key && has_user_key && columns->count > 1)
        return FAIL(error,
                    "the table has %d value columns besides antenna and user; expected one value "
                    "column, or two named re and im",
                    columns->count);
    const TableDimension by_row = {.length = table->data_row_count};
    TableDimension dimensions[KEY_COUNT] = {has_antenna_key ? keys[KEY_ANTENNA]
                                            : is_transposed ? by_column
                                                            : by_row};
    int rank = 1;
    if (has_user_key)
        dimensions[rank++] = keys[KEY_USER];
    else if (!has_page_key || (has_antenna_key && columns->count > 1))
        dimensions[rank++] = is_transposed ? by_row : by_column;
    for (int key = KEY_SUBCARRIER; key < KEY_COUNT; key++)
        if (keys[key].length)
            dimensions[rank++] = keys[key];
    // A gap in the antenna indices would shift all subsequent antennas.
    const double *levels = dimensions[0].levels;
    for (int i = 2; levels && i < dimensions[0].length; i++)
        if (levels[i] - levels[i - 1] != levels[1] - levels[0])
            return FAIL(error, "the antenna indices are not evenly spaced: %g, %g, %g",
                        levels[i - 2], levels[i - 1], levels[i]);
    if (is_transposed)
        LABEL_APPEND(table->assumptions, ", the columns as antennas");
    table->data_file.subcarrier_count = keys[KEY_SUBCARRIER].length;
    table->data_file.has_named_axes = has_user_key || are_all_columns_named(columns, KEY_USER) ||
                                      (!has_page_key && (has_antenna_key || is_transposed));
    return table_store(table, dimensions, rank, columns->values, columns->count,
                       memchr(columns->is_complex, true, (size_t)columns->count), error);
}

[[nodiscard]] static bool read_channel_table(Table *table, Error *error)
{
    Arena *arena = &table->data_file.arena;
    ValueColumns columns = {.names = ARENA_NEW(arena, const char *, table->column_count),
                            .values = ARENA_NEW(arena, double complex *, table->column_count),
                            .is_complex = ARENA_NEW(arena, bool, table->column_count)};
    if (arena->failed)
        return FAIL_MEMORY(error);
    for (int column = 0; column < table->column_count; column++)
        if (!read_column(table, column, &columns, error))
            return false;
    if (columns.count == 0)
        return FAIL(error, "the table has no value column, only index and text columns");
    // Truncation inside the last complex number leaves a valid real number.
    const TableRow *last_row = &table->data[table->data_row_count - 1];
    if (!table->has_final_newline && table->data_row_count > 1 &&
        has_imaginary_unit(get_field(last_row - 1, table->column_count - 1)) &&
        !has_imaginary_unit(get_field(last_row, table->column_count - 1)))
        return FAIL(error, "line %d ends without an imaginary part; the file may be truncated",
                    last_row->line);
    join_complex_parts(table, &columns);
    TableDimension by_column;
    return sort_columns(table, &columns, &by_column, error) &&
           check_real_columns(table, &columns, &by_column, error) &&
           store_channel(table, &columns, by_column, error);
}

DataFile *table_open(char *text, Error *error)
{
    return table_read(text, is_channel_name, read_channel_table, error);
}
