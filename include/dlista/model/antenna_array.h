// A linear or planar antenna array, and the coordinates of locations in front of it.
#ifndef DLISTA_MODEL_ANTENNA_ARRAY_H
#define DLISTA_MODEL_ANTENNA_ARRAY_H

#include "dlista/numeric/kernels.h"

#define SPEED_OF_LIGHT 299792458.0

// Antenna coordinates in wavelengths from the array's centroid, unless stated otherwise. A linear
// array has z = 0.
typedef struct {
    double x, z;
} AntennaPosition;

typedef struct {
    double wavelength;                // carrier wavelength in metres
    double spacing;                   // antenna spacing in wavelengths
    double r_min, r_max;              // range limits in metres; r_max may be infinite
    const AntennaPosition *positions; // nullptr for a uniform linear array
    int antenna_count;
    bool range_assumed; // r_min and r_max are defaults; imported paths may be out of range
    // Derived by array_apply_defaults(); lengths are in wavelengths.
    bool planar;
    double aperture;
    CoordinateVector width; // length of a uniform linear array of equal variance, in cos and up
} AntennaArray;

// Returns `array` with its derived fields set. A zero wavelength is chosen so that r_F = 81.92 m; a
// zero r_min becomes r_F/8, and a zero r_max r_F/2. The caller retains ownership of `positions`.
AntennaArray array_apply_defaults(AntennaArray array);
// Compares the configured fields and the antenna positions exactly.
bool array_is_equal(const AntennaArray *a, const AntennaArray *b);

// Returns the number of coordinates of a location: 3 for a planar array, otherwise 2.
static inline Coordinate array_count_coordinates(const AntennaArray *array)
{
    return array->planar ? MAX_COORDINATES : COORDINATE_UP;
}
// Returns the aperture D in metres.
double array_get_aperture(const AntennaArray *array);
// Returns the Fraunhofer distance r_F = 2D²/λ in metres.
double array_get_fraunhofer_distance(const AntennaArray *array);
// Returns the position of `antenna` in wavelengths.
AntennaPosition array_get_position(const AntennaArray *array, int antenna);
// Returns the coordinate x_m of `antenna`, in metres from the centre.
double array_get_offset(const AntennaArray *array, int antenna);
// Returns the larger of the antenna count and, unless the array is uniform linear, the beam count.
int array_get_default_atom_count(const AntennaArray *array);

// Returns the peak-to-first-null beamwidth along `coordinate`: in cos θ, in ψ, or 16/r_F in u.
double array_get_beamwidth(const AntennaArray *array, Coordinate coordinate);
// Returns the Euclidean distance between `a` and `b` in beamwidths.
double array_compute_beam_distance(const AntennaArray *array, Location a, Location b);
// Returns the lag, in wavelengths, of the wavefront from `location` behind a plane wave at
// `position`.
double array_compute_wavefront_lag(const AntennaArray *array, Location location,
                                   AntennaPosition position);

// Depth is the coordinate in which atoms are distributed and updated: r, or u if r_max is infinite.
static inline bool array_has_infinite_range(const AntennaArray *array)
{
    return isinf(array->r_max);
}
// Returns the coordinates of `location`, with depth instead of u.
static inline CoordinateVector array_convert_to_depth(const AntennaArray *array, Location location)
{
    return (CoordinateVector){.cos = location.cos,
                              .depth =
                                  array_has_infinite_range(array) ? location.u : 1 / location.u,
                              .up = location.up};
}
// Returns whether `location` is at or beyond r_min or r_max.
static inline bool array_is_at_range_limit(const AntennaArray *array, Location location)
{
    return location.u >= 1 / array->r_min || location.u <= 1 / array->r_max;
}

// Returns `location` with its direction (cos, up) clipped to the unit disc.
Location location_clip_to_disc(Location location);

// Inverts array_convert_to_depth(), and clips the result to r_min … r_max and the unit disc.
static inline Location array_convert_from_depth(const AntennaArray *array,
                                                CoordinateVector coordinates)
{
    const double u = array_has_infinite_range(array)
                         ? clamp_double(coordinates.depth, 0, 1 / array->r_min)
                         : 1 / clamp_double(coordinates.depth, array->r_min, array->r_max);
    if (coordinates.up == 0)
        return (Location){.cos = clamp_double(coordinates.cos, -1, 1), .u = u};
    return location_clip_to_disc((Location){.cos = coordinates.cos, .u = u, .up = coordinates.up});
}

// A point of the unit cube. A linear array ignores `rotation`.
typedef struct {
    double direction, depth, rotation;
} UnitPoint;
// Maps `point` to a location; uniform points give locations uniform in direction and depth.
Location array_map_unit_point(const AntennaArray *array, UnitPoint point);

#endif
