// Text lines of a display list, word wrapping, and box arithmetic.
#include "dlista/plot/display_list.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

constexpr int MAX_TEXT_SIZE = 4096;

// A bold theme increases low intensities, which have insufficient contrast on a projector.
Colour draw_style_get_colour(DrawStyle style, const Theme *theme)
{
    if (style.colour == COLOUR_HEAT_HIGH)
        return colour_interpolate(theme->colours[COLOUR_HEAT_LOW], theme->colours[style.colour],
                                  style.intensity);
    return colour_interpolate(theme->colours[COLOUR_BACKGROUND], theme->colours[style.colour],
                              theme->bold ? pow(style.intensity, 0.7) : style.intensity);
}

void display_list_clear(DisplayList *list)
{
    arena_free(list->arena);
    *list = (DisplayList){.width = list->width,
                          .height = list->height,
                          .selected_tab = list->selected_tab,
                          .glyphs = list->glyphs,
                          .profile_id = list->profile_id};
}

int display_list_measure_text(const DisplayList *list, const char *text)
{
    char transliterated[MAX_TEXT_SIZE];
    glyphs_transliterate_text(list->glyphs, text, transliterated, sizeof transliterated);
    return glyphs_measure_text(transliterated);
}

StyledLine *display_list_add_line(DisplayList *list, int x, int y, Align align)
{
    StyledLine *line = ARENA_NEW(&list->arena, StyledLine, 1);
    if (!line) {
        list->fallback_line.list = list;
        return &list->fallback_line;
    }
    *line = (StyledLine){.list = list, .x = x, .y = y, .align = align, .next = list->lines};
    list->lines = line;
    return line;
}

void styled_line_add_text(StyledLine *line, DrawStyle style, const char *format, ...)
{
    char text[MAX_TEXT_SIZE];
    char transliterated[MAX_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    // Truncated text ends in an ellipsis.
    (void)string_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    glyphs_transliterate_text(line->list->glyphs, text, transliterated, sizeof transliterated);

    Span *span = ARENA_NEW(&line->list->arena, Span, 1);
    char *copy = ARENA_NEW(&line->list->arena, char, strlen(transliterated) + 1);
    if (!span || !copy)
        return;
    memcpy(copy, transliterated, strlen(transliterated) + 1);
    *span = (Span){.text = copy, .style = style};
    *(line->last ? &line->last->next : &line->first) = span;
    line->last = span;
    line->width += glyphs_measure_text(copy);
}

void styled_line_add_shape(StyledLine *line, DrawStyle style, MarkerShape shape)
{
    char bytes[5];
    utf8_encode(glyphs_encode_shape(shape, line->list->glyphs), bytes);
    styled_line_add_text(line, style, "%s ", bytes);
}

int styled_line_get_left(const StyledLine *line)
{
    return line->x - line->width * (int)line->align / 2;
}

// Returns the end of the last word that fits in `width`. A word longer than `width` is split,
// unless the split would be adjacent to a digit.
static const char *find_line_break(const char *text, int width)
{
    const char *word_end = nullptr;
    const char *cursor = text;
    for (int used_width = 0; *cursor;) {
        const char *next = cursor;
        word_end = *cursor == ' ' && !string_starts_with(cursor, " dB") ? cursor : word_end;
        used_width += glyphs_get_code_width(utf8_decode_next(&next));
        if (used_width > width && cursor > text)
            return word_end ? word_end
                   : isdigit((unsigned char)cursor[-1]) || isdigit((unsigned char)*cursor)
                       ? cursor + strcspn(cursor, " ")
                       : cursor;
        cursor = next;
    }
    return cursor;
}

int display_list_add_paragraph(DisplayList *list, Box box, Align align, DrawStyle style,
                               const char *text)
{
    char transliterated[MAX_TEXT_SIZE];
    glyphs_transliterate_text(list->glyphs, text, transliterated, sizeof transliterated);
    int line_count = 0;
    for (const char *cursor = transliterated + strspn(transliterated, " "); *cursor; line_count++) {
        const char *end = find_line_break(cursor, box.width);
        if (line_count < box.height)
            styled_line_add_text(display_list_add_line(list, box.x + box.width * (int)align / 2,
                                                       box.y + line_count, align),
                                 style, "%.*s", (int)(end - cursor), cursor);
        cursor = end + strspn(end, " ");
    }
    return line_count;
}

// Truncates `line` to `max_width` at a word boundary. A word may extend over several spans.
static void truncate_line(StyledLine *line, int max_width)
{
    if (line->width <= max_width)
        return;
    Span *cut = nullptr;
    const char *end = nullptr;
    int used_width = 0;
    line->width = 0;
    for (Span *span = line->first; span; span = span->next)
        for (const char *cursor = span->text; *cursor && used_width <= max_width;
             used_width += glyphs_get_code_width(utf8_decode_next(&cursor)))
            if (*cursor == ' ' ||
                glyphs_get_code_width(utf8_decode_next(&(const char *){cursor})) > 1) {
                cut = span;
                end = cursor;
                line->width = used_width;
            }
    line->last = cut;
    *(cut ? &cut->next : &line->first) = nullptr;
    char *copy = cut ? ARENA_NEW(&line->list->arena, char, (size_t)(end - cut->text) + 1) : nullptr;
    if (copy) {
        memcpy(copy, cut->text, (size_t)(end - cut->text));
        copy[end - cut->text] = '\0';
    }
    if (cut)
        cut->text = copy ? copy : "";
}

void display_list_truncate_lines(DisplayList *list)
{
    for (Panel *panel = list->panels; panel < list->panels + list->panel_count; panel++)
        truncate_line(&panel->title, panel->area.width - 2);
    for (StyledLine *line = list->lines; line; line = line->next) {
        const int left = styled_line_get_left(line);
        int limit = left < 0 ? left : list->width;
        for (const StyledLine *other = list->lines; other; other = other->next)
            if (other->y == line->y && other->width > 0 && styled_line_get_left(other) > left)
                limit = min_int(limit, styled_line_get_left(other));
        if (left + line->width > limit) {
            line->x = left;
            line->align = ALIGN_LEFT;
            truncate_line(line, limit - left);
        }
    }
}

bool box_contains_point(Box box, Point point)
{
    return point.x >= box.x && point.x < box.x + box.width && point.y >= box.y &&
           point.y < box.y + box.height;
}

Box box_split_top(Box *box, int row_count)
{
    const Box part = {box->x, box->y, box->width, clamp_int(row_count, 0, box->height)};
    box->y += part.height;
    box->height -= part.height;
    return part;
}

Box box_split_bottom(Box *box, int row_count)
{
    row_count = clamp_int(row_count, 0, box->height);
    box->height -= row_count;
    return (Box){box->x, box->y + box->height, box->width, row_count};
}

Box box_split_left(Box *box, int column_count)
{
    const Box part = {box->x, box->y, clamp_int(column_count, 0, box->width), box->height};
    box->x += part.width;
    box->width -= part.width;
    return part;
}
