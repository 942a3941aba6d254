// Builds a palette from a theme, and finds the nearest palette colour.
#include "dlista/export/gif_palette.h"

#include "dlista/plot/display_list.h"

#include <string.h>

constexpr int MAX_TINTS = 32; // tints per colour role

static void add_colour(ColourTable *table, Colour colour, int max_count)
{
    for (int i = 0; i < table->count; i++)
        if (memcmp(&table->colours[i], &colour, sizeof colour) == 0)
            return;
    if (table->count < max_count)
        table->colours[table->count++] = colour;
}

// Adds the theme's colours, then tints at multiples of 1/2, 1/4 and so on, up to `max_count`.
// Heatmap colours have more tints than line colours.
void colour_table_fill(ColourTable *table, const Theme *theme, int max_count)
{
    memset(table, 0, sizeof *table);
    add_colour(table, theme->colours[COLOUR_BACKGROUND], max_count);
    for (int denominator = 1; denominator <= MAX_TINTS; denominator *= 2)
        for (ColourRole role = 0;
             role < COLOUR_COUNT && (role < COLOUR_SERIES ||
                                     theme->series_names[role - COLOUR_SERIES] || denominator <= 2);
             role++) {
            const bool is_heatmap = role == COLOUR_CORRELATION || role == COLOUR_HEAT_HIGH;
            const bool rare = role >= COLOUR_PIN && role < COLOUR_SERIES;
            for (int numerator = 1;
                 numerator <= denominator && (is_heatmap || denominator <= (rare ? 4 : 8)) &&
                 !(rare && max_count < 32);
                 numerator += 2)
                add_colour(table,
                           draw_style_get_colour(
                               make_faded_style(role, (double)numerator / denominator), theme),
                           max_count);
        }
}

int colour_table_find_nearest(ColourTable *table, uint32_t pixel)
{
    const Colour target = {(uint8_t)(pixel >> 16), (uint8_t)(pixel >> 8), (uint8_t)pixel};
    const int dropped_bits = 8 - COLOUR_CACHE_BITS;
    if (memcmp(&target, &table->colours[0], sizeof target) == 0)
        return 0;
    uint8_t *cached = &table->nearest_cache[(target.red >> dropped_bits << COLOUR_CACHE_BITS |
                                             target.green >> dropped_bits)
                                                << COLOUR_CACHE_BITS |
                                            target.blue >> dropped_bits];
    double min_distance = INFINITY;
    for (int i = 0, count = *cached ? 0 : table->count; i < count; i++) {
        const Colour colour = table->colours[i];
        const double distance = square(colour.red - target.red) +
                                square(colour.green - target.green) +
                                square(colour.blue - target.blue);
        if (distance < min_distance) {
            min_distance = distance;
            *cached = (uint8_t)(i + 1);
        }
    }
    return *cached - 1;
}
