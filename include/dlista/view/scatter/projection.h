// Projects locations to a pane's axis coordinates.
#ifndef DLISTA_VIEW_SCATTER_PROJECTION_H
#define DLISTA_VIEW_SCATTER_PROJECTION_H

#include "dlista/plot/panel.h"
#include "dlista/settings/settings.h"

typedef struct {
    Panel *panel;
    const AntennaArray *array;
    // Coordinates on the two axes; COORDINATE_U is plotted as the range r.
    Coordinate horizontal, vertical;
    // Cartesian top view in metres; if zoomed, the y axis is in the direction of `centre`.
    bool is_top_view;
    bool is_zoomed; // Only directions near `centre` are visible.
    Location centre;
    double half_width; // Half-width of the zoomed region, in beamwidths.
} Projection;

// Returns an unzoomed projection that borrows `panel` and `array`. A linear array ignores `axes`.
Projection projection_make_plane(Panel *panel, const AntennaArray *array, PlaneAxes axes);
// Zooms to `half_width` beamwidths on each side of `centre`.
void projection_set_zoom(Projection *projection, Location centre, double half_width);
// Sets the panel's axes. When zoomed, `depth` is the fraction of the range axis to show on each
// side of the centre.
void projection_set_axes(const Projection *projection, double depth);

// Converts `location` to axis values.
Point projection_get_point(const Projection *projection, Location location);
// Converts axis values to a location. The hidden coordinate is copied from `centre`.
Location projection_get_location(const Projection *projection, Point value);
// Returns true if the direction of `location` is in the zoomed region, or if there is no zoom.
bool projection_contains_direction(const Projection *projection, Location location);
// Returns the coordinate that is on neither axis.
Coordinate projection_get_hidden_coordinate(const Projection *projection);
// Returns the axis label of `c`, in static storage.
const char *projection_get_coordinate_name(Coordinate c);

#endif
