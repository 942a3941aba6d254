// Renders a display list's text, frames and axes as character cells.
#include "dlista/plot/cells.h"

#include "cell_items.h"

#include "dlista/plot/panel.h"

#include <stdlib.h>

static int write_line(const Canvas *canvas, int x, int y, int limit, const StyledLine *line)
{
    for (const Span *span = line->first; span; span = span->next)
        x = canvas_write_text(canvas, x, y, limit, span->text, span->style);
    return x;
}

static DrawStyle get_frame_style(const Panel *panel)
{
    return make_solid_style(panel->focused ? COLOUR_DIM : COLOUR_FRAME);
}

static void write_frame_text(const Canvas *canvas, int x, int y, int limit, const StyledLine *line)
{
    if (line->width == 0)
        return;
    canvas_put_char(canvas, x, y, ' ', make_solid_style(COLOUR_TEXT));
    canvas_put_char(canvas, write_line(canvas, x + 1, y, limit - 1, line), y, ' ',
                    make_solid_style(COLOUR_TEXT));
}

static void draw_frame(const Canvas *canvas, const Panel *panel)
{
    const DrawStyle style = get_frame_style(panel);
    const int left = panel->area.x - 1;
    const int right = panel->area.x + panel->area.width;
    const int top = panel->area.y - 1;
    const int bottom = panel->area.y + panel->area.height;
    for (int y = top + 1; y < bottom; y++) {
        canvas_put_char(canvas, left, y, U'│', style);
        canvas_put_char(canvas, right, y, U'│', style);
    }
    for (int x = left; x <= right; x++) {
        canvas_put_char(canvas, x, top, x == left ? U'┌' : x == right ? U'┐' : U'─', style);
        canvas_put_char(canvas, x, bottom, x == left ? U'└' : x == right ? U'┘' : U'─', style);
    }
}

static void draw_title(const Canvas *canvas, const Panel *panel)
{
    const int left = panel->area.x - 1;
    const int right = panel->area.x + panel->area.width;
    const int top = panel->area.y - 1;
    const bool annotation_fits =
        panel->title.width + panel->annotation.width + 3 <= panel->area.width;
    if (annotation_fits)
        write_frame_text(canvas, right - panel->annotation.width - 2, top, right,
                         &panel->annotation);
    write_frame_text(canvas, left + 1, top, right, &panel->title);
    if (panel->focused)
        canvas_put_char(canvas, left + 1, top, U'›', make_bold_style(COLOUR_ACCENT));
}

static ShortString transliterate_label(const Canvas *canvas, const char *text)
{
    ShortString label;
    glyphs_transliterate_text(canvas->glyphs, text ? text : "", label.text, sizeof label.text);
    return label;
}

static void draw_y_axis(const Canvas *canvas, const Panel *panel)
{
    const Box area = panel->area;
    const Ticks ticks = panel_get_y_ticks(panel);
    for (int i = 0, previous = -1; i < ticks.count; i++) {
        const double position = panel_get_position(panel, (Point){panel->x.low, ticks.values[i]}).y;
        const int y = (int)clamp_double(position, area.y, area.y + area.height - 1);
        const ShortString label = transliterate_label(canvas, ticks.labels[i].text);
        if (y == previous)
            continue;
        canvas_put_char(canvas, area.x - 1, y, U'┤', get_frame_style(panel));
        if (glyphs_measure_text(label.text) <= panel->gutter)
            canvas_write_text(canvas, area.x - 1 - glyphs_measure_text(label.text), y, area.x,
                              label.text, make_solid_style(COLOUR_DIM));
        previous = y;
    }
}

static void draw_y_name(const Canvas *canvas, const Panel *panel)
{
    const Box area = panel->area;
    const ShortString name = transliterate_label(canvas, panel->y.name);
    if (glyphs_measure_text(name.text) <= panel->gutter)
        canvas_write_text(canvas, area.x - 1 - glyphs_measure_text(name.text), area.y - 1, area.x,
                          name.text, make_solid_style(COLOUR_DIM));
}

static void draw_x_axis(const Canvas *canvas, const Panel *panel)
{
    const Box area = panel->area;
    const int frame_row = area.y + area.height;
    const int row = panel->box.y + panel->box.height - 1;
    const Ticks ticks = panel_get_x_ticks(panel);
    const ShortString name =
        transliterate_label(canvas, short_string_format(" %s ", panel->x.name).text);
    const int name_width = glyphs_measure_text(name.text);
    const int name_start = area.x + (area.width - name_width) / 2;
    for (int i = 0, first_free_column = 0; i < ticks.count; i++) {
        const double position = panel_get_position(panel, (Point){ticks.values[i], panel->y.low}).x;
        const int x = (int)clamp_double(position, area.x, area.x + area.width - 1);
        const int width = glyphs_measure_text(ticks.labels[i].text);
        const int start = clamp_int(x - width / 2, area.x, area.x + area.width - width);
        const bool under_name =
            row == frame_row && start + width > name_start && start < name_start + name_width;
        if (row > frame_row)
            canvas_put_char(canvas, x, frame_row, U'┬', get_frame_style(panel));
        if (start < first_free_column || under_name)
            continue;
        // Erase the frame line, which resembles a minus sign.
        if (row == frame_row && start > area.x)
            canvas_put_char(canvas, start - 1, row, ' ', make_solid_style(COLOUR_DIM));
        first_free_column =
            1 + canvas_write_text(canvas, start, row, start + width, ticks.labels[i].text,
                                  make_solid_style(COLOUR_DIM));
    }
    canvas_write_text(canvas, name_start, frame_row, area.x + area.width, name.text,
                      make_solid_style(COLOUR_TEXT));
}

bool canvas_render_list(Canvas *canvas, const DisplayList *list)
{
    const size_t count = get_matrix_offset(0, list->height, list->width);
    Cell *cells = realloc(canvas->cells, (count + 1) * sizeof *cells);
    if (!cells)
        return false;
    canvas->cells = cells;
    canvas->width = list->width;
    canvas->height = list->height;
    canvas->glyphs = list->glyphs;
    for (size_t i = 0; i < count; i++)
        cells[i] = (Cell){.code = ' ',
                          .style = make_solid_style(COLOUR_TEXT),
                          .background = make_solid_style(COLOUR_BACKGROUND)};

    // Draw text first, so that lines and labels skip the occupied cells.
    for (const StyledLine *line = list->lines; line; line = line->next)
        write_line(canvas, styled_line_get_left(line), line->y, canvas->width, line);
    for (const Panel *panel = list->panels; panel < list->panels + list->panel_count; panel++) {
        const Box image = panel_get_image_box(panel);
        for (int i = 0; i < image.width * image.height; i++)
            cells[get_matrix_offset(image.x + i % image.width, image.y + i / image.width,
                                    canvas->width)]
                .code = IMAGE_PLACEHOLDER;
        if (image.width == 0)
            draw_frame(canvas, panel);
        draw_title(canvas, panel);
        draw_y_name(canvas, panel);
        if (image.width > 0 || !panel->has_axes)
            continue;
        draw_x_axis(canvas, panel);
        draw_y_axis(canvas, panel);
        canvas_draw_primitives(canvas, panel);
    }
    return true;
}

void canvas_free_cells(Canvas *canvas)
{
    free(canvas->cells);
    canvas->cells = nullptr;
}
