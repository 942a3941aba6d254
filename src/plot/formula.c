// Splits a formula into spans with the font style of each symbol.
#include "dlista/plot/formula.h"

#include <string.h>

constexpr int MIN_WORD_LENGTH = 3;

static bool is_lowercase_greek(uint32_t code) { return code >= U'α' && code <= U'ω'; }

static bool is_letter(uint32_t code)
{
    return (code >= 'A' && code <= 'Z') || (code >= 'a' && code <= 'z') || is_lowercase_greek(code);
}

void styled_line_add_formula(StyledLine *line, DrawStyle style, const char *formula,
                             const char *matrices, const char *highlighted)
{
    for (uint32_t previous = 0; *formula;) {
        const char *start = formula;
        const size_t letter_count = strspn(start, "abcdefghijklmnopqrstuvwxyz");
        const bool is_word = letter_count >= MIN_WORD_LENGTH;
        const uint32_t code = utf8_decode_next(&formula);
        formula = is_word ? start + letter_count : formula;
        const ShortString token = short_string_format("%.*s", (int)(formula - start), start);
        const bool is_matrix = !is_word && strstr(matrices, token.text);
        // Separate transliterated letters, which would otherwise form one word.
        if (line->list->glyphs == GLYPHS_ASCII && (is_letter(code) || code == U'Σ') &&
            (is_lowercase_greek(previous) || previous == U'Φ'))
            styled_line_add_text(line, style, "*");
        style.bold = is_matrix;
        styled_line_add_text(line,
                             highlighted && string_equals(token.text, highlighted)
                                 ? make_inverse_style(COLOUR_WARNING)
                                 : style,
                             "%s", token.text);
        if (line->last)
            line->last->italic = is_letter(code) && !is_word && !is_matrix;
        previous = code;
    }
}
