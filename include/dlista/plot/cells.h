// Renders a display list as a grid of character cells.
#ifndef DLISTA_PLOT_CELLS_H
#define DLISTA_PLOT_CELLS_H

#include "dlista/plot/display_list.h"

typedef struct {
    uint32_t code;           // Code point; 0 in the second cell of a wide character.
    uint32_t combining_code; // Combining character, or 0.
    DrawStyle style;
    DrawStyle background;
    unsigned dots;
    bool occupied; // Holds a marker or text; lines and labels skip the cell.
    bool is_text;  // Holds text; markers skip the cell too.
} Cell;

typedef struct {
    int width, height;
    Glyphs glyphs;
    bool has_background_colours; // The terminal can show background colours.
    Cell *cells;                 // Row-major; owned by the canvas.
} Canvas;

// Code point (no-break space) of the cells under a terminal image. With ordinary spaces, curses may
// erase to the end of the line, which also erases the image.
constexpr int IMAGE_PLACEHOLDER = 0xA0;

// Resizes `canvas` to `list` and renders the list into it. Returns false if allocation fails.
bool canvas_render_list(Canvas *canvas, const DisplayList *list);
// Frees the cell array, but not the Canvas struct.
void canvas_free_cells(Canvas *canvas);

// Returns the cell at (x, y), or nullptr outside the canvas.
Cell *canvas_get_cell(const Canvas *canvas, int x, int y);

#endif
