// Reads a table as the antennas' coordinates, in metres and in the order x, y, z.
#include "csv_internal.h"

#include "dlista/io/formats/name_patterns.h"
#include <string.h>

constexpr int AXIS_COUNT = 3;

static bool is_axis_name(const char *name) { return name_parse_axis(name) != NONE; }

// Returns whether `name` denotes a coordinate other than x, y and z.
static bool is_other_coordinate(const char *name)
{
    return name_contains_any_word(name, "r radius phi theta azimuth lat lon deg rad φ θ °") ||
           name_contains_any_word(
               name, "height depth width vertical horizontal up alt altitude east north");
}

// Fails if a title, a column name or a unit column specifies a unit other than metres, because the
// unit of the unitless `column` is then ambiguous.
[[nodiscard]] static bool check_no_other_unit(const Table *table, int column, Error *error)
{
    for (const TableRow *row = table->rows; row < table->data + table->data_row_count; row++)
        for (int i = 0; i < row->field_count; i++) {
            const char *field = row->fields[i];
            const bool is_skipped = row < table->data
                                        ? string_equals(field, "in")
                                        : !name_contains_word(get_field(table->header, i), "unit");
            const LengthUnit unit = is_skipped ? (LengthUnit){0} : name_parse_unit(field);
            if (unit.name && unit.units_per_metre != 1)
                return FAIL(error,
                            "line %d mentions %s, but column %d has no unit; include the unit in "
                            "each coordinate name, as in x_m or x_mm",
                            row->line, unit.name, column + 1);
        }
    return true;
}

// The unit is in the column's name or in a row below the header. Sets `*unitless_column` to
// `column` if there is none.
[[nodiscard]] static double complex *read_coordinate(Table *table, int column, int *unitless_column,
                                                     Error *error)
{
    const char *name = get_field(table->header, column);
    LengthUnit unit = name_parse_unit(name);
    for (const TableRow *row = table->header; row && !unit.name && ++row < table->data;)
        if (!row->is_comment && !strchr(get_field(row, column), ' '))
            unit = name_parse_unit(get_field(row, column));
    if (unit.name ? unit.units_per_metre == 0 : strpbrk(name, "([") != nullptr) {
        (void)FAIL(error, "column %d is in %s; use m, cm or mm", column + 1,
                   unit.name ? unit.name : "an unknown unit");
        return nullptr;
    }
    if (!unit.name) {
        *unitless_column = column;
        unit = (LengthUnit){"metres (assumed)", 1};
    }
    double complex *values = table_read_column(table, column, error);
    for (int row = 0; values && row < table->data_row_count; row++)
        values[row] /= unit.units_per_metre;
    LABEL_APPEND(table->assumptions, ", column %d%s%s%s in %s", column + 1, *name ? " '" : "",
                 short_string_format("%s", name).text, *name ? "'" : "", unit.name);
    return values;
}

// Sets the columns of the axes, and sorts the rows by a column named antenna.
[[nodiscard]] static bool find_named_columns(Table *table, int *columns, int *column_count,
                                             TableDimension *by_row, Error *error)
{
    int axis_columns[AXIS_COUNT] = {NONE, NONE, NONE};
    for (int column = 0; column < table->column_count; column++) {
        const char *name = get_field(table->header, column);
        const int axis = name_parse_axis(name);
        if (axis != NONE && axis_columns[axis] != NONE)
            return FAIL(error, "the columns '%s' and '%s' both name %c; rename one column",
                        get_field(table->header, axis_columns[axis]), name, "xyz"[axis]);
        if (axis != NONE)
            axis_columns[axis] = column;
    }
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (axis_columns[axis] != NONE)
            columns[(*column_count)++] = axis_columns[axis];
    for (int column = 0; column < table->column_count; column++) {
        const char *name = get_field(table->header, column);
        const char *field = get_field(&table->data[table->data_row_count - 1], column);
        const bool is_antenna_key = parse_key_name(name) == KEY_ANTENNA;
        const bool is_index =
            !*name || is_antenna_key || name_contains_any_word(name, "id idx index no");
        if (is_axis_name(name))
            continue;
        if (*column_count < AXIS_COUNT &&
            (is_other_coordinate(name) ||
             (*column_count == 1 && !is_index && is_numeric_field(field))))
            return FAIL(error,
                        "column '%s' could be a coordinate; name the Cartesian coordinates x, y "
                        "and z, or delete the column",
                        name);
        if (!by_row->keys && is_antenna_key && !isnan(parse_last_integer(field)) &&
            !table_read_keys(table, column, by_row, error))
            return false;
    }
    return true;
}

// Without column names, every column is a coordinate except an index column: a first column with
// pandas' empty name, or with distinct integers and at least three following columns.
[[nodiscard]] static bool find_unnamed_columns(Table *table, int *columns, int *column_count,
                                               Error *error)
{
    const int first = table->header && !*table->header->fields[0];
    for (const TableRow *row = table->rows; row < table->data; row++)
        for (int i = first; i < row->field_count; i++)
            if (row == table->header
                    ? !is_integer_field(row->fields[i])
                    : is_axis_name(row->fields[i]) || is_other_coordinate(row->fields[i]))
                return FAIL(error,
                            "line %d: '%s' does not name a column x, y or z; specify Cartesian "
                            "coordinates under a header such as x_mm,y_mm",
                            row->line, row->fields[i]);
    const double complex *values = table_read_column(table, 0, error);
    if (!values)
        return false;
    bool could_be_index =
        first == 0 && table->column_count > 1 && table->data_row_count > AXIS_COUNT;
    for (int row = 0; could_be_index && row < table->data_row_count; row++)
        could_be_index = values[row] == floor(creal(values[row]));
    TableDimension index = {0};
    if (could_be_index && !table_read_keys(table, 0, &index, error))
        return false;
    could_be_index = index.length == table->data_row_count;
    for (int column = first + could_be_index; column < table->column_count; column++)
        columns[(*column_count)++] = column;
    return !could_be_index || table->column_count > AXIS_COUNT ||
           FAIL(error,
                "column 1 could be an index or a coordinate; add a header such as id,x,y or x,y");
}

[[nodiscard]] static bool read_positions_table(Table *table, Error *error)
{
    int *columns = ARENA_NEW(&table->data_file.arena, int, table->column_count);
    double complex **values =
        ARENA_NEW(&table->data_file.arena, double complex *, table->column_count);
    TableDimension dimensions[] = {{.length = table->data_row_count}, {.is_over_columns = true}};
    int count = 0;
    if (table->data_file.arena.failed)
        return FAIL_MEMORY(error);
    if (!find_named_columns(table, columns, &count, &dimensions[0], error) ||
        (count == 0 && !find_unnamed_columns(table, columns, &count, error)))
        return false;
    int unitless_column = NONE;
    for (int i = 0; i < count; i++)
        if (!(values[i] = read_coordinate(table, columns[i], &unitless_column, error)))
            return false;
    if (unitless_column != NONE && !check_no_other_unit(table, unitless_column, error))
        return false;
    if (count > AXIS_COUNT)
        LABEL_COPY(table->assumptions, ", a column for each antenna, in metres");
    dimensions[1].length = count;
    return table_store(table, dimensions, COUNT_OF(dimensions), values, count, true, error);
}

DataFile *table_open_positions(char *text, Error *error)
{
    return table_read(text, is_axis_name, read_positions_table, error);
}
