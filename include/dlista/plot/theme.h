// Themes: a colour for each role. A theme is an INI file that inherits omitted entries from its
// base.
#ifndef DLISTA_PLOT_THEME_H
#define DLISTA_PLOT_THEME_H

#include "dlista/util/error.h"
#include <stdint.h>

constexpr int SERIES_COLOUR_COUNT = 20;
constexpr int PIN_COLOUR_COUNT = 4;

typedef enum {
    COLOUR_TEXT,
    COLOUR_BACKGROUND,
    COLOUR_DIM,
    COLOUR_FRAME,
    COLOUR_ACCENT,
    COLOUR_TRUTH,
    COLOUR_GOOD,
    COLOUR_WARNING,
    COLOUR_BAD,
    COLOUR_CORRELATION,
    COLOUR_HEAT_LOW, // HEAT_LOW and HEAT_HIGH are the ends of one colour scale.
    COLOUR_HEAT_HIGH,
    COLOUR_PIN,
    COLOUR_SERIES = COLOUR_PIN + PIN_COLOUR_COUNT,
    COLOUR_COUNT = COLOUR_SERIES + SERIES_COLOUR_COUNT,
} ColourRole;

typedef struct {
    uint8_t red, green, blue;
} Colour;

typedef struct {
    Colour colours[COLOUR_COUNT];
    // INI key of each series colour; set and owned by the caller.
    const char *series_names[SERIES_COLOUR_COUNT];
    bool bold;          // Larger font weight and line width, for a projector.
    bool journal_style; // Figures are exported in journal style.
} Theme;

// Loads the theme with the name or path `name`. nullptr loads the built-in default and ignores user
// configuration. On failure `theme` is unchanged; `series_names` is always preserved.
[[nodiscard]] bool theme_load(Theme *theme, const char *name, Error *error);
// Applies the entries in the INI text `text` to `theme`. On failure `theme` is unchanged.
[[nodiscard]] bool theme_parse(Theme *theme, const char *text, Error *error);

// Interpolates linearly between `from` and `to`; `fraction` is clamped to [0, 1].
Colour colour_interpolate(Colour from, Colour to, double fraction);
// Returns the luma of `colour`, from 0 to 1.
double colour_get_luma(Colour colour);

#endif
