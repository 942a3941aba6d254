// The location of a path or an atom, in direction cosines and inverse range.
#ifndef DLISTA_NUMERIC_LOCATION_H
#define DLISTA_NUMERIC_LOCATION_H

#include "dlista/util/common.h"

// A linear array resolves only the first two coordinates.
typedef enum { COORDINATE_COS, COORDINATE_U, COORDINATE_UP, MAX_COORDINATES } Coordinate;

// The direction cosines φ = cos θ and ψ, and u = 1/r in m⁻¹, which is 0 in the far field.
typedef union {
    struct {
        double cos, u, up;
    };
    double coordinates[MAX_COORDINATES];
} Location;

// One value per coordinate, such as a gradient, displacement or width. The containing type
// specifies whether `depth` refers to u or r.
typedef union {
    struct {
        double cos, depth, up;
    };
    double components[MAX_COORDINATES];
} CoordinateVector;

// Interpolates each coordinate linearly; `fraction` 0 gives `from` and 1 gives `to`.
static inline Location location_interpolate(Location from, Location to, double fraction)
{
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        from.coordinates[c] = interpolate_linear(from.coordinates[c], to.coordinates[c], fraction);
    return from;
}

#endif
