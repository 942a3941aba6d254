// Tests of the theme parser.
#include "../test_support.h"

TEST(test_theme_inherits_base_and_reports_invalid_line)
{
    Error error;
    AppState *app = create_app_with_commands("antennas 8; methods ls");
    Theme theme = app->theme;
    destroy_app(app);
    assert_true(
        theme_parse(&theme, "base = LIGHT\n[methods]\n  dl-ista = #f80 ; orange\n", &error));
    assert_int_equal(theme.colours[COLOUR_BACKGROUND].red, 255);
    assert_int_equal(theme.colours[COLOUR_SERIES].green, 0x88);
    assert_true(theme_parse(
        &theme, "format = 2 # new\nbase = dark\t# mine\nbold = on; heavy\ndim = #123# x\n",
        &error));
    assert_true(theme.bold && theme.colours[COLOUR_DIM].blue == 0x33);
    assert_false(theme_parse(&theme, "text = #123456\n\ntruth = green\n", &error));
    assert_contains(error.text, "line 3: truth");
    assert_int_not_equal(theme.colours[COLOUR_TEXT].red, 0x12);
}

TEST(test_theme_parses_long_lines_without_truncation)
{
    char text[1024];
    Error error;
    Theme theme = {0};
    assert_true(STRING_FORMAT(text, "text =%600s\n", "#123456"));
    assert_true(theme_parse(&theme, text, &error));
    assert_int_equal(theme.colours[COLOUR_TEXT].blue, 0x56);

    assert_true(STRING_FORMAT(text, "text = #123456%600s\n", "suffix"));
    assert_false(theme_parse(&theme, text, &error));
    assert_contains(error.text, "suffix'");
}
