// Paints markers, lines, heatmaps and labels on a Device.
#include "paint_items.h"

#include <stdlib.h>

void paint_spans(const Painter *painter, const Span *first, Point position, Align align,
                 bool vertical)
{
    const double size = FONT_TO_CELL * fmin(painter->cell_size.x, painter->cell_size.y / 2);
    if (first)
        painter->device->draw_text(
            painter->device,
            &(TextLine){first, convert_to_device_units(painter, position), align, size, vertical});
}

void paint_text(const Painter *painter, const char *text, DrawStyle style, Point position,
                Align align)
{
    paint_spans(painter, &(Span){.text = text, .style = style}, position, align, false);
}

static double get_line_width(const Painter *painter, DrawStyle style)
{
    const Theme *theme = painter->device->theme;
    return painter->cell_size.x *
           (!style.bold            ? 0.11
            : theme->journal_style ? 0.16
                                   : 0.2) *
           (theme->bold ? 1.4 : 1);
}

// Maps marker coordinates (origin at the centre, unit `radius`) to device units, rotated clockwise
// by `revolutions` full turns.
typedef struct {
    Point centre;
    double radius, revolutions;
} MarkerTransform;

static Point transform_point(MarkerTransform transform, double x, double y)
{
    const double angle = 2 * PI * transform.revolutions;
    return (Point){transform.centre.x + transform.radius * (x * cos(angle) - y * sin(angle)),
                   transform.centre.y + transform.radius * (x * sin(angle) + y * cos(angle))};
}

static void add_arrow_path(Device *device, MarkerTransform transform)
{
    device->move_to(device, transform_point(transform, -1, -0.2));
    device->line_to(device, transform_point(transform, 0, -1.3));
    device->line_to(device, transform_point(transform, 1, -0.2));
    device->move_to(device, transform_point(transform, 0, -1.3));
    device->line_to(device, transform_point(transform, 0, 1.5));
}

// Adds the outline of `shape` to the current path. Returns true if the path must be filled.
static bool add_marker_path(Device *device, MarkerShape shape, Point centre, double radius)
{
    // The radius is `outer` for even vertices and `inner` × `outer` for odd vertices. A shape with
    // 0 `corners` is a circle.
    static const struct {
        double outer, inner, turns;
        int corners;
        bool open;
    } outlines[SHAPE_COUNT] = {
        [SHAPE_POINT] = {.outer = 0.38},
        [SHAPE_DOT] = {.outer = 1},
        [SHAPE_DISC] = {.outer = 1},
        [SHAPE_RING] = {.outer = 1.7, .open = true},
        [SHAPE_BULLSEYE] = {.outer = 1.7, .open = true},
        [SHAPE_CROSS] = {1.4, 0, 0.125, 8, true},
        [SHAPE_PLUS] = {1.4, 0, 0, 8, true},
        [SHAPE_SQUARE] = {1.3, 1, 0.125, 4, false},
        [SHAPE_OPEN_SQUARE] = {1.3, 1, 0.125, 4, true},
        [SHAPE_DIAMOND] = {1.3, 1, 0, 4, false},
        [SHAPE_OPEN_DIAMOND] = {1.3, 1, 0, 4, true},
        [SHAPE_TRIANGLE] = {1.5, 1, 0, 3, false},
        [SHAPE_OPEN_TRIANGLE] = {1.5, 1, 0, 3, true},
        [SHAPE_TRIANGLE_DOWN] = {1.5, 1, 0.5, 3, false},
        [SHAPE_OPEN_TRIANGLE_DOWN] = {1.5, 1, 0.5, 3, true},
        [SHAPE_TRIANGLE_LEFT] = {1.5, 1, 0.75, 3, false},
        [SHAPE_STAR] = {1.6, 0.42, 0, 10, false},
        [SHAPE_WAVE] = {.open = true},
        [SHAPE_UP] = {.open = true},
        [SHAPE_DOWN] = {.turns = 0.5, .open = true},
        [SHAPE_LEFT] = {.turns = 0.75, .open = true},
        [SHAPE_RIGHT] = {.turns = 0.25, .open = true},
    };
    const int vertex_count = outlines[shape].corners;
    MarkerTransform transform = {centre, radius, outlines[shape].turns};
    if (shape >= SHAPE_UP) {
        add_arrow_path(device, transform);
    } else if (shape == SHAPE_WAVE) {
        device->move_to(device, transform_point(transform, -1.3, 0));
        device->curve_to(device, transform_point(transform, 0, -1.6),
                         transform_point(transform, 0, 1.6), transform_point(transform, 1.3, 0));
    } else if (vertex_count == 0) {
        device->add_circle(device, centre, radius * outlines[shape].outer);
    } else {
        for (int i = 0; i < vertex_count; i++) {
            const double vertex_radius =
                outlines[shape].outer * (i % 2 ? outlines[shape].inner : 1);
            (i ? device->line_to : device->move_to)(device,
                                                    transform_point(transform, 0, -vertex_radius));
            transform.revolutions += 1.0 / vertex_count;
        }
        device->close_path(device);
    }
    return !outlines[shape].open;
}

