// Tests of the conversion from draw styles to terminal colours.
#include "../test_support.h"

#include "../../../src/tui/palette.h"

static void assert_displayed_colour(Colour colour, int colour_count, Colour expected)
{
    const Colour actual = palette_quantize_colour(colour, colour_count);
    assert_memory_equal(&actual, &expected, sizeof expected);
}

TEST(test_palette_quantizes_only_for_256_colours)
{
    static const uint8_t levels[] = {0, 95, 135, 175, 215, 255};
    for (int i = 0; i < 216; i++) {
        const Colour colour = {levels[i / 36], levels[i / 6 % 6], levels[i % 6]};
        assert_displayed_colour(colour, 256, colour);
    }
    const Colour blue = {100, 140, 170};
    assert_displayed_colour(blue, 256, (Colour){95, 135, 175});
    assert_displayed_colour((Colour){61, 59, 60}, 256, (Colour){58, 58, 58});
    assert_displayed_colour(blue, 16, blue);
    assert_displayed_colour(blue, 1 << 24, blue);
}

TEST(test_palette_selects_colour_pair_and_attributes)
{
    static const Theme dark = {.colours = {[COLOUR_TEXT] = {95, 215, 255},
                                           [COLOUR_BACKGROUND] = {18, 18, 18},
                                           [COLOUR_FRAME] = {78, 78, 78},
                                           [COLOUR_ACCENT] = {0, 0, 175},
                                           [COLOUR_HEAT_HIGH] = {215, 215, 95}}};
    static const Theme light = {
        .colours = {[COLOUR_TEXT] = {215, 215, 0}, [COLOUR_BACKGROUND] = {238, 238, 238}},
        .bold = true};
    static const struct {
        const Theme *theme;
        int colour_count;
        DrawStyle style;
        ColourRole background;
        int expected_foreground, expected_background; // xterm colour indices
        attr_t expected_attributes;
    } cases[] = {
        {&dark, 256, {COLOUR_TEXT, 1, false, false}, COLOUR_BACKGROUND, 81, 233, A_NORMAL},
        {&dark, 256, {COLOUR_TEXT, 1, true, true}, COLOUR_HEAT_HIGH, 81, 233, A_BOLD | A_REVERSE},
        // Text with low contrast against a heatmap becomes black.
        {&dark, 256, {COLOUR_TEXT, 1, false, false}, COLOUR_HEAT_HIGH, 16, 185, A_NORMAL},
        {&dark, 16, {COLOUR_TEXT, 0.5, false, false}, COLOUR_BACKGROUND, 14, 0, A_DIM},
        {&dark, 16, {COLOUR_FRAME, 1, false, false}, COLOUR_BACKGROUND, 7, 0, A_DIM},
        {&dark, 8, {COLOUR_TEXT, 0.5, true, false}, COLOUR_BACKGROUND, 6, 0, A_BOLD},
        // For contrast, blue becomes cyan on black, and yellow becomes red on white.
        {&dark, 8, {COLOUR_ACCENT, 1, false, false}, COLOUR_BACKGROUND, 6, 0, A_NORMAL},
        {&light, 16, {COLOUR_TEXT, 0.65, false, false}, COLOUR_BACKGROUND, 1, 15, A_NORMAL},
        {&light, 8, {COLOUR_TEXT, 0.75, false, false}, COLOUR_BACKGROUND, 1, 7, A_BOLD},
        {&light, 256, {COLOUR_TEXT, 1, false, false}, COLOUR_BACKGROUND, 184, 255, A_BOLD},
    };
    // ncurses allocates colour pairs only for an open screen.
    FILE *null_device = fopen("/dev/null", "r+");
    SCREEN *screen = newterm("xterm-256color", null_device, null_device);
    assert_non_null(screen);
    start_color();
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Cell cell = {.style = cases[i].style,
                           .background = make_solid_style(cases[i].background)};
        const CellAttributes actual =
            palette_get_attributes(&cell, cases[i].theme, cases[i].colour_count);
        int foreground = 0;
        int background = 0;
        extended_pair_content(actual.pair, &foreground, &background);
        assert_int_equal(foreground, cases[i].expected_foreground);
        assert_int_equal(background, cases[i].expected_background);
        assert_int_equal(actual.attributes, cases[i].expected_attributes);
        assert_int_equal(palette_get_attributes(&cell, cases[i].theme, 0).pair, 0);
    }
    endwin();
    delscreen(screen);
    fclose(null_device);
}
