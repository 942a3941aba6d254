// Tests of text truncation and wrapping.
#include "../test_support.h"
#include "dlista/plot/panel.h"

static ShortString join_spans(const StyledLine *line)
{
    ShortString text = {""};
    for (const Span *span = line->first; span; span = span->next)
        LABEL_APPEND(text.text, "%s", span->text);
    return text;
}

TEST(test_display_list_truncation_preserves_numbers)
{
    for (int width = 1; width < 24; width++) {
        DisplayList list = {.width = 40, .height = 9};
        StyledLine *line = display_list_add_line(&list, 0, 8, ALIGN_LEFT);
        styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "gain 94.1");
        styled_line_add_text(line, make_bold_style(COLOUR_TEXT), "7%% of −3.25");
        styled_line_add_text(display_list_add_line(&list, width, 8, ALIGN_LEFT),
                             make_solid_style(COLOUR_TEXT), "next");
        Panel *panel = display_list_add_panel(&list, (Box){0, 0, width + 4, 5}, 0);
        styled_line_add_text(&panel->title, make_solid_style(COLOUR_TEXT), "gain 94.17%% of −3.25");
        display_list_truncate_lines(&list);
        const char *expected = width >= 20   ? "gain 94.17% of −3.25"
                               : width >= 14 ? "gain 94.17% of"
                               : width >= 11 ? "gain 94.17%"
                               : width >= 4  ? "gain"
                                             : "";
        assert_string_equal(join_spans(line).text, expected);
        assert_string_equal(join_spans(&panel->title).text, expected);
        assert_int_equal(line->width, glyphs_measure_text(expected));
        assert_int_equal(display_list_add_paragraph(&list, (Box){.width = width}, ALIGN_LEFT,
                                                    make_solid_style(COLOUR_TEXT), "1234.5678"),
                         1);
        display_list_clear(&list);
    }
}
