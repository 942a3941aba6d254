// Sixel images in tiles: only changed tiles are sent, and input waits for at most one tile.
#ifndef DLISTA_TUI_SIXEL_TILES_H
#define DLISTA_TUI_SIXEL_TILES_H

#include "image_buffer.h"

#include "dlista/export/gif_palette.h"
#include "dlista/export/raster.h"

constexpr int MAX_TILES = 128;

// Hashes of the tiles on the screen; all zero for an empty screen.
typedef struct {
    uint64_t hashes[MAX_TILES];
} TileHashes;

// Appends one chunk to `buffer` for each tile of `raster` whose hash differs from `displayed`, and
// updates `displayed`. `box` is the image's area in cells.
void sixel_encode_tiles(ImageBuffer *buffer, const Raster *raster, Box box, ColourTable *table,
                        TileHashes *displayed);

#endif
