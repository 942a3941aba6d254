// Reads the scene parameters of an input file: the carrier, the array, the noise and the true
// paths.
#include "input_reader.h"

#include <string.h>

static bool read_scalar(const InputReader *reader, const char *name, double minimum, double maximum,
                        double *value)
{
    Matrix matrix;
    if (!read_stored_matrix(reader, name, &matrix))
        return false;
    const DataFile *data_file = reader->scope.data_file;
    if (min_int(matrix.row_count, matrix.column_count) == 1 &&
        matrix_count_entries(&matrix) == (size_t)data_file->trial_count)
        matrix.entries += data_file->trial;
    else if (matrix_count_entries(&matrix) != 1)
        return FAIL(reader->error, "%s: the shape is %dx%d; expected a scalar", name,
                    matrix.row_count, matrix.column_count);
    *value = creal(matrix.entries[0]);
    return (*value >= minimum && *value <= maximum && cimag(matrix.entries[0]) == 0) ||
           FAIL(reader->error, "%s: value %g must be real and from %g to %g", name, *value, minimum,
                maximum);
}

// Leaves `*value` unchanged if the variable is absent, or is invalid and ignored.
static bool read_optional_scalar(InputReader *reader, const char *name, double minimum,
                                 double maximum, double *value)
{
    SelectorText expression;
    double scalar = 0;
    if (!variable_scope_find_node(&reader->scope, name, &expression))
        return true;
    if (read_scalar(reader, name, minimum, maximum, &scalar))
        *value = scalar;
    else if (reader->is_strict || variable_scope_is_assigned(&reader->scope, name))
        return false;
    else
        variable_scope_ignore_variable(&reader->scope, name, reader->error->text);
    return true;
}

bool read_format_version(InputReader *reader)
{
    double version = 1;
    reader->is_strict = has_variable(reader, "dlista_format");
    reader->input->is_program_output =
        reader->is_strict || (has_variable(reader, "task_id") && has_variable(reader, "start_cos"));
    return read_optional_scalar(reader, "dlista_format", 1, 1e9, &version) &&
           (version <= MAT_FORMAT_VERSION ||
            FAIL(reader->error, "dlista_format: version %g requires a newer dlista", version));
}

bool read_stack_axes(InputReader *reader)
{
    DataFile *data_file = reader->scope.data_file;
    ComplexPair h;
    double trial_count = 1;
    if (reader->is_strict && !read_optional_scalar(reader, "trial_count", 1, 1e9, &trial_count))
        return false;
    if (trial_count > 1 && !data_file->axes && variable_scope_find_pair(&reader->scope, "H", &h))
        data_file->axes = h.node->rank > 3 ? "m,k,s,t" : "m,k,t";
    return true;
}

bool read_noise(InputReader *reader)
{
    InputData *data = reader->data;
    return read_optional_scalar(reader, "channel_power", 0, 1e200, &data->channel_power) &&
           read_optional_scalar(reader, "rho", 1e-90, 1e90, &data->rho) &&
           read_optional_scalar(reader, "noise", 1e-90, 1e90, &data->noise) &&
           (data->noise > 0 || read_optional_scalar(reader, "sigma2", 1e-90, 1e90, &data->noise));
}

bool read_carrier(InputReader *reader)
{
    double frequency_hz = 0;
    if (!read_optional_scalar(reader, "wavelength", 1e-9, 1e6, &reader->data->wavelength) ||
        (reader->data->wavelength == 0 &&
         !read_optional_scalar(reader, "fc", 1e6, 1e15, &frequency_hz)))
        return false;
    if (frequency_hz > 0) {
        reader->data->wavelength = SPEED_OF_LIGHT / frequency_hz;
        LABEL_APPEND(reader->input->summary, " and the carrier fc, %g GHz", frequency_hz / 1e9);
    }
    return true;
}

// Reads the bandwidth in hertz, and scales it to the span of the selected subcarriers.
static bool read_bandwidth(InputReader *reader)
{
    InputData *data = reader->data;
    const IndexSelection selection = reader->subcarrier_selection;
    if (data->subcarrier_count == 1)
        return true;
    if (!read_optional_scalar(reader, "bandwidth", 1e3, 1e15, &data->bandwidth) ||
        (data->bandwidth == 0 && !read_optional_scalar(reader, "BW", 1e3, 1e15, &data->bandwidth)))
        return false;
    if (selection.indices)
        data->bandwidth *= (double)selection.span / selection.source_length;
    return true;
}