static void paint_marker(const Painter *painter, const Primitive *marker)
{
    Device *device = painter->device;
    const Theme *theme = device->theme;
    const Point position = convert_to_device_units(painter, marker->position);
    const double radius = marker->radius > 0 ? marker->radius * painter->cell_size.y / 1.7
                                             : painter->cell_size.x * (0.15 + 0.42 * marker->size) *
                                                   (theme->bold            ? 1.2
                                                    : theme->journal_style ? 0.85
                                                                           : 1);
    const double weight = marker->shape == SHAPE_BULLSEYE ? 1.4
                          : marker->shape == SHAPE_RING   ? 0.6
                                                          : 0.8;
    const Colour colour = draw_style_get_colour(
        marker->style.inverse ? make_solid_style(COLOUR_BACKGROUND) : marker->style, theme);
    if (marker->style.inverse) {
        device->add_circle(device, position, 2.1 * radius);
        device->fill_path(device, draw_style_get_colour(marker->style, theme), 1);
    }
    if (add_marker_path(device, marker->shape, position, radius))
        device->fill_path(device, colour, 1);
    else
        device->stroke_path(
            device,
            &(Stroke){.colour = colour,
                      .width = weight * get_line_width(painter, make_bold_style(COLOUR_TEXT))});
}

static void paint_line(const Painter *painter, const Primitive *line)
{
    static const Stroke patterns[] = {
        [LINE_DASHED] = {.dash_count = 2, {0.6, 0.5}},
        [LINE_DOTTED] = {.dash_count = 2, {0.05, 0.4}},
        [LINE_DASH_DOT] = {.dash_count = 4, {0.8, 0.4, 0.05, 0.4}},
        [LINE_LONG_DASH] = {.dash_count = 2, {1.3, 0.5}},
        [LINE_SHORT_DASH] = {.dash_count = 2, {0.25, 0.4}},
        [LINE_DASH_DOTS] = {.dash_count = 6, {0.8, 0.4, 0.05, 0.35, 0.05, 0.4}},
    };
    Device *device = painter->device;
    Stroke stroke = patterns[line->dash];
    stroke.colour = draw_style_get_colour(line->style, device->theme);
    stroke.width = get_line_width(painter, line->style);
    for (int i = 0; i < stroke.dash_count; i++)
        stroke.dashes[i] *= painter->cell_size.x;
    for (int i = 0; i < line->point_count; i++)
        if (!isnan(line->points[i].x))
            (i == 0 || isnan(line->points[i - 1].x) ? device->move_to : device->line_to)(
                device, convert_to_device_units(painter, line->points[i]));
    if (line->filled)
        device->fill_path(device, device->theme->colours[line->style.colour], 0.2);
    else
        device->stroke_path(device, &stroke);
}

// Paints nested prefixes of the polyline in equal length steps, starting with the longest, which
// has the lowest intensity.
static void paint_tapered_line(const Painter *painter, const Primitive *line)
{
    constexpr int SEGMENT_COUNT = 6;
    Device *device = painter->device;
    double total = 0;
    for (int i = 1; i < line->point_count; i++)
        total += hypot(line->points[i].x - line->points[i - 1].x,
                       2 * (line->points[i].y - line->points[i - 1].y));
    for (int segment = SEGMENT_COUNT; segment > 0 && total > 0; segment--) {
        const double fraction = 1 - (segment - 1.0) / SEGMENT_COUNT;
        double remaining = total * segment / SEGMENT_COUNT;
        device->move_to(device, convert_to_device_units(painter, line->points[0]));
        for (const Point *from = line->points;
             from + 1 < line->points + line->point_count && remaining > 0; from++) {
            const double length = hypot(from[1].x - from->x, 2 * (from[1].y - from->y));
            const double part = clamp_double(remaining / length, 0, 1);
            device->line_to(device,
                            convert_to_device_units(
                                painter, (Point){interpolate_linear(from->x, from[1].x, part),
                                                 interpolate_linear(from->y, from[1].y, part)}));
            remaining -= length;
        }
        device->stroke_path(
            device, &(Stroke){.colour = draw_style_get_colour(
                                  make_faded_style(
                                      line->style.colour,
                                      interpolate_linear(0.2, line->style.intensity, fraction)),
                                  device->theme),
                              .width = interpolate_linear(0.4, 4, fraction) *
                                       get_line_width(painter, line->style)});
    }
}

