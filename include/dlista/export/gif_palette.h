// A palette of a theme's colours and their tints, for formats with at most 256 colours.
#ifndef DLISTA_EXPORT_GIF_PALETTE_H
#define DLISTA_EXPORT_GIF_PALETTE_H

#include "dlista/plot/theme.h"

constexpr int MAX_COLOURS = 256;
constexpr int COLOUR_CACHE_BITS = 6;

typedef struct {
    int count;
    Colour colours[MAX_COLOURS]; // index 0 is the background
    // Cache: palette index + 1, or 0 if not yet computed.
    uint8_t nearest_cache[1 << 3 * COLOUR_CACHE_BITS];
} ColourTable;

// Fills `table` with at most `max_count` colours of `theme`; `max_count` must not exceed 255.
void colour_table_fill(ColourTable *table, const Theme *theme, int max_count);
// Returns the index of the colour nearest to `pixel` (0xRRGGBB), and caches the result.
int colour_table_find_nearest(ColourTable *table, uint32_t pixel);

#endif
