// Maps markers and text to the terminal's glyph set: Braille, block or ASCII.
#ifndef DLISTA_PLOT_GLYPHS_H
#define DLISTA_PLOT_GLYPHS_H

#include <stddef.h>
#include <stdint.h>

typedef enum { GLYPHS_BRAILLE, GLYPHS_BLOCK, GLYPHS_ASCII } Glyphs;

typedef enum {
    SHAPE_NONE,
    SHAPE_POINT,
    SHAPE_DOT,
    SHAPE_DISC,
    SHAPE_RING,
    SHAPE_CROSS,
    SHAPE_BULLSEYE,
    SHAPE_PLUS,
    SHAPE_SQUARE,
    SHAPE_OPEN_SQUARE,
    SHAPE_DIAMOND,
    SHAPE_OPEN_DIAMOND,
    SHAPE_TRIANGLE,
    SHAPE_OPEN_TRIANGLE,
    SHAPE_TRIANGLE_DOWN,
    SHAPE_OPEN_TRIANGLE_DOWN,
    SHAPE_TRIANGLE_LEFT,
    SHAPE_STAR,
    SHAPE_WAVE,
    SHAPE_UP, // The last four shapes are arrows.
    SHAPE_DOWN,
    SHAPE_LEFT,
    SHAPE_RIGHT,
    SHAPE_COUNT
} MarkerShape;

// Returns the code point that represents `shape` in `glyphs`.
uint32_t glyphs_encode_shape(MarkerShape shape, Glyphs glyphs);

// A cell is a matrix of dots. Bit 4·column + row of a dot mask is set for each drawn dot.
constexpr int DOT_COLUMNS = 2;
constexpr int DOT_ROWS = 4;
// Returns the code point that best represents the dot mask `dots`.
uint32_t glyphs_encode_dots(unsigned dots, Glyphs glyphs);
// Returns the code point for `shade` (0 to 1), for terminals without background colours.
uint32_t glyphs_encode_shade(double shade, Glyphs glyphs);

// Copies `text` to a buffer of `size` bytes. Control characters become spaces, and characters
// missing from `glyphs` are transliterated (μ becomes "mu"). Truncated text ends in an ellipsis.
void glyphs_transliterate_text(Glyphs glyphs, const char *text, char *transliterated, size_t size);
// Returns a single-cell replacement for `code`, or `code` itself if `glyphs` contains it.
uint32_t glyphs_get_fallback(Glyphs glyphs, uint32_t code);

// Returns the width of the code point `code` in columns.
int glyphs_get_code_width(uint32_t code);
// Returns the width of the UTF-8 string `text` in columns.
int glyphs_measure_text(const char *text);

#endif
