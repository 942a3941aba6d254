// Reads the antenna positions, from a separate file or from the file that contains the signals.
#include "input_reader.h"

typedef struct {
    int point_count, axis_count;
    double *values; // point_count × axis_count, column-major.
} Coordinates;

static bool has_antenna_columns(const Matrix *matrix)
{
    return matrix->row_count <= 3 && matrix->column_count > 3;
}

static bool read_coordinates(InputReader *reader, const char *expression, const char *name,
                             Coordinates *points)
{
    const LengthUnit unit =
        reader->data->antenna_count ? (LengthUnit){0} : name_parse_unit(expression);
    Matrix matrix;
    if (!select_matrix(reader->scope.data_file, expression, &matrix, reader->error))
        return false;
    if (matrix.row_count == 1)
        matrix = (Matrix){.row_count = matrix.column_count,
                          .column_count = 1,
                          .page_count = 1,
                          .entries = matrix.entries};
    const bool is_transposed = has_antenna_columns(&matrix);
    const int count = is_transposed ? matrix.column_count : matrix.row_count;
    const int axis_count = is_transposed ? matrix.row_count : matrix.column_count;
    if (axis_count > 3 || !matrix_is_real(&matrix))
        return FAIL(reader->error,
                    "%s: the array is %dx%d%s; expected 1 to 3 real coordinates per antenna", name,
                    matrix.row_count, matrix.column_count,
                    matrix_is_real(&matrix) ? "" : " and complex");
    if (unit.name && unit.units_per_metre == 0)
        return FAIL(reader->error, "%s: unsupported unit %s; use m, cm or mm", name, unit.name);
    *points = (Coordinates){count, axis_count,
                            ARENA_NEW(&reader->scope.data_file->arena, double,
                                      get_matrix_offset(0, axis_count, count))};
    if (!points->values)
        return FAIL_MEMORY(reader->error);
    for (int i = 0; i < count * axis_count; i++) {
        points->values[i] =
            creal(matrix.entries[is_transposed ? get_matrix_offset(i / count, i % count, axis_count)
                                               : (size_t)i]) /
            (unit.name ? unit.units_per_metre : 1);
        if (!(fabs(points->values[i]) < 1e9))
            return FAIL(reader->error,
                        "%s: antenna %d has the coordinate %g, outside the range -1e9 to 1e9 m",
                        name, i % count + 1, points->values[i]);
    }
    if (!reader->data->antenna_count)
        LABEL_FORMAT(reader->input->summary, "the %d %s of %s in %s", axis_count,
                     is_transposed ? "rows" : "columns", expression[0] ? expression : "the array",
                     unit.name ? unit.name : "metres (assumed)");
    return true;
}

// Applies the signal's antenna slice to `points`, unless their count already matches.
static bool slice_positions(InputReader *reader, Coordinates *points)
{
    const IndexSelection selection = reader->antenna_selection;
    const int count = reader->data->antenna_count;
    if (!selection.indices || selection.source_length != points->point_count ||
        count == points->point_count || (reader->data->received && reader->data->w))
        return true;
    double *selected = ARENA_NEW(&reader->scope.data_file->arena, double,
                                 get_matrix_offset(0, points->axis_count, count));
    double shift = 0;
    double extent = 0;
    if (!selected)
        return FAIL_MEMORY(reader->error);
    for (int i = 0; i < points->axis_count; i++) {
        const double *coordinates = points->values + get_matrix_offset(0, i, points->point_count);
        double difference = 0;
        for (int m = 0; m < count; m++) {
            selected[get_matrix_offset(m, i, count)] = coordinates[selection.indices[m]];
            difference += (coordinates[selection.indices[m]] - coordinates[0]) / count;
        }
        for (int m = 0; m < points->point_count; m++) {
            difference -= (coordinates[m] - coordinates[0]) / points->point_count;
            extent = fmax(extent, fabs(coordinates[m] - coordinates[0]));
        }
        shift += fabs(difference);
    }
    reader->has_same_centre = shift <= 1e-9 * extent;
    *points = (Coordinates){count, points->axis_count, selected};
    LABEL_APPEND(reader->input->summary, " and the positions of those rows");
    return true;
}

