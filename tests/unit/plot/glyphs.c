// Tests of glyph encoding and transliteration.
#include "../test_support.h"

TEST(test_glyphs_dot_mask_maps_to_braille)
{
    const uint32_t expected[DOT_COLUMNS][DOT_ROWS] = {{U'⠁', U'⠂', U'⠄', U'⡀'},
                                                      {U'⠈', U'⠐', U'⠠', U'⢀'}};
    for (int column = 0; column < DOT_COLUMNS; column++)
        for (int row = 0; row < DOT_ROWS; row++)
            assert_int_equal(glyphs_encode_dots(1U << (4 * column + row), GLYPHS_BRAILLE),
                             expected[column][row]);
    assert_int_equal(glyphs_encode_dots(0xFF, GLYPHS_BRAILLE), U'⣿');
}

TEST(test_glyphs_transliteration_marks_overflow)
{
    char text[11];
    glyphs_transliterate_text(GLYPHS_ASCII, "αδ", text, sizeof text);
    assert_string_equal(text, "alphadelta");
    glyphs_transliterate_text(GLYPHS_ASCII, "αδμ", text, sizeof text);
    assert_string_equal(text, "alphade…");
}
