// Glyph tables, transliteration and text width.
#include "dlista/plot/glyphs.h"

#include "dlista/util/common.h"
#include "dlista/util/string_utils.h"

#include <string.h>
#include <wchar.h>

// The block set uses only WGL4 characters, which nearly every font contains.
uint32_t glyphs_encode_shape(MarkerShape shape, Glyphs glyphs)
{
    static const uint32_t table[SHAPE_COUNT][3] = {
        [SHAPE_NONE] = {' ', ' ', ' '},
        [SHAPE_POINT] = {U'·', U'·', '.'},
        [SHAPE_DOT] = {U'•', U'•', 'o'},
        [SHAPE_DISC] = {U'●', U'●', '0'},
        [SHAPE_RING] = {U'○', U'○', 'O'},
        [SHAPE_CROSS] = {U'×', U'×', 'x'},
        [SHAPE_BULLSEYE] = {U'◉', U'☼', '@'},
        [SHAPE_PLUS] = {'+', '+', '+'},
        [SHAPE_SQUARE] = {U'■', U'■', '#'},
        [SHAPE_OPEN_SQUARE] = {U'□', U'□', '='},
        [SHAPE_DIAMOND] = {U'◆', U'♦', '%'},
        [SHAPE_OPEN_DIAMOND] = {U'◇', U'◊', '&'},
        [SHAPE_TRIANGLE] = {U'▲', U'▲', 'A'},
        [SHAPE_STAR] = {U'★', '*', '*'},
        [SHAPE_WAVE] = {'~', '~', '~'},
        [SHAPE_OPEN_TRIANGLE] = {U'△', U'∆', 'a'},
        [SHAPE_TRIANGLE_DOWN] = {U'▼', U'▼', 'V'},
        [SHAPE_OPEN_TRIANGLE_DOWN] = {U'▽', 'V', 'Y'},
        [SHAPE_TRIANGLE_LEFT] = {U'◀', U'◄', 'D'},
        [SHAPE_UP] = {U'↑', U'↑', '^'},
        [SHAPE_DOWN] = {U'↓', U'↓', 'v'},
        [SHAPE_LEFT] = {U'←', U'←', '<'},
        [SHAPE_RIGHT] = {U'→', U'→', '>'},
    };
    return table[shape][glyphs];
}

uint32_t glyphs_encode_dots(unsigned dots, Glyphs glyphs)
{
    const unsigned rows = (dots | dots >> DOT_ROWS) & 0xFU;
    if (glyphs == GLYPHS_BRAILLE) // Unicode assigns the two highest bits to the bottom row.
        return 0x2800U | (dots & 0x87U) | (dots & 0x70U) >> 1 | (dots & 0x08U) << 3;
    if (glyphs == GLYPHS_BLOCK)
        return !(rows & 0xCU) ? U'▀' : !(rows & 0x3U) ? U'▄' : rows == 0x6U ? U'▬' : U'█';
    return (uint32_t)" '-'-:-|_::|.:||"[rows];
}

uint32_t glyphs_encode_shade(double shade, Glyphs glyphs)
{
    const int level = (int)clamp_double(shade * 4, 0, 3);
    return (glyphs == GLYPHS_ASCII ? U" ,;H" : U" ░▒▓")[level];
}

static const char *find_transliteration(Glyphs glyphs, uint32_t code)
{
    static const struct {
        uint32_t code;
        const char *ascii;
    } table[] = {
        {U'α', "alpha"},  {U'μ', "mu"},    {U'δ', "delta"}, {U'θ', "theta"}, {U'φ', "phi"},
        {U'λ', "lambda"}, {U'ξ', "xi"},    {U'ρ', "rho"},   {U'Σ', "sum"},   {U'Δ', "d"},
        {U'−', "-"},      {U'–', "-"},     {U'—', "-"},     {U'…', "..."},   {U'←', "<-"},
        {U'→', "->"},     {U'↑', "^"},     {U'↓', "v"},     {U'‖', "|"},     {U'²', "^2"},
        {U'ᴴ', "'"},      {U'½', "1/2"},   {U'∞', "inf"},   {U'±', "+-"},    {U'°', " deg"},
        {U'é', "e"},      {U'’', "'"},     {U'“', "\""},    {U'”', "\""},    {U'µ', "u"},
        {U'▶', ">"},      {U'›', ">"},     {U'─', "-"},     {U'╌', "-"},     {U'│', "|"},
        {U'┊', ":"},      {U'┤', "+"},     {U'┬', "+"},     {U'┌', "+"},     {U'┐', "+"},
        {U'└', "+"},      {U'┘', "+"},     {U'█', "#"},     {U'░', ","},     {U'▒', ";"},
        {U'▓', "H"},      {U'∂', "d"},     {U'ψ', "psi"},   {U'√', "sqrt"},  {U'Φ', "Phi"},
        {U'β', "beta"},   {U'ε', "eps"},   {U'✓', "[x]"},   {U'π', "pi"},    {U'Ĥ', "H^"},
        {U'≈', "~"},      {U'γ', "gamma"}, {U'ₘ', "_m"},    {U'′', "'"},     {U'″', "''"},
    };
    static const char missing_from_block_set[] = "−‖ᴴ╌┊▶✓";
    char bytes[5];
    utf8_encode(code, bytes);
    if (code < 0x80 || glyphs == GLYPHS_BRAILLE ||
        (glyphs == GLYPHS_BLOCK && !strstr(missing_from_block_set, bytes)))
        return nullptr;
    for (int i = 0; i < COUNT_OF(table); i++)
        if (table[i].code == code)
            return table[i].ascii;
    return nullptr;
}

uint32_t glyphs_get_fallback(Glyphs glyphs, uint32_t code)
{
    if (code < ' ' || (code >= 0x7F && code < 0xA0))
        return ' ';
    if (code < 0x80 || glyphs == GLYPHS_BRAILLE)
        return code;
    if (find_transliteration(glyphs, code))
        return (uint32_t)find_transliteration(glyphs, code)[0];
    for (MarkerShape shape = 0; shape < SHAPE_COUNT; shape++)
        if (glyphs_encode_shape(shape, GLYPHS_BRAILLE) == code)
            return glyphs_encode_shape(shape, glyphs);
    return glyphs == GLYPHS_ASCII ? '?' : code;
}

void glyphs_transliterate_text(Glyphs glyphs, const char *text, char *transliterated, size_t size)
{
    size_t used = 0;
    for (uint32_t code = utf8_decode_next(&text); code; code = utf8_decode_next(&text)) {
        char bytes[5];
        utf8_encode(glyphs_get_fallback(glyphs, code), bytes);
        const char *replacement =
            find_transliteration(glyphs, code) ? find_transliteration(glyphs, code) : bytes;
        if (used + strlen(replacement) >= size) {
            transliterated[used] = '\0';
            label_append(transliterated, size, "%s", replacement); // Appends an ellipsis.
            return;
        }
        used = (size_t)(stpcpy(transliterated + used, replacement) - transliterated);
    }
    transliterated[used] = '\0';
}

int glyphs_get_code_width(uint32_t code)
{
    const int width = code < 0x300 ? 1 : wcwidth((wchar_t)code);
    return width < 0 ? 1 : width;
}

int glyphs_measure_text(const char *text)
{
    int width = 0;
    for (uint32_t code = utf8_decode_next(&text); code; code = utf8_decode_next(&text))
        width += glyphs_get_code_width(code);
    return width;
}
