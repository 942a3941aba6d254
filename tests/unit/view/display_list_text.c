// Text serialisation and comparison of display lists.
#include "display_list_text.h"

#include "dlista/plot/panel.h"
#include "dlista/util/common.h"
#include "dlista/util/string_utils.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Polylines and marker sequences with more than MAX_LISTED_POINTS points are summarised.
constexpr int MAX_LISTED_POINTS = 3;

typedef struct {
    FILE *stream;
    int decimal_count;
} Writer;

static void write_number(Writer writer, const char *prefix, double value)
{
    fprintf(writer.stream, "%s%.*f", prefix, writer.decimal_count, isnan(value) ? NAN : value);
}

static void write_point(Writer writer, const char *prefix, Point point)
{
    fputs(prefix, writer.stream);
    write_number(writer, " (", point.x);
    write_number(writer, ", ", point.y);
    fputc(')', writer.stream);
}

static void write_style(Writer writer, DrawStyle style)
{
    static const char *const names[COLOUR_PIN] = {"text",   "background",  "dim",      "frame",
                                                  "accent", "truth",       "good",     "warning",
                                                  "bad",    "correlation", "heat-low", "heat-high"};
    if (style.colour >= COLOUR_SERIES)
        fprintf(writer.stream, " series%d", style.colour - COLOUR_SERIES);
    else if (style.colour >= COLOUR_PIN)
        fprintf(writer.stream, " pin%d", style.colour - COLOUR_PIN);
    else
        fprintf(writer.stream, " %s", names[style.colour]);
    if (style.intensity != 1)
        write_number(writer, "*", style.intensity);
    fprintf(writer.stream, "%s%s", style.bold ? "+bold" : "", style.inverse ? "+inverse" : "");
}

static void write_shape(Writer writer, MarkerShape shape)
{
    char glyph[5];
    utf8_encode(glyphs_encode_shape(shape, GLYPHS_BRAILLE), glyph);
    fprintf(writer.stream, " %s", glyph);
}

static void write_dash(Writer writer, Dash dash)
{
    static const char *const names[] = {"solid",     "dashed",     "dotted",   "dash-dot",
                                        "long-dash", "short-dash", "dash-dots"};
    fprintf(writer.stream, " %s", names[dash]);
}

static bool is_same_style(DrawStyle a, DrawStyle b)
{
    return a.colour == b.colour && a.intensity == b.intensity && a.bold == b.bold &&
           a.inverse == b.inverse;
}

// Joins consecutive spans that have the same style.
static void write_spans(Writer writer, const Span *first)
{
    for (const Span *span = first, *previous = nullptr; span; previous = span, span = span->next) {
        if (!previous || !is_same_style(previous->style, span->style)) {
            fputs(previous ? "\"" : "", writer.stream);
            write_style(writer, span->style);
            fputs(" \"", writer.stream);
        }
        fputs(span->text, writer.stream);
    }
    fputs(first ? "\"" : "", writer.stream);
}

static void write_axis(Writer writer, const char *prefix, const Axis *axis, Ticks ticks)
{
    static const char *const scales[] = {"linear", "integer", "log", "reciprocal"};
    fprintf(writer.stream, "  %s \"%s\" %s %.*g to %.*g, ticks", prefix,
            axis->name ? axis->name : "", scales[axis->scale], writer.decimal_count + 2, axis->low,
            writer.decimal_count + 2, axis->high);
    for (int i = 0; i < ticks.count; i++)
        fprintf(writer.stream, " %s", ticks.labels[i].text);
    fputc('\n', writer.stream);
}

static void write_polyline(Writer writer, const Primitive *line)
{
    write_dash(writer, line->dash);
    fprintf(writer.stream, "%s%s", line->tapered ? " tapered" : "", line->filled ? " filled" : "");
    if (line->point_count <= MAX_LISTED_POINTS) {
        for (int i = 0; i < line->point_count; i++)
            write_point(writer, "", line->points[i]);
        return;
    }
    Point sum = {0, 0};
    int count = 0;
    for (const Point *point = line->points; point < line->points + line->point_count; point++)
        if (!isnan(point->x)) {
            sum = (Point){sum.x + point->x, sum.y + point->y};
            count++;
        }
    fprintf(writer.stream, " %d points", line->point_count);
    write_point(writer, " from", line->points[0]);
    write_point(writer, " to", line->points[line->point_count - 1]);
    write_point(writer, " mean", (Point){sum.x / count, sum.y / count});
}

// The centroid is in tiles, weighted by intensity.
static void write_heatmap(Writer writer, const Heatmap *heatmap)
{
    Point moment = {0, 0};
    double sum = 0;
    double maximum = 0;
    for (int row = 0; row < heatmap->row_count; row++)
        for (int column = 0; column < heatmap->column_count; column++) {
            const double value = fmax(0, heatmap->values[row * heatmap->column_count + column]);
            moment = (Point){moment.x + value * column, moment.y + value * row};
            sum += value;
            maximum = fmax(maximum, value);
        }
    fprintf(writer.stream, " %d by %d%s", heatmap->column_count, heatmap->row_count,
            heatmap->smooth ? " smooth" : "");
    write_number(writer, " mean ", sum / (heatmap->column_count * heatmap->row_count));
    write_number(writer, " max ", maximum);
    write_point(writer, " centroid", (Point){moment.x / sum, moment.y / sum});
}