static void paint_heatmap(Device *device, const Primitive *primitive, Point corner, Point size)
{
    const Heatmap *heatmap = &primitive->heatmap;
    Colour *colours =
        calloc(get_matrix_offset(0, heatmap->row_count, heatmap->column_count), sizeof *colours);
    for (int i = 0; colours && i < heatmap->column_count * heatmap->row_count; i++)
        colours[i] = draw_style_get_colour(
            isnan(heatmap->values[i])
                ? make_solid_style(COLOUR_BACKGROUND)
                : make_faded_style(primitive->style.colour, heatmap->values[i]),
            device->theme);
    if (colours)
        device->draw_image(
            device, &(Image){heatmap->column_count, heatmap->row_count, colours, heatmap->smooth},
            corner, size);
    free(colours);
}

// Fills the label's box with the background colour first, so that no line crosses the text.
static void paint_label(const Painter *painter, Box area, const Primitive *label)
{
    Device *device = painter->device;
    const double width = 0.9 * glyphs_measure_text(label->text);
    const Point position = {label->position.x,
                            label->position.y + (label->position.y < area.y + 1.2 ? 0.7 : -0.65)};
    const double left = position.x - width * (double)label->align / 2;
    const Point corners[] = {{left, position.y - 0.4},
                             {left + width, position.y - 0.4},
                             {left + width, position.y + 0.4},
                             {left, position.y + 0.4}};
    for (int i = 0; i < COUNT_OF(corners); i++)
        (i ? device->line_to : device->move_to)(device,
                                                convert_to_device_units(painter, corners[i]));
    device->fill_path(device, device->theme->colours[COLOUR_BACKGROUND], 1);
    paint_text(painter, label->text, label->style, position, label->align);
}

void paint_line_sample(const Painter *painter, LineSample sample, Point position)
{
    Point ends[] = {{position.x, position.y}, {position.x + SAMPLE_WIDTH - 0.6, position.y}};
    paint_line(
        painter,
        &(Primitive){.style = sample.style, .points = ends, .point_count = 2, .dash = sample.dash});
    if (sample.shape != SHAPE_NONE)
        paint_marker(painter, &(Primitive){.style = sample.style,
                                           .position = {(ends[0].x + ends[1].x) / 2, position.y},
                                           .shape = sample.shape,
                                           .size = 0.7});
}

// Shortens a segment whose endpoint is far outside `area` (up to 1e5 cells), because browsers also
// compute the clipped dashes.
static void paint_dashed_segment(const Painter *painter, Box area, Primitive line)
{
    const double max_length = 2.0 * (area.width + area.height);
    const double length =
        hypot(line.points[1].x - line.points[0].x, line.points[1].y - line.points[0].y);
    Point ends[] = {line.points[0], line.points[1]};
    for (int i = 0; i < 2 && length > max_length; i++) {
        const Point other = line.points[1 - i];
        if (hypot(other.x - area.x, other.y - area.y) < max_length / 2)
            ends[i] = (Point){other.x + (ends[i].x - other.x) * max_length / length,
                              other.y + (ends[i].y - other.y) * max_length / length};
    }
    line.points = ends;
    line.point_count = COUNT_OF(ends);
    paint_line(painter, &line);
}

void paint_primitives(const Painter *painter, const Panel *panel)
{
    Device *device = painter->device;
    const Point corner = convert_to_device_units(painter, (Point){panel->area.x, panel->area.y});
    const Point size =
        convert_to_device_units(painter, (Point){panel->area.width, panel->area.height});
    device->set_clip(device, (Box){(int)lround(corner.x), (int)lround(corner.y),
                                   (int)lround(size.x), (int)lround(size.y)});
    for (const Primitive *primitive = panel->first; primitive; primitive = primitive->next) {
        if (primitive->kind == PRIMITIVE_MARKER)
            paint_marker(painter, primitive);
        else if (primitive->kind == PRIMITIVE_LINE && primitive->point_count == 2 &&
                 primitive->dash != LINE_SOLID)
            paint_dashed_segment(painter, panel->area, *primitive);
        else if (primitive->kind == PRIMITIVE_LINE)
            (primitive->tapered ? paint_tapered_line : paint_line)(painter, primitive);
        else if (primitive->kind == PRIMITIVE_HEATMAP)
            paint_heatmap(device, primitive, corner, size);
    }
    for (const Primitive *primitive = panel->first; primitive; primitive = primitive->next)
        if (primitive->kind == PRIMITIVE_LABEL)
            paint_label(painter, panel->area, primitive);
    device->reset_clip(device);
}