static bool read_range(InputReader *reader)
{
    InputData *data = reader->data;
    data->range_assumed = has_variable(reader, "range_assumed");
    return read_optional_scalar(reader, "r_min", 1e-6, 1e12, &data->r_min) &&
           read_optional_scalar(reader, "r_max", fmax(1e-6, nextafter(data->r_min, INFINITY)),
                                INFINITY, &data->r_max);
}

// A sparse channel has at most one path per antenna, so a larger L is an unrelated variable.
static bool read_path_count(InputReader *reader)
{
    InputData *data = reader->data;
    double path_count = 0;
    if (!read_scalar(reader, "L", 1,
                     reader->is_strict ? MAX_PATHS : min_int(data->antenna_count, MAX_PATHS),
                     &path_count))
        return false;
    if (path_count != floor(path_count))
        return FAIL(reader->error, "L: value %g must be an integer", path_count);
    data->path_count = (int)path_count;
    data->path_count_assumed = has_variable(reader, "L_assumed");
    return true;
}

// Reads this trial's K×L part of path_cos, path_r or path_up. In a multi-trial array with K = 1 or
// L = 1 the array may lack that axis, and is then a matrix with the trials as rows or columns.
static bool read_path_matrix(const InputReader *reader, const char *name, Matrix *matrix)
{
    const DataFile *data_file = reader->scope.data_file;
    const int user_count = reader->data->user_count;
    const int trial_count = (int)data_file->trial_axis_length;
    SelectorText unused;
    if (!read_stored_matrix(reader, name, matrix))
        return false;
    const DataNode *node = variable_scope_find_node(&reader->scope, name, &unused);
    const bool is_shared =
        matrix->row_count == user_count && matrix->column_count == reader->data->path_count;
    if (trial_count < 2 || is_shared ||
        data_node_count_elements(node) != (double)matrix_count_entries(matrix))
        return true;
    const bool fits_rows =
        matrix->row_count == trial_count && (user_count == 1 || matrix->column_count == user_count);
    const bool fits_columns =
        matrix->column_count == trial_count && (user_count == 1 || matrix->row_count == user_count);
    const bool trials_precede_users = strcspn(data_file->axes, "t123456789") <
                                      strcspn(data_file->axes, user_count > 1 ? "k" : "m");
    const bool by_rows = fits_rows && (!fits_columns || trials_precede_users);
    if (!by_rows && !fits_columns)
        return true;
    const int count = by_rows ? matrix->column_count : matrix->row_count;
    const int trial = (int)data_file->trial_axis_index;
    for (int i = 0; i < count; i++)
        matrix->entries[i] = matrix->entries[by_rows ? get_matrix_offset(trial, i, trial_count)
                                                     : get_matrix_offset(i, trial, count)];
    matrix->row_count = user_count;
    matrix->column_count = count / user_count;
    return true;
}

// Reads path_up. Collinear positions form a linear array, which resolves only the direction cosine
// along its axis.
static bool read_path_up(InputReader *reader, const Matrix *cos, Location *locations)
{
    InputData *data = reader->data;
    const ArrayLayout *layout = &data->layout;
    bool is_linear = layout->positions != nullptr;
    Matrix up;
    if (!has_variable(reader, "path_up"))
        return true;
    if (!read_path_matrix(reader, "path_up", &up))
        return false;
    if (up.row_count != cos->row_count || up.column_count != cos->column_count)
        return FAIL(reader->error, "path_up: the shape is %dx%d, but path_cos is %dx%d",
                    up.row_count, up.column_count, cos->row_count, cos->column_count);
    for (int m = 0; is_linear && m < layout->antenna_count; m++)
        is_linear = layout->positions[m].z == 0;
    for (int i = 0; i < data->user_count * data->path_count; i++) {
        Location *location = &locations[i];
        if (isnan(location->cos))
            continue;
        location->up = creal(up.entries[get_matrix_offset(i / data->path_count,
                                                          i % data->path_count, data->user_count)]);
        if (!(square(location->cos) + square(location->up) <= 1 + 1e-6))
            return FAIL(
                reader->error, "path_cos, path_up: entry (%d,%d) is %g, %g, outside the unit disc",
                i / data->path_count + 1, i % data->path_count + 1, location->cos, location->up);
        if (is_linear)
            *location =
                (Location){.cos = location->cos * layout->axis.x + location->up * layout->axis.z,
                           .u = location->u};
        *location = location_clip_to_disc(*location);
    }
    data->locations_have_up = !is_linear;
    return true;
}

