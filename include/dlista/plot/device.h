// The vector drawing interface that backends implement. Coordinates are in device units.
#ifndef DLISTA_PLOT_DEVICE_H
#define DLISTA_PLOT_DEVICE_H

#include "dlista/plot/display_list.h"

constexpr int MAX_DASHES = 6;

// Stroke parameters. Caps and joins are always round.
typedef struct {
    double width;
    Colour colour;
    int dash_count;
    double dashes[MAX_DASHES]; // Alternating dash and gap lengths.
} Stroke;

typedef struct {
    int column_count, row_count;
    const Colour *colours; // Row-major, top row first.
    bool smooth;           // Interpolate between pixels; if false, draw pixels as rectangles.
} Image;

// One line of text, vertically centred on `position`.
typedef struct {
    const Span *first_span;
    Point position;
    Align align;
    double size;
    bool vertical; // Rotated 90° anticlockwise.
} TextLine;

// A backend embeds Device as the first member of its struct.
typedef struct Device Device;
struct Device {
    const Theme *theme;
    bool raster; // Units are pixels, so thin lines should be aligned to the pixel grid.

    // The first five callbacks extend the current path; fill_path and stroke_path consume it.
    void (*move_to)(Device *device, Point to);
    void (*line_to)(Device *device, Point to);
    void (*curve_to)(Device *device, Point first, Point second, Point to);
    void (*add_circle)(Device *device, Point centre, double radius);
    void (*close_path)(Device *device);
    void (*fill_path)(Device *device, Colour colour, double opacity);
    void (*stroke_path)(Device *device, const Stroke *stroke);

    void (*draw_image)(Device *device, const Image *image, Point corner, Point size);
    void (*draw_text)(Device *device, const TextLine *line);
    void (*set_clip)(Device *device, Box box);
    void (*reset_clip)(Device *device);
};

#endif