// Returns whether antennas 0, step, 2·step, ... have the same positions as those `offset` later.
static bool are_colocated(const Coordinates *points, int step, int offset)
{
    for (int m = 0; m < points->point_count / 2 * step; m += step)
        for (int axis = 0; axis < points->axis_count; axis++)
            if (points->values[get_matrix_offset(m, axis, points->point_count)] !=
                points->values[get_matrix_offset(m + offset, axis, points->point_count)])
                return false;
    return true;
}

// Sets `rows` to the subscript of one polarisation, if two are interleaved or stored in halves.
static bool find_polarisation_subscript(const Coordinates *points, SelectorText *rows)
{
    const int half_count = points->point_count / 2;
    const bool is_interleaved = are_colocated(points, 2, 1);
    LABEL_FORMAT(rows->text, is_interleaved ? "1:2:%d" : "1:%d",
                 is_interleaved ? points->point_count - 1 : half_count);
    return half_count > 1 && points->point_count % 2 == 0 &&
           (is_interleaved || are_colocated(points, 1, half_count));
}

static bool report_count_mismatch(InputReader *reader, const char *name, int count)
{
    const int antenna_count = reader->data->antenna_count;
    (void)FAIL(reader->error, "%s: %d positions are specified, but the data has %d antennas", name,
               count, antenna_count);
    if (antenna_count == 2 * count && count > 1 && !reader->data->w)
        LABEL_APPEND(reader->error->text,
                     "; for a dual-polarised array, select one polarisation with %s or %s",
                     format_slicing_flag(reader, short_string_format("1:%d", count).text).text,
                     format_slicing_flag(reader, "1:2:end").text);
    return false;
}

// Sets `*is_dual_polarised` if the error message already explains how to select one polarisation.
static bool fit_positions(InputReader *reader, const char *expression, bool *is_dual_polarised)
{
    const char *name = expression[0] ? expression : "the positions";
    const InputData *data = reader->data;
    Coordinates points;
    SelectorText rows;
    if (!read_coordinates(reader, expression, name, &points) || !slice_positions(reader, &points))
        return false;
    if (data->antenna_count && points.point_count != data->antenna_count)
        return report_count_mismatch(reader, name, points.point_count);
    if (!check_dimension_length(reader, name, points.point_count, "antennas", 2, MAX_ANTENNAS))
        return false;
    if (layout_fit_coordinates(&reader->data->layout, points.values, points.point_count,
                               points.axis_count, &reader->input->arena, reader->error))
        return true;
    *is_dual_polarised = find_polarisation_subscript(&points, &rows);
    if (*is_dual_polarised && data->antenna_count && !data->w)
        LABEL_APPEND(reader->error->text,
                     "; for a dual-polarised array, select one polarisation with %s",
                     format_slicing_flag(reader, rows.text).text);
    else if (*is_dual_polarised)
        LABEL_APPEND(reader->error->text,
                     "; for a dual-polarised array, select only antennas %s, in the positions and "
                     "in the data",
                     rows.text);
    return FAIL_WITHIN(reader->error, "%s", name);
}

bool read_layout(InputReader *reader, const char *expression)
{
    return fit_positions(reader, expression, &(bool){false});
}

// Coordinates whose count matches neither the users nor the paths are assumed to be antenna
// positions. A validation error is recorded in `layout_error`, and is reported unless --array
// overrides the positions.
bool read_positions(InputReader *reader)
{
    const InputData *data = reader->data;
    SelectorText expression;
    Matrix matrix;
    bool is_dual_polarised = false;
    variable_scope_find_node(&reader->scope, "positions", &expression);
    if (!read_stored_matrix(reader, "positions", &matrix))
        return false;
    if (fit_positions(reader, expression.text, &is_dual_polarised))
        return true;
    const int count = has_antenna_columns(&matrix) ? matrix.column_count : matrix.row_count;
    const bool is_per_user_or_path =
        count != data->antenna_count &&
        (count == 1 || count == data->user_count ||
         matrix.column_count * matrix.row_count == 3 * data->user_count ||
         count == data->user_count * data->path_count);
    if (!is_per_user_or_path && min_int(matrix.row_count, matrix.column_count) <= 3)
        LABEL_FORMAT(
            reader->input->layout_error, "%s%s", reader->error->text,
            is_dual_polarised
                ? ""
                : "; if the variable does not contain antenna positions, pass --array line");
    return false;
}
