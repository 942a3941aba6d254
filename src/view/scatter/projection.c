// Conversion between locations and a pane's axis values.
#include "dlista/view/scatter/projection.h"

static const double far_field_range = 1e9; // Finite substitute for an infinite range, in metres.

Projection projection_make_plane(Panel *panel, const AntennaArray *array, PlaneAxes axes)
{
    axes = array->planar ? axes : PLANE_COS_R;
    return (Projection){panel, array, axes == PLANE_UP_R ? COORDINATE_UP : COORDINATE_COS,
                        axes == PLANE_COS_UP ? COORDINATE_UP : COORDINATE_U, .is_top_view = false};
}

void projection_set_zoom(Projection *projection, Location centre, double half_width)
{
    projection->is_zoomed = true;
    projection->centre = centre;
    projection->half_width = half_width;
}

const char *projection_get_coordinate_name(Coordinate c)
{
    return c == COORDINATE_COS ? "cos θ" : c == COORDINATE_UP ? "ψ" : "r (m)";
}

Coordinate projection_get_hidden_coordinate(const Projection *projection)
{
    return (Coordinate)(COORDINATE_COS + COORDINATE_U + COORDINATE_UP - projection->horizontal -
                        projection->vertical);
}

static double get_half_width(const Projection *projection, Coordinate c)
{
    return projection->half_width * fmin(array_get_beamwidth(projection->array, c), 0.25);
}

static Axis make_axis(const Projection *projection, Coordinate c, double depth)
{
    const AntennaArray *array = projection->array;
    const double centre = projection->centre.coordinates[c];
    const bool has_axis_name = panel_get_profile(projection->panel)->axis_name_width > 0;
    if (c == COORDINATE_COS && !projection->is_zoomed && projection->panel->area.width > 26)
        return (Axis){SCALE_LINEAR, -1, 1, .name = "direction, cos θ"};
    if (c != COORDINATE_U)
        return projection->is_zoomed
                   ? (Axis){SCALE_LINEAR, centre - get_half_width(projection, c),
                            centre + get_half_width(projection, c),
                            .name = projection_get_coordinate_name(c)}
                   : (Axis){SCALE_LINEAR, -1, 1, .name = projection_get_coordinate_name(c)};
    const Axis range = {array_has_infinite_range(array) ? SCALE_RECIPROCAL : SCALE_LINEAR,
                        array->r_min, array->r_max, has_axis_name ? "range r (m)" : "range",
                        .unit = has_axis_name ? nullptr : "m"};
    const double fraction = clamp_double(axis_get_fraction(&range, 1 / centre), 0, 1);
    return projection->is_zoomed
               ? (Axis){range.scale, axis_get_value(&range, fmax(0, fraction - depth)),
                        axis_get_value(&range, fmin(1, fraction + depth)), range.name,
                        .unit = range.unit}
               : range;
}

void projection_set_axes(const Projection *projection, double depth)
{
    panel_set_axes(projection->panel, make_axis(projection, projection->horizontal, depth),
                   make_axis(projection, projection->vertical, depth));
}

// Returns θ in radians.
static double get_angle(Location location) { return acos(clamp_double(location.cos, -1, 1)); }

Point projection_get_point(const Projection *projection, Location location)
{
    const double r = fmin(1 / location.u, far_field_range);
    if (projection->is_top_view && projection->is_zoomed) {
        const double angle_offset = get_angle(projection->centre) - get_angle(location);
        return (Point){r * sin(angle_offset), r * cos(angle_offset)};
    }
    if (projection->is_top_view)
        return (Point){r * location.cos,
                       r * sqrt(fmax(0, 1 - square(location.cos) - square(location.up)))};
    return (Point){location.coordinates[projection->horizontal],
                   projection->vertical == COORDINATE_U ? 1 / location.u : location.up};
}

Location projection_get_location(const Projection *projection, Point value)
{
    Location location = projection->centre;
    // Rotation in the plane that contains the array's x axis, so ψ is proportional to sin θ.
    if (projection->is_top_view) {
        const double angle = get_angle(location) - atan2(value.x, value.y);
        return (Location){
            .cos = cos(angle),
            .u = 1 / hypot(value.x, value.y),
            .up = location.up == 0 ? 0 : location.up * sin(angle) / sin(get_angle(location))};
    }
    location.coordinates[projection->horizontal] = value.x;
    location.coordinates[projection->vertical] =
        projection->vertical == COORDINATE_U ? 1 / value.y : value.y;
    return location;
}

bool projection_contains_direction(const Projection *projection, Location location)
{
    bool contains = true;
    for (Coordinate c = 0; projection->is_zoomed && c < array_count_coordinates(projection->array);
         c++) {
        const double half_width = c == projection_get_hidden_coordinate(projection)
                                      ? array_get_beamwidth(projection->array, c)
                                      : get_half_width(projection, c);
        contains &= c == COORDINATE_U ||
                    fabs(location.coordinates[c] - projection->centre.coordinates[c]) <= half_width;
    }
    return contains;
}
