// Cell access and character output on a canvas.
#include "canvas.h"

Cell *canvas_get_cell(const Canvas *canvas, int x, int y)
{
    const bool inside = x >= 0 && y >= 0 && x < canvas->width && y < canvas->height;
    return inside ? &canvas->cells[get_matrix_offset(x, y, canvas->width)] : nullptr;
}

void canvas_put_char(const Canvas *canvas, int x, int y, uint32_t code, DrawStyle style)
{
    Cell *cell = canvas_get_cell(canvas, x, y);
    if (cell)
        *cell = (Cell){.code = code ? glyphs_get_fallback(canvas->glyphs, code) : 0,
                       .style = style,
                       .background = cell->background,
                       .occupied = true};
}

int canvas_write_text(const Canvas *canvas, int x, int y, int limit, const char *text,
                      DrawStyle style)
{
    for (uint32_t code = utf8_decode_next(&text); code && x + glyphs_get_code_width(code) <= limit;
         code = utf8_decode_next(&text)) {
        const int width = glyphs_get_code_width(code);
        if (width == 0 && canvas_get_cell(canvas, x - 1, y))
            canvas_get_cell(canvas, x - 1, y)->combining_code = code;
        for (int i = 0; i < width; i++, x++) {
            canvas_put_char(canvas, x, y, i == 0 ? code : 0, style);
            if (canvas_get_cell(canvas, x, y))
                canvas_get_cell(canvas, x, y)->is_text = true;
        }
    }
    return x;
}
