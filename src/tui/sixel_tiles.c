// Encodes the changed tiles of a raster with libsixel.
#include "sixel_tiles.h"

#include "dlista/util/arena.h"
#include "dlista/util/hash.h"

#undef PACKAGE_VERSION // libsixel defines the same macro
#include <sixel.h>

constexpr int SIXEL_BAND_HEIGHT = 6; // pixel rows per sixel
constexpr int MAX_TILE_WIDTH = 1000; // pixels; xterm clips wider images

// NOLINTNEXTLINE(readability-non-const-parameter): libsixel's signature
static int append_sixel_bytes(char *data, int size, void *buffer)
{
    image_buffer_append_bytes(buffer, data, (size_t)size);
    return size;
}

// The palette contains only the colours in `tile`, which reduces both size and encoding time.
static void encode_tile(ImageBuffer *buffer, const Raster *raster, Box tile, ColourTable *table,
                        unsigned char *indices)
{
    unsigned char palette[3 * MAX_COLOURS] = {0};
    int tile_indices[MAX_COLOURS] = {0}; // tile palette index + 1, or 0 if unused
    int count = 0;
    unsigned char *out = indices;
    for (int y = tile.y; y < tile.y + tile.height; y++) {
        const uint32_t *row = raster->pixels + get_matrix_offset(tile.x, y, raster->width);
        for (int x = 0; x < tile.width; x++, out++) {
            if (x > 0 && row[x] == row[x - 1]) {
                *out = out[-1];
                continue;
            }
            const int nearest = colour_table_find_nearest(table, row[x]);
            if (!tile_indices[nearest]) {
                memcpy(palette + get_matrix_offset(0, count, 3), &table->colours[nearest], 3);
                tile_indices[nearest] = ++count;
            }
            *out = (unsigned char)(tile_indices[nearest] - 1);
        }
    }
    sixel_dither_t *dither = nullptr;
    sixel_output_t *output = nullptr;
    bool done = SIXEL_SUCCEEDED(sixel_dither_new(&dither, max_int(count, 3), nullptr)) &&
                SIXEL_SUCCEEDED(sixel_output_new(&output, append_sixel_bytes, buffer, nullptr));
    if (done) {
        sixel_dither_set_palette(dither, palette);
        sixel_dither_set_pixelformat(dither, SIXEL_PIXELFORMAT_PAL8);
        done = SIXEL_SUCCEEDED(sixel_encode(indices, tile.width, tile.height, 1, dither, output));
    }
    buffer->failed |= !done;
    if (output)
        sixel_output_unref(output);
    if (dither)
        sixel_dither_unref(dither);
}

static uint64_t hash_tile(const Raster *raster, Box tile)
{
    uint64_t hash = 0;
    for (int y = tile.y; y < tile.y + tile.height; y++)
        hash = hash_bytes(hash, raster->pixels + get_matrix_offset(tile.x, y, raster->width),
                          (size_t)tile.width * sizeof *raster->pixels);
    return hash;
}

// A tile is 3 or 6 cell rows high, so its height is a multiple of SIXEL_BAND_HEIGHT and tiles do
// not overlap.
void sixel_encode_tiles(ImageBuffer *buffer, const Raster *raster, Box box, ColourTable *table,
                        TileHashes *displayed)
{
    const int cell_width = raster->width / box.width;
    const int cell_height = raster->height / box.height;
    const int rows = 3 * cell_height % SIXEL_BAND_HEIGHT == 0 ? 3 : SIXEL_BAND_HEIGHT;
    const int columns = clamp_int(MAX_TILE_WIDTH / cell_width, 1, box.width);
    Arena arena = {0};
    unsigned char *indices = ARENA_NEW(
        &arena, unsigned char, get_matrix_offset(0, rows * cell_height, columns * cell_width));
    int index = 0;
    buffer->failed |= !indices;
    for (int row = 0; indices && row < box.height; row += rows)
        for (int column = 0; column < box.width; column += columns, index++) {
            const Box tile = {column * cell_width, row * cell_height,
                              min_int(columns, box.width - column) * cell_width,
                              min_int(rows, box.height - row) * cell_height};
            const uint64_t hash = hash_tile(raster, tile);
            if (index < MAX_TILES && displayed->hashes[index] == hash)
                continue;
            if (index < MAX_TILES)
                displayed->hashes[index] = hash;
            encode_tile(buffer, raster, tile, table, indices);
            image_buffer_end_chunk(buffer, box.x + column, box.y + row);
        }
    arena_free(arena);
}
