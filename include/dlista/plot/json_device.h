// Serialises a display list as JSON lines for data/web/canvas.js. Each line is an array whose first
// element names a drawing call. Lengths are integers, in tenths of a device unit.
#ifndef DLISTA_PLOT_JSON_DEVICE_H
#define DLISTA_PLOT_JSON_DEVICE_H

#include "dlista/plot/display_list.h"

#include <stdio.h>

// Writes the drawing calls of `list` to `stream`. `cell_size` is in device units, which are pixels
// if `raster` is true.
void json_device_write_list(FILE *stream, const DisplayList *list, const Theme *theme,
                            Point cell_size, bool raster);

// Each of the next three functions writes one JSON value. "<" is escaped, so that the output cannot
// close an HTML script element.
void json_device_write_string(FILE *stream, const char *text);
void json_device_write_colour(FILE *stream, Colour colour);
void json_device_write_spans(FILE *stream, const Span *first, const Theme *theme);

#endif