// Writes `first`, or a summary of the run of equal markers that it starts. Returns the last marker
// written.
static const Primitive *write_markers(Writer writer, const Primitive *first)
{
    const Primitive *last = first;
    Point sum = first->position;
    double size_sum = first->size;
    int count = 1;
    for (;
         last->next && last->next->kind == PRIMITIVE_MARKER && last->next->shape == first->shape &&
         !first->path && is_same_style(last->next->style, first->style);
         count++) {
        last = last->next;
        sum = (Point){sum.x + last->position.x, sum.y + last->position.y};
        size_sum += last->size;
    }
    write_shape(writer, first->shape);
    if (count > MAX_LISTED_POINTS) {
        fprintf(writer.stream, " %d times", count);
        write_point(writer, " from", first->position);
        write_point(writer, " to", last->position);
        write_point(writer, " mean", (Point){sum.x / count, sum.y / count});
        write_number(writer, " size ", size_sum / count);
        return last;
    }
    write_point(writer, "", first->position);
    write_number(writer, first->radius > 0 ? " radius " : " size ",
                 first->radius > 0 ? first->radius : first->size);
    if (first->atom)
        fprintf(writer.stream, " atom %d", first->atom);
    if (first->path)
        fprintf(writer.stream, " path %d", first->path);
    return first;
}

static void write_panel(Writer writer, const Panel *panel)
{
    static const char *const kinds[] = {"marker", "line", "label", "heatmap"};
    fprintf(writer.stream, "panel (%d, %d) %d by %d%s", panel->area.x, panel->area.y,
            panel->area.width, panel->area.height, panel->focused ? " focused" : "");
    write_spans(writer, panel->title.first);
    fputs(panel->annotation.first ? " |" : "", writer.stream);
    write_spans(writer, panel->annotation.first);
    fputc('\n', writer.stream);
    if (panel->has_axes) {
        write_axis(writer, "x", &panel->x, panel_get_x_ticks(panel));
        write_axis(writer, "y", &panel->y, panel_get_y_ticks(panel));
    }
    for (const Primitive *primitive = panel->first; primitive; primitive = primitive->next) {
        fprintf(writer.stream, "  %s", kinds[primitive->kind]);
        write_style(writer, primitive->style);
        switch (primitive->kind) {
        case PRIMITIVE_MARKER:
            primitive = write_markers(writer, primitive);
            break;
        case PRIMITIVE_LINE:
            write_polyline(writer, primitive);
            break;
        case PRIMITIVE_HEATMAP:
            write_heatmap(writer, &primitive->heatmap);
            break;
        case PRIMITIVE_LABEL:
            write_point(writer, "", primitive->position);
            fprintf(writer.stream, " \"%s\"", primitive->text);
            break;
        }
        fputc('\n', writer.stream);
    }
}

// Writes the text lines of `row` in the order of their creation, each after its anchor column.
// Returns true if `row` has a text line.
static bool write_row(Writer writer, const StyledLine *line, int row)
{
    while (line && (line->y != row || !line->first))
        line = line->next;
    if (!line)
        return false;
    if (!write_row(writer, line->next, row))
        fprintf(writer.stream, "row %d", row);
    fprintf(writer.stream, " @%d", line->x);
    if (line->align != ALIGN_LEFT)
        fputs(line->align == ALIGN_RIGHT ? " right" : " centre", writer.stream);
    if (line->sample.visible) {
        write_style(writer, line->sample.style);
        write_dash(writer, line->sample.dash);
        write_shape(writer, line->sample.shape);
    }
    write_spans(writer, line->first);
    return true;
}

void write_display_list(FILE *stream, const DisplayList *list, int decimal_count)
{
    const Writer writer = {stream, decimal_count};
    for (int i = 0; i < list->panel_count; i++)
        write_panel(writer, &list->panels[i]);
    for (int row = 0; row < list->height; row++)
        if (write_row(writer, list->lines, row))
            fputc('\n', stream);
}

// Parses a number of the form [-]digits[.digits] and advances `*text` past it. Sets `*unit` to the
// value of its last decimal, or 0 for an integer. Returns false if there is no number.
static bool parse_decimal(const char **text, double *value, double *unit)
{
    const char *digits = *text + (**text == '-');
    const char *end = digits + strspn(digits, "0123456789");
    if (end == digits)
        return false;
    const size_t decimal_count = *end == '.' ? strspn(end + 1, "0123456789") : 0;
    end += decimal_count ? 1 + decimal_count : 0;
    *value = strtod(short_string_format("%.*s", (int)(end - *text), *text).text, nullptr);
    *unit = decimal_count ? pow(10, -(double)decimal_count) : 0;
    *text = end;
    return true;
}

static bool is_same_line(const char *expected, const char *actual)
{
    for (;;) {
        double values[2];
        double units[2];
        if (parse_decimal(&expected, &values[0], &units[0])) {
            if (!parse_decimal(&actual, &values[1], &units[1]) ||
                fabs(values[0] - values[1]) > 1.5 * fmin(units[0], units[1]))
                return false;
        } else if (*expected != *actual) {
            return false;
        } else if (*expected == '\n' || *expected == '\0') {
            return true;
        } else {
            expected++;
            actual++;
        }
    }
}

bool find_first_difference(const char *expected, const char *actual, TextDifference *difference)
{
    for (int line_number = 1; *expected || *actual; line_number++) {
        const int expected_length = (int)strcspn(expected, "\n");
        const int actual_length = (int)strcspn(actual, "\n");
        if (!is_same_line(expected, actual)) {
            LABEL_FORMAT(difference->text, "line %d differs\nexpected: %.*s\nactual:   %.*s",
                         line_number, expected_length, expected, actual_length, actual);
            return true;
        }
        expected += expected_length + (expected[expected_length] != '\0');
        actual += actual_length + (actual[actual_length] != '\0');
    }
    return false;
}
