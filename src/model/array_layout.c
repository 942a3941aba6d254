// Generates named array shapes, and fits a line or plane to antenna coordinates.
#include "dlista/model/array_layout.h"

#include "dlista/model/scene.h"
#include "dlista/util/string_utils.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Tolerances relative to the array's radius: a deviation below exact_tolerance is treated as 0, and
// a deviation above max_relative_deviation is rejected at any wavelength.
static const double exact_tolerance = 1e-4, max_relative_deviation = 0.1;
static const double max_deviation_wavelengths = 1.0 / 50; // a phase error of 7 degrees

static bool parse_count(const char *text, int *count)
{
    double number = 0;
    *count = number_parse(text, &number) && number == floor(number)
                 ? (int)clamp_double(number, 0, 1e9)
                 : 0;
    return *count >= 1 && *count <= MAX_ANTENNAS;
}

// Returns the text after the multiplication sign in 4x4, 4X4, 4×4 or 4 * 4; nullptr if there is
// none.
static const char *skip_multiplication_sign(const char *text)
{
    text += strspn(text, " ");
    const uint32_t sign = utf8_decode_next(&text);
    return sign == 'x' || sign == 'X' || sign == '*' || sign == U'×' ? text + strspn(text, " ")
                                                                     : nullptr;
}

bool layout_parse_shape(const char *text, ArrayShapeSpec *shape, Error *error)
{
    static const char digits[] = "0123456789";
    const size_t first = strspn(text, digits);
    const char *second = skip_multiplication_sign(text + first);
    *shape = (ArrayShapeSpec){!text[0] || strcasecmp(text, "line") == 0 ? LAYOUT_LINE
                              : strcasecmp(text, "ring") == 0           ? LAYOUT_RING
                                                                        : LAYOUT_FILE,
                              0, 0};
    if (strncasecmp(text, "modules:", 8) == 0 || strcasecmp(text, "modules") == 0) {
        shape->kind = LAYOUT_MODULES;
        return (strchr(text, ':') && parse_count(strchr(text, ':') + 1, &shape->column_count)) ||
               FAIL_USAGE(error,
                          "--array requires the number of modules, as in modules:4, not '%s'",
                          text);
    }
    if (first == 0 || !second || second[strspn(second, digits)])
        return true;
    shape->kind = LAYOUT_RECTANGLE;
    char across[48];
    return (STRING_FORMAT(across, "%.*s", (int)first, text) &&
            parse_count(across, &shape->column_count) && parse_count(second, &shape->row_count) &&
            shape->column_count * shape->row_count >= 2 &&
            shape->column_count * shape->row_count <= MAX_ANTENNAS) ||
           FAIL_USAGE(error,
                      "--array must be COLUMNSxROWS, as in 16x16, with 2 to %d antennas in total, "
                      "not '%s'",
                      MAX_ANTENNAS, text);
}

// Returns the position of antenna `m` in units of the spacing. A rectangle with one row or column
// is a line.
static AntennaPosition compute_position(ArrayShapeSpec shape, int antenna_count, int m)
{
    const int module =
        shape.kind == LAYOUT_MODULES ? antenna_count / shape.column_count : antenna_count;
    const int gap_count = m / module;
    if (shape.kind == LAYOUT_RING && antenna_count > 2) {
        const double radius = 1 / (2 * sin(PI / antenna_count));
        return (AntennaPosition){radius * cos(2 * PI * m / antenna_count),
                                 radius * sin(2 * PI * m / antenna_count)};
    }
    if (shape.kind == LAYOUT_RECTANGLE && shape.column_count > 1) {
        const int row = m / shape.column_count;
        return (AntennaPosition){m % shape.column_count - (shape.column_count - 1) / 2.0,
                                 row - (shape.row_count - 1) / 2.0};
    }
    return (AntennaPosition){m + gap_count * module - (2 * antenna_count - module - 1) / 2.0, 0};
}

