// Antenna positions from a named shape or from coordinates in a file.
#ifndef DLISTA_MODEL_ARRAY_LAYOUT_H
#define DLISTA_MODEL_ARRAY_LAYOUT_H

#include "dlista/model/antenna_array.h"
#include "dlista/util/error.h"

typedef enum { LAYOUT_LINE, LAYOUT_RING, LAYOUT_RECTANGLE, LAYOUT_MODULES, LAYOUT_FILE } LayoutKind;

typedef struct {
    LayoutKind kind;
    // A rectangle's dimensions in antennas. For LAYOUT_MODULES, `column_count` is the module count.
    int column_count, row_count;
} ArrayShapeSpec;

// Parses line, ring, 16x16 or modules:4, ignoring case. Any other `text` is a file name.
[[nodiscard]] bool layout_parse_shape(const char *text, ArrayShapeSpec *shape, Error *error);
// Writes `antenna_count` positions, `spacing` wavelengths apart. The gap between modules equals a
// module's width.
void layout_generate_positions(ArrayShapeSpec shape, int antenna_count, double spacing,
                               AntennaPosition *positions);

typedef struct {
    int antenna_count;
    // Antenna coordinates in metres from the centroid, along the axes of the fitted line or plane.
    AntennaPosition *positions;
    // The line's direction in the input's (x, z), if two-column coordinates are collinear.
    AntennaPosition axis;
    double plane_deviation; // maximum distance of an antenna from the fitted plane, in metres
    // The positions projected onto the best-fit line, if they are nearly collinear; or nullptr.
    const AntennaPosition *line_positions;
    double line_deviation; // maximum distance of an antenna from the best-fit line, in metres
} ArrayLayout;

// Fits a line or plane to the column-major antenna_count × axis_count `coordinates`, in metres.
// Fails unless the antennas are distinct and approximately coplanar. `arena` owns the positions.
[[nodiscard]] bool layout_fit_coordinates(ArrayLayout *layout, const double *coordinates,
                                          int antenna_count, int axis_count, Arena *arena,
                                          Error *error);
// Fails if plane_deviation exceeds λ/50, the tolerance for rounded coordinates. λ is in metres.
[[nodiscard]] bool layout_check_planarity(const ArrayLayout *layout, double wavelength,
                                          Error *error);
// Returns whether `line_positions` exists and line_deviation is at most λ/50.
bool layout_is_nearly_linear(const ArrayLayout *layout, double wavelength);
// Returns the spacing if `positions` are uniform and ascending along x, otherwise 0.
double layout_get_uniform_spacing(const AntennaPosition *positions, int antenna_count);

#endif
