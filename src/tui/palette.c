// Maps RGB colours to 8, 16, 256 or direct terminal colours.
#include "palette.h"

constexpr int BRIGHT = 8;
constexpr int DIRECT_COLOUR_COUNT = 1 << 24;

static int get_lower_cube_step(int level) { return level < 95 ? 0 : min_int((level - 55) / 40, 4); }
static int get_cube_level(int step) { return step ? 55 + 40 * step : 0; }

// Hue errors have a high weight; otherwise a faint blue would map to green.
static double compute_colour_distance(Colour a, int red, int green, int blue)
{
    const double errors[] = {a.red - red, a.green - green, a.blue - blue};
    return square(errors[0]) + 2 * square(errors[1]) + square(errors[2]) +
           6 * square(errors[2] - errors[1]) + 0.3 * square(errors[0] - errors[1]);
}

// Returns the index of the nearest of xterm's 24 greys and 6×6×6 colour cube.
static int find_nearest_xterm_colour(Colour colour)
{
    const int grey = clamp_int((int)lround((255 * colour_get_luma(colour) - 8) / 10), 0, 23);
    int nearest = 232 + grey;
    double min_distance =
        compute_colour_distance(colour, 8 + 10 * grey, 8 + 10 * grey, 8 + 10 * grey);
    for (int corner = 0; corner < 8; corner++) {
        const int red = get_lower_cube_step(colour.red) + corner / 4;
        const int green = get_lower_cube_step(colour.green) + corner / 2 % 2;
        const int blue = get_lower_cube_step(colour.blue) + corner % 2;
        const double distance = compute_colour_distance(
            colour, get_cube_level(red), get_cube_level(green), get_cube_level(blue));
        if (distance < min_distance) {
            min_distance = distance;
            nearest = 16 + 36 * red + 6 * green + blue;
        }
    }
    return nearest;
}

// Matches by hue only, because the nearest colour could equal the background.
static int find_nearest_ansi_colour(Colour colour, bool on_light, int colour_count)
{
    const int high = max_int(colour.red, max_int(colour.green, colour.blue));
    const int low = min_int(colour.red, min_int(colour.green, colour.blue));
    const int middle = low + (high - low) * 9 / 20;
    const int hue = (colour.red > middle ? COLOR_RED : 0) |
                    (colour.green > middle ? COLOR_GREEN : 0) |
                    (colour.blue > middle ? COLOR_BLUE : 0);
    if (on_light)
        return high - low < 40 ? COLOR_BLACK : hue == COLOR_YELLOW ? COLOR_RED : hue;
    const int bright = colour_count >= 2 * BRIGHT && high > 200 ? BRIGHT : 0;
    return bright + (high - low < 40                ? COLOR_WHITE
                     : hue == COLOR_BLUE && !bright ? COLOR_CYAN
                                                    : hue);
}

// Direct colour values 0 to 7 are reserved for the ANSI colours.
static int encode_direct_colour(Colour colour)
{
    return max_int(BRIGHT, colour.red << 16 | colour.green << 8 | colour.blue);
}

Colour palette_quantize_colour(Colour colour, int colour_count)
{
    const int number = find_nearest_xterm_colour(colour) - 16;
    const uint8_t grey = (uint8_t)(8 + 10 * (number - 216));
    if (colour_count >= DIRECT_COLOUR_COUNT || colour_count < 256)
        return colour;
    return number >= 216 ? (Colour){grey, grey, grey}
                         : (Colour){(uint8_t)get_cube_level(number / 36),
                                    (uint8_t)get_cube_level(number / 6 % 6),
                                    (uint8_t)get_cube_level(number % 6)};
}

CellAttributes palette_get_attributes(const Cell *cell, const Theme *theme, int colour_count)
{
    const DrawStyle style = cell->style;
    const Colour background = draw_style_get_colour(
        style.inverse ? make_solid_style(COLOUR_BACKGROUND) : cell->background, theme);
    const bool on_light = colour_get_luma(background) > 0.5;
    CellAttributes result = {
        (style.bold || (theme->bold && style.intensity > 0.7) ? A_BOLD : A_NORMAL) |
            (style.inverse ? A_REVERSE : A_NORMAL),
        0};
    if (colour_count >= 256) {
        int (*const get_index)(Colour) =
            colour_count >= DIRECT_COLOUR_COUNT ? encode_direct_colour : find_nearest_xterm_colour;
        const bool shaded =
            cell->background.colour == COLOUR_CORRELATION && style.colour != COLOUR_HEAT_HIGH;
        Colour foreground =
            shaded ? colour_interpolate(background, theme->colours[style.colour], style.intensity)
                   : draw_style_get_colour(style, theme);
        if (cell->background.colour == COLOUR_HEAT_HIGH && !style.inverse &&
            fabs(colour_get_luma(foreground) - colour_get_luma(background)) < 0.3)
            foreground = on_light ? (Colour){0, 0, 0} : (Colour){255, 255, 255};
        result.pair = alloc_pair(get_index(foreground), get_index(background));
        return result;
    }
    if ((style.intensity < 0.6 || style.colour == COLOUR_FRAME) && !style.bold)
        result.attributes = (result.attributes & ~A_BOLD) | A_DIM;
    if (colour_count >= BRIGHT)
        result.pair = alloc_pair(
            find_nearest_ansi_colour(theme->colours[style.colour], on_light, colour_count),
            !on_light               ? COLOR_BLACK
            : colour_count > BRIGHT ? BRIGHT + COLOR_WHITE
                                    : COLOR_WHITE);
    return result;
}
