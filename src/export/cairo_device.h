// A Device that draws with cairo and Pango.
#ifndef DLISTA_EXPORT_CAIRO_DEVICE_H
#define DLISTA_EXPORT_CAIRO_DEVICE_H

#include "dlista/plot/painter.h"
#include <pango/pangocairo.h>
#include <stdio.h>

typedef struct {
    Device device;
    cairo_t *cairo;
    PangoLayout *layout;
    // If not nullptr, receives text as SVG elements; cairo would write glyph outlines.
    FILE *svg_text;
} CairoDevice;

// Creates a device on `surface` and clears the surface to the theme's background.
CairoDevice cairo_device_open(cairo_surface_t *surface, const Theme *theme);
// Flushes the surface, frees the device's resources, and returns cairo's error status.
cairo_status_t cairo_device_close(const CairoDevice *device);

static inline void set_source_colour(cairo_t *cairo, Colour colour, double opacity)
{
    cairo_set_source_rgba(cairo, colour.red / 255.0, colour.green / 255.0, colour.blue / 255.0,
                          opacity);
}

// Implements Device.draw_text (cairo_text.c).
void draw_text_line(Device *device, const TextLine *line);
// Lays out `span` at font size `size`, wrapped to `width`; both are in surface units. The caller
// calls g_object_unref() on the result.
PangoLayout *create_paragraph_layout(const CairoDevice *device, const Span *span, double size,
                                     double width);

#endif
