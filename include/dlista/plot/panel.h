// Adds primitives to a panel, in axis units. Later primitives are drawn over earlier ones. The
// display list owns every returned pointer.
#ifndef DLISTA_PLOT_PANEL_H
#define DLISTA_PLOT_PANEL_H

#include "dlista/plot/display_list.h"

// Adds a panel in `box`, with `gutter` columns for y tick labels. A list that already has
// MAX_PANELS panels reuses the last one.
Panel *display_list_add_panel(DisplayList *list, Box box, int gutter);
// Returns the number of rows outside the plot area of a panel that is `height` rows tall.
int panel_get_decoration_height(const DisplayList *list, int height);
// Narrows the plot area by `column_count`, to reserve space for labels on its right.
void panel_reserve_margin(Panel *panel, int column_count);
// Removes the panel's bottom row, to reserve it for a legend. Returns the row's y coordinate.
int panel_reserve_row(Panel *panel);
// Widens the gutter to fit the y tick labels. Must be called before adding primitives.
void panel_fit_gutter(Panel *panel);
void panel_set_axes(Panel *panel, Axis x, Axis y);

// Returns the cells that the panel's terminal image covers: the panel without its title and margin.
// The box is empty if the panel is not drawn as an image or if text overlaps it.
Box panel_get_image_box(const Panel *panel);

// Converts axis values to a position in cells. Both coordinates are NaN if either is undefined.
Point panel_get_position(const Panel *panel, Point value);
// Converts a position in cells to axis values, clamped to the axis limits.
Point panel_get_value(const Panel *panel, Point position);
// Return the ticks of each axis, spaced for the panel's size.
Ticks panel_get_x_ticks(const Panel *panel);
Ticks panel_get_y_ticks(const Panel *panel);

// Adds a marker. Returns nullptr and adds nothing if `value` is outside the plot area.
Primitive *panel_add_marker(Panel *panel, Point value, MarkerShape shape, DrawStyle style);
// Adds a marker, or an arrow on the nearest edge if `value` is outside the plot area. Returns
// nullptr if `value` is NaN or allocation fails.
Primitive *panel_add_clamped_marker(Panel *panel, Point value, MarkerShape shape, DrawStyle style);

// Adds a copy of `text` on the row above `value`.
void panel_add_label(Panel *panel, Point value, Align align, DrawStyle style, const char *text);

// Adds an empty polyline of up to `capacity` vertices. Returns nullptr if allocation fails.
Primitive *panel_add_line(Panel *panel, int capacity, Dash dash, DrawStyle style);
// Appends a vertex to `line`. Does nothing if `line` is nullptr or full.
void panel_append_point(const Panel *panel, Primitive *line, Point value);
// Adds a straight line between two points.
void panel_add_segment(Panel *panel, Point from, Point to, Dash dash, DrawStyle style);

// Adds a horizontal line at `y` across the plot area.
void panel_add_hline(Panel *panel, double y, Dash dash, DrawStyle style);
// Adds a vertical line at `x` across the plot area.
void panel_add_vline(Panel *panel, double x, Dash dash, DrawStyle style);

// Adds a heatmap. Returns its row-major intensities for the caller to fill, or nullptr if
// allocation fails.
float *panel_add_heatmap(Panel *panel, int column_count, int row_count, bool smooth,
                         ColourRole colour);

// Adds `text`, wrapped and centred in the plot area.
void panel_add_notice(Panel *panel, DrawStyle style, const char *text);

#endif
