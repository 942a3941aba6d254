// Converts a theme's draw styles to ncurses colour pairs and attributes.
#ifndef DLISTA_TUI_PALETTE_H
#define DLISTA_TUI_PALETTE_H

#include "dlista/plot/cells.h"

#include <curses.h>

typedef struct {
    attr_t attributes;
    int pair;
} CellAttributes;

// Returns the xterm-256 approximation of `colour` if `colour_count` selects that palette, else
// `colour` itself.
Colour palette_quantize_colour(Colour colour, int colour_count);

// Returns the attributes and colour pair for `cell`. `colour_count` is the terminal's number of
// colours, or 0 to disable colour.
CellAttributes palette_get_attributes(const Cell *cell, const Theme *theme, int colour_count);

#endif