// Returns whether column `path` is NaN for every user, as when trials are padded to the same path
// count.
static bool is_padding(const Matrix *cos, const Matrix *r, int user_count, int path)
{
    for (size_t i = get_matrix_offset(0, path, user_count);
         i < get_matrix_offset(0, path + 1, user_count); i++)
        if (!isnan(creal(cos->entries[i])) || !isnan(creal(r->entries[i])))
            return false;
    return true;
}

static bool read_path_locations(InputReader *reader)
{
    InputData *data = reader->data;
    Matrix cos;
    Matrix r;
    if (!has_variable(reader, "path_r"))
        return FAIL(reader->error,
                    "path_cos: the true paths also require path_r, which is missing");
    if (!read_path_matrix(reader, "path_cos", &cos) || !read_path_matrix(reader, "path_r", &r))
        return false;
    const bool is_vector =
        (cos.row_count == 1 || cos.column_count == 1) &&
        (data->user_count == 1 || cos.row_count * cos.column_count == data->user_count);
    int path_count =
        is_vector ? cos.row_count * cos.column_count / data->user_count : cos.column_count;
    if ((!is_vector && cos.row_count != data->user_count) || r.row_count != cos.row_count ||
        r.column_count != cos.column_count || path_count > MAX_PATHS)
        return FAIL(reader->error,
                    "path_cos is %dx%d and path_r is %dx%d, but both must be K by L, %dx%d",
                    cos.row_count, cos.column_count, r.row_count, r.column_count, data->user_count,
                    min_int(path_count, MAX_PATHS));
    while (path_count > 1 && is_padding(&cos, &r, data->user_count, path_count - 1))
        path_count--;
    if (data->path_count && data->path_count != path_count)
        variable_scope_ignore_variable(&reader->scope, "L",
                                       "L: the value differs from the path count of path_cos");
    data->path_count = path_count;
    Location *locations = ARENA_NEW(&reader->input->arena, Location, path_count * data->user_count);
    if (!(data->locations = locations))
        return FAIL_MEMORY(reader->error);
    for (int k = 0; k < data->user_count; k++)
        for (int l = 0; l < path_count; l++) {
            const double direction_cosine =
                creal(cos.entries[get_matrix_offset(k, l, data->user_count)]);
            const double range_metres = creal(r.entries[get_matrix_offset(k, l, data->user_count)]);
            const bool is_nan_padding = l > 0 && isnan(direction_cosine) && isnan(range_metres);
            const bool follows_padding =
                l > 0 && isnan(locations[get_matrix_offset(l - 1, k, path_count)].cos);
            if (!is_nan_padding &&
                (follows_padding || !(fabs(direction_cosine) <= 1 && range_metres >= 1e-6)))
                return FAIL(reader->error,
                            "path_cos, path_r: entry (%d,%d) is %g, %g; path_cos must be from -1 "
                            "to 1 and path_r positive, with NaN only after a user's last path",
                            k + 1, l + 1, direction_cosine, range_metres);
            locations[get_matrix_offset(l, k, path_count)] =
                (Location){.cos = direction_cosine, .u = 1 / range_metres};
        }
    return read_path_up(reader, &cos, locations);
}

bool read_scene_parameters(InputReader *reader)
{
    return read_carrier(reader) && read_bandwidth(reader) &&
           read_optional_scalar(reader, "spacing", 1e-3, 1e3, &reader->data->spacing) &&
           read_range(reader) && read_optional_variable(reader, "L", read_path_count) &&
           read_optional_variable(reader, "positions", read_positions) &&
           (!reader->has_all_users ||
            (reader->antenna_selection.indices && !reader->has_same_centre) ||
            read_optional_variable(reader, "path_cos", read_path_locations));
}
