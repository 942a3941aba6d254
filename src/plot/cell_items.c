// Rasterises a panel's lines, markers, heatmaps and labels into character cells.
#include "cell_items.h"

// A cell has one colour. A line replaces the dots of a line with lower intensity; where two bold
// lines overlap, their colours alternate by column.
static void set_dot(const Canvas *canvas, Point position, DrawStyle style)
{
    Cell *cell = canvas_get_cell(canvas, (int)position.x, (int)position.y);
    if (!cell || cell->occupied)
        return;
    const bool both_bold = cell->dots && style.bold && cell->style.bold;
    if (!both_bold &&
        (cell->style.colour != style.colour || style.intensity > cell->style.intensity + 0.3))
        cell->dots = 0;
    cell->dots |= 1U << ((int)(position.x * DOT_COLUMNS) % DOT_COLUMNS * DOT_ROWS +
                         (int)(position.y * DOT_ROWS) % DOT_ROWS);
    cell->code = glyphs_encode_dots(cell->dots, canvas->glyphs);
    if (!both_bold || (int)position.x % 2 == 0)
        cell->style = style;
}

// Draws a dot of a dashed or low-intensity line. Without Braille, uses SHAPE_POINT, because block
// glyphs are too thick.
static void set_thin_dot(const Canvas *canvas, Point position, DrawStyle style)
{
    Cell *cell = canvas_get_cell(canvas, (int)position.x, (int)position.y);
    if (canvas->glyphs == GLYPHS_BRAILLE)
        set_dot(canvas, position, style);
    else if (cell && !cell->occupied)
        *cell = (Cell){.code = glyphs_encode_shape(SHAPE_POINT, canvas->glyphs),
                       .style = style,
                       .background = cell->background};
}

// Narrows the segment's parameter interval [first, last] to the part within [low, high].
static void clip_interval(double from, double to, double low, double high, double *first,
                          double *last)
{
    if (from == to) {
        *last = from < low || from > high ? -1 : *last;
        return;
    }
    const double entry_fraction = (low - from) / (to - from);
    const double exit_fraction = (high - from) / (to - from);
    *first = fmax(*first, fmin(entry_fraction, exit_fraction));
    *last = fmin(*last, fmax(entry_fraction, exit_fraction));
}

static void draw_segment(const Canvas *canvas, Box area, const Primitive *line, Point from,
                         Point to)
{
    double first = 0;
    double last = 1;
    clip_interval(from.x, to.x, area.x, area.x + area.width - 1e-6, &first, &last);
    clip_interval(from.y, to.y, area.y, area.y + area.height - 1e-6, &first, &last);
    if (first > last)
        return;
    const double x_dots = fabs(to.x - from.x) * DOT_COLUMNS;
    const double y_dots = fabs(to.y - from.y) * DOT_ROWS;
    const int step_count = (int)ceil(fmax(x_dots, y_dots) * (last - first));
    for (int i = 0; i <= step_count; i++) {
        const double fraction = interpolate_linear(first, last, (double)i / max_int(step_count, 1));
        const Point position = {interpolate_linear(from.x, to.x, fraction),
                                interpolate_linear(from.y, to.y, fraction)};
        const int dot_index =
            x_dots >= y_dots ? (int)(position.x * DOT_COLUMNS) : (int)(position.y * DOT_ROWS);
        if (line->dash == LINE_SOLID && line->style.intensity > 0.7)
            set_dot(canvas, position, line->style);
        else if (line->dash == LINE_SOLID || dot_index % 4 < (line->dash == LINE_DASHED ? 2 : 1))
            set_thin_dot(canvas, position, line->style);
    }
}

static void draw_line(const Canvas *canvas, Box area, const Primitive *line)
{
    for (int i = 0; i < line->point_count; i++) {
        const Point to = line->points[i];
        if (!isnan(to.x))
            draw_segment(canvas, area, line,
                         i > 0 && !isnan(line->points[i - 1].x) ? line->points[i - 1] : to, to);
    }
}

static void draw_heatmap(const Canvas *canvas, Box area, const Primitive *primitive)
{
    const Heatmap *heatmap = &primitive->heatmap;
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++) {
            const int column = (2 * x + 1) * heatmap->column_count / (2 * area.width);
            const int row = (2 * y + 1) * heatmap->row_count / (2 * area.height);
            const double value =
                heatmap->values[get_matrix_offset(column, row, heatmap->column_count)];
            Cell *cell = canvas_get_cell(canvas, area.x + x, area.y + y);
            if (!cell || isnan(value))
                continue;
            // Quantise to 12 levels, so that few cells change between frames.
            if (canvas->has_background_colours)
                cell->background =
                    make_faded_style(primitive->style.colour, round(12 * value) / 12);
            else
                *cell = (Cell){.code = glyphs_encode_shade(value, canvas->glyphs),
                               .style = make_solid_style(COLOUR_DIM),
                               .background = cell->background};
        }
}

static void draw_marker(const Canvas *canvas, const Primitive *marker)
{
    const Cell *cell = canvas_get_cell(canvas, (int)marker->position.x, (int)marker->position.y);
    if (marker->shape == SHAPE_POINT)
        set_thin_dot(canvas, marker->position, marker->style);
    else if (cell && !cell->is_text)
        canvas_put_char(canvas, (int)marker->position.x, (int)marker->position.y,
                        glyphs_encode_shape(marker->shape, canvas->glyphs), marker->style);
}

static bool is_span_empty(const Canvas *canvas, Box area, int x, int y, int width)
{
    for (int i = 0; i < width; i++) {
        const Cell *cell = canvas_get_cell(canvas, x + i, y);
        if (!cell || cell->occupied || (cell->dots && cell->style.bold) ||
            !box_contains_point(area, (Point){x + i, y}))
            return false;
    }
    return true;
}

static void draw_label(const Canvas *canvas, Box area, const Primitive *label)
{
    static const int row_offsets[] = {-1, 0, 1, -2};
    const int width = glyphs_measure_text(label->text);
    const int x = (int)(label->position.x - width * (double)label->align / 2);
    for (int i = 0; i < COUNT_OF(row_offsets); i++) {
        // Try the anchor's row first if the plot area has fewer than 20 rows or the anchor is on
        // the bottom row.
        const int y =
            (int)label->position.y +
            row_offsets[(area.height < 20 || label->position.y > area.y + area.height - 1) && i < 2
                            ? 1 - i
                            : i];
        if (is_span_empty(canvas, area, x, y, width)) {
            canvas_write_text(canvas, x, y, canvas->width, label->text, label->style);
            return;
        }
    }
}

void canvas_draw_primitives(const Canvas *canvas, const Panel *panel)
{
    for (const Primitive *primitive = panel->first; primitive; primitive = primitive->next) {
        if (primitive->kind == PRIMITIVE_HEATMAP)
            draw_heatmap(canvas, panel->area, primitive);
        else if (primitive->kind == PRIMITIVE_LINE)
            draw_line(canvas, panel->area, primitive);
        else if (primitive->kind == PRIMITIVE_MARKER)
            draw_marker(canvas, primitive);
    }
    for (const Primitive *primitive = panel->first; primitive; primitive = primitive->next)
        if (primitive->kind == PRIMITIVE_LABEL)
            draw_label(canvas, panel->area, primitive);
}