void layout_generate_positions(ArrayShapeSpec shape, int antenna_count, double spacing,
                               AntennaPosition *positions)
{
    for (int m = 0; m < antenna_count; m++) {
        const AntennaPosition position = compute_position(shape, antenna_count, m);
        positions[m] = (AntennaPosition){spacing * position.x, spacing * position.z};
    }
}

typedef struct {
    double components[3];
} Vector;

static double compute_vector3_dot(Vector a, Vector b)
{
    return a.components[0] * b.components[0] + a.components[1] * b.components[1] +
           a.components[2] * b.components[2];
}

static Vector add_scaled_vector3(Vector a, double scale, Vector b)
{
    for (int i = 0; i < 3; i++)
        a.components[i] += scale * b.components[i];
    return a;
}

static Vector normalise_vector(Vector a)
{
    return add_scaled_vector3((Vector){{0}}, 1 / sqrt(compute_vector3_dot(a, a)), a);
}

// Returns the largest residual of a point after projection onto the `count` unit vectors in `span`.
static Vector find_largest_residual(const Vector *points, int antenna_count, const Vector *span,
                                    int count)
{
    Vector farthest = {{0}};
    for (int m = 0; m < antenna_count; m++) {
        Vector residual = points[m];
        for (int i = 0; i < count; i++)
            residual =
                add_scaled_vector3(residual, -compute_vector3_dot(residual, span[i]), span[i]);
        farthest = compute_vector3_dot(residual, residual) > compute_vector3_dot(farthest, farthest)
                       ? residual
                       : farthest;
    }
    return farthest;
}

static double compute_length(Vector a) { return sqrt(compute_vector3_dot(a, a)); }

// Refines `span` to the least-squares subspace by subspace iteration. Returns the maximum distance
// of a point from the subspace.
static double fit_subspace(const Vector *points, int antenna_count, Vector *span, int count)
{
    for (int step = 0; step < 20; step++)
        for (int i = 0; i < count; i++) {
            Vector image = {{0}};
            for (int m = 0; m < antenna_count; m++)
                image =
                    add_scaled_vector3(image, compute_vector3_dot(points[m], span[i]), points[m]);
            for (int j = 0; j < i; j++)
                image = add_scaled_vector3(image, -compute_vector3_dot(image, span[j]), span[j]);
            span[i] = normalise_vector(image);
        }
    return compute_length(find_largest_residual(points, antenna_count, span, count));
}

// Projects the input axes onto `span` and orthonormalises them in order, skipping those with a
// small projection.
static void choose_axes(const Vector *span, int count, Vector *axes)
{
    for (int input_axis = 0, selected = 0; input_axis < 3 && selected < count; input_axis++) {
        Vector axis = {{0}};
        for (int i = 0; i < count; i++)
            axis = add_scaled_vector3(axis, span[i].components[input_axis], span[i]);
        for (int i = 0; i < selected; i++)
            axis = add_scaled_vector3(axis, -compute_vector3_dot(axis, axes[i]), axes[i]);
        if (compute_vector3_dot(axis, axis) > 0.1)
            axes[selected++] = normalise_vector(axis);
    }
}

[[nodiscard]] static bool check_distinct_positions(const AntennaPosition *positions,
                                                   int antenna_count, double size, Error *error)
{
    for (int m = 1; m < antenna_count; m++)
        for (int n = 0; n < m; n++)
            if (fabs(positions[m].x - positions[n].x) + fabs(positions[m].z - positions[n].z) <=
                1e-9 * size)
                return FAIL(error, "antennas %d and %d are at the same position", n + 1, m + 1);
    return true;
}

static AntennaPosition *project_points(const Vector *points, int antenna_count, const Vector *span,
                                       int count, Arena *arena)
{
    AntennaPosition *positions = ARENA_NEW(arena, AntennaPosition, antenna_count);
    Vector local_axes[2] = {{{0}}, {{0}}};
    choose_axes(span, count, local_axes);
    for (int m = 0; positions && m < antenna_count; m++)
        positions[m] = (AntennaPosition){compute_vector3_dot(points[m], local_axes[0]),
                                         compute_vector3_dot(points[m], local_axes[1])};
    return positions;
}

