// Array dimensions, defaults and coordinate conversions.
#include "dlista/model/antenna_array.h"

static const double paper_fraunhofer = 81.92;

// Computes D = 2·max|x| + λ/2 and the widths √(12·var + ¼). Both equal M·d for the paper's array.
static void compute_dimensions(AntennaArray *array)
{
    CoordinateVector variance = {0};
    double max_radius = 0;
    for (int m = 0; array->positions && m < array->antenna_count; m++) {
        const AntennaPosition position = array->positions[m];
        variance.cos += square(position.x) / array->antenna_count;
        variance.up += square(position.z) / array->antenna_count;
        max_radius = fmax(max_radius, hypot(position.x, position.z));
    }
    array->planar = variance.up > 0;
    array->aperture =
        array->positions ? 2 * max_radius + 0.5 : array->antenna_count * array->spacing;
    array->width = (CoordinateVector){.cos = array->positions ? sqrt(12 * variance.cos + 0.25)
                                                              : array->aperture,
                                      .up = sqrt(12 * variance.up + 0.25)};
}

AntennaArray array_apply_defaults(AntennaArray array)
{
    double fraunhofer = paper_fraunhofer;
    compute_dimensions(&array);
    if (array.wavelength == 0)
        array.wavelength = fraunhofer / (2 * square(array.aperture));
    else
        fraunhofer = array_get_fraunhofer_distance(&array);
    if (array.r_min == 0)
        array.r_min = fraunhofer / 8;
    if (array.r_max == 0)
        array.r_max = fraunhofer / 2;
    return array;
}

bool array_is_equal(const AntennaArray *a, const AntennaArray *b)
{
    bool equal = a->antenna_count == b->antenna_count && a->wavelength == b->wavelength &&
                 a->spacing == b->spacing && a->r_min == b->r_min && a->r_max == b->r_max &&
                 a->range_assumed == b->range_assumed && !a->positions == !b->positions;
    for (int m = 0; equal && a->positions && b->positions && m < a->antenna_count; m++)
        equal = a->positions[m].x == b->positions[m].x && a->positions[m].z == b->positions[m].z;
    return equal;
}

double array_get_aperture(const AntennaArray *array) { return array->aperture * array->wavelength; }

double array_get_fraunhofer_distance(const AntennaArray *array)
{
    return 2 * square(array->aperture) * array->wavelength;
}

AntennaPosition array_get_position(const AntennaArray *array, int antenna)
{
    return array->positions ? array->positions[antenna]
                            : (AntennaPosition){
                                  (antenna - (array->antenna_count - 1) / 2.0) * array->spacing, 0};
}

double array_get_offset(const AntennaArray *array, int antenna)
{
    return array_get_position(array, antenna).x * array->wavelength;
}

int array_get_default_atom_count(const AntennaArray *array)
{
    const double beam_count =
        array->planar ? PI * array->width.cos * array->width.up : 2 * array->width.cos;
    return array->positions ? (int)clamp_double(round(beam_count), array->antenna_count, 1e9)
                            : array->antenna_count;
}

double array_get_beamwidth(const AntennaArray *array, Coordinate coordinate)
{
    return coordinate == COORDINATE_U ? 16 / array_get_fraunhofer_distance(array)
                                      : 1 / array->width.components[coordinate];
}

double array_compute_beam_distance(const AntennaArray *array, Location a, Location b)
{
    double sum = 0;
    for (Coordinate c = 0; c < array_count_coordinates(array); c++)
        sum += square((a.coordinates[c] - b.coordinates[c]) / array_get_beamwidth(array, c));
    return sqrt(sum);
}

// Evaluates r_m − r + x·d in a form that avoids cancellation.
double array_compute_wavefront_lag(const AntennaArray *array, Location location,
                                   AntennaPosition position)
{
    const double u = location.u * array->wavelength;
    const double projection = position.x * location.cos + position.z * location.up;
    const double radius_squared = square(position.x) + square(position.z);
    const double s = sqrt(fmax(0, 1 - 2 * projection * u + radius_squared * u * u));
    return (radius_squared * u - 2 * projection) / (1 + s) + projection;
}

Location location_clip_to_disc(Location location)
{
    const double length = square(location.cos) + square(location.up);
    if (location.up == 0)
        location.cos = clamp_double(location.cos, -1, 1);
    else if (!(length <= 1))
        location = isfinite(length) ? (Location){.cos = location.cos / sqrt(length),
                                                 .u = location.u,
                                                 .up = location.up / sqrt(length)}
                                    : (Location){.cos = 1, .u = location.u};
    return location;
}

Location array_map_unit_point(const AntennaArray *array, UnitPoint point)
{
    const double depth = array_has_infinite_range(array)
                             ? point.depth / array->r_min
                             : interpolate_linear(array->r_min, array->r_max, point.depth);
    const double radius = sqrt(point.direction);
    return array_convert_from_depth(
        array, array->planar ? (CoordinateVector){.cos = radius * cos(2 * PI * point.rotation),
                                                  .depth = depth,
                                                  .up = radius * sin(2 * PI * point.rotation)}
                             : (CoordinateVector){.cos = 2 * point.direction - 1, .depth = depth});
}