[[nodiscard]] static bool report_non_planar(double deviation_metres, Error *error)
{
    return FAIL(
        error,
        "the antennas are not in one plane: the maximum deviation is %s m, and only linear and "
        "planar arrays are supported",
        number_format_rounded(deviation_metres, 2).text);
}

// Stores the best-fit line, which layout_is_nearly_linear() tests once the wavelength is known.
static void fit_candidate_line(ArrayLayout *layout, const Vector *points, Vector direction,
                               double size, Arena *arena)
{
    Error unused;
    layout->line_deviation = fit_subspace(points, layout->antenna_count, &direction, 1);
    const AntennaPosition *line =
        layout->line_deviation < max_relative_deviation * size
            ? project_points(points, layout->antenna_count, &direction, 1, arena)
            : nullptr;
    layout->line_positions =
        line && check_distinct_positions(line, layout->antenna_count, size, &unused) ? line
                                                                                     : nullptr;
}

bool layout_fit_coordinates(ArrayLayout *layout, const double *coordinates, int antenna_count,
                            int axis_count, Arena *arena, Error *error)
{
    Vector *points = ARENA_NEW(arena, Vector, antenna_count);
    *layout = (ArrayLayout){.antenna_count = antenna_count, .axis = {1, 0}};
    if (arena->failed)
        return FAIL_MEMORY(error);
    for (int i = 0; i < axis_count; i++) {
        const double *column = coordinates + get_matrix_offset(0, i, antenna_count);
        double mean = 0; // relative to column[0], so a constant column gives exact zeros
        for (int m = 0; m < antenna_count; m++)
            mean += (column[m] - column[0]) / antenna_count;
        for (int m = 0; m < antenna_count; m++)
            points[m].components[i] = column[m] - column[0] - mean;
    }

    Vector span[3] = {find_largest_residual(points, antenna_count, nullptr, 0)};
    const double size = compute_length(span[0]);
    int count = 0;
    Vector next = span[0];
    for (; count < 2 && compute_length(next) > exact_tolerance * size;
         next = find_largest_residual(points, antenna_count, span, count))
        span[count++] = normalise_vector(next);
    if (compute_length(next) > exact_tolerance * size)
        layout->plane_deviation = fit_subspace(points, antenna_count, span, count);
    if (layout->plane_deviation > max_relative_deviation * size)
        return report_non_planar(layout->plane_deviation, error);
    if (count == 2)
        fit_candidate_line(layout, points, span[0], size, arena);
    if (!(layout->positions = project_points(points, antenna_count, span, count, arena)))
        return FAIL_MEMORY(error);
    if (axis_count == 2 && count == 1) {
        Vector local_axes = {{0}};
        choose_axes(span, count, &local_axes);
        layout->axis = (AntennaPosition){local_axes.components[0], local_axes.components[1]};
    }
    return check_distinct_positions(layout->positions, antenna_count, size, error);
}

bool layout_check_planarity(const ArrayLayout *layout, double wavelength, Error *error)
{
    if (layout->plane_deviation <= max_deviation_wavelengths * wavelength)
        return true;
    (void)report_non_planar(layout->plane_deviation, error);
    LABEL_APPEND(error->text, "; the tolerance is 1/%.0f of a wavelength, %s m",
                 1 / max_deviation_wavelengths,
                 number_format_rounded(max_deviation_wavelengths * wavelength, 2).text);
    return false;
}

bool layout_is_nearly_linear(const ArrayLayout *layout, double wavelength)
{
    return layout->line_positions &&
           layout->line_deviation <= max_deviation_wavelengths * wavelength;
}

double layout_get_uniform_spacing(const AntennaPosition *positions, int antenna_count)
{
    const double spacing = (positions[antenna_count - 1].x - positions[0].x) / (antenna_count - 1);
    for (int m = 0; m < antenna_count; m++)
        if (positions[m].z != 0 ||
            !(fabs(positions[m].x - positions[0].x - m * spacing) < 1e-9 * spacing))
            return 0;
    return spacing;
}
