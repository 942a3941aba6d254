// Panel geometry, coordinate conversion and construction of primitives.
#include "dlista/plot/panel.h"

#include <string.h>

constexpr int MIN_TALL_PANEL_HEIGHT = 16;
static const double max_coordinate = 1e5; // Maximum absolute coordinate, in cells.

// A panel shorter than MIN_TALL_PANEL_HEIGHT has its x tick labels on the frame line.
int panel_get_decoration_height(const DisplayList *list, int height)
{
    return display_list_get_profile(list)->decoration_height
               ? display_list_get_profile(list)->decoration_height
           : height >= MIN_TALL_PANEL_HEIGHT ? 3
                                             : 2;
}

Panel *display_list_add_panel(DisplayList *list, Box box, int gutter)
{
    Panel *panel = &list->panels[min_int(list->panel_count, MAX_PANELS - 1)];
    list->panel_count = min_int(list->panel_count + 1, MAX_PANELS);
    gutter += gutter > 0 ? display_list_get_profile(list)->axis_name_width : 0;
    *panel = (Panel){
        .list = list,
        .box = box,
        .area = {box.x + gutter + 1, box.y + 1, max_int(1, box.width - gutter - 2),
                 max_int(1, box.height - panel_get_decoration_height(list, box.height))},
        .gutter = gutter,
        .title = {.list = list},
        .annotation = {.list = list},
    };
    return panel;
}

void panel_reserve_margin(Panel *panel, int column_count)
{
    panel->area.width = max_int(1, panel->area.width - column_count);
}

int panel_reserve_row(Panel *panel)
{
    panel->area.height = max_int(1, panel->area.height - 1);
    return panel->box.y + --panel->box.height;
}

void panel_set_axes(Panel *panel, Axis x, Axis y)
{
    panel->has_axes = true;
    panel->x = x;
    panel->y = y;
}

Box panel_get_image_box(const Panel *panel)
{
    const Box area = panel->area;
    const Box box = {panel->box.x, area.y, area.x + area.width + 1 - panel->box.x,
                     panel->box.y + panel->box.height - area.y};
    bool is_eligible = panel_get_profile(panel)->has_shapes && panel->has_axes &&
                       box.x + box.width <= panel->list->width && box.height >= 2 &&
                       box.y + box.height < panel->list->height;
    for (const StyledLine *line = panel->list->lines; is_eligible && line; line = line->next)
        is_eligible = line->width == 0 ||
                      !box_contains_point(box, (Point){styled_line_get_left(line), line->y});
    return is_eligible ? box : (Box){0};
}

static double get_axis_inset(const Panel *panel) { return panel->has_flush_axes ? 0 : 0.5; }

Point panel_get_position(const Panel *panel, Point value)
{
    const Box area = panel->area;
    const double x = interpolate_linear(get_axis_inset(panel), area.width - get_axis_inset(panel),
                                        axis_get_fraction(&panel->x, value.x));
    const double y = interpolate_linear(area.height - get_axis_inset(panel), get_axis_inset(panel),
                                        axis_get_fraction(&panel->y, value.y));
    if (isnan(x) || isnan(y))
        return (Point){NAN, NAN};
    return (Point){area.x + clamp_double(x, -max_coordinate, max_coordinate),
                   area.y + clamp_double(y, -max_coordinate, max_coordinate)};
}

Point panel_get_value(const Panel *panel, Point position)
{
    const Box area = panel->area;
    const double x_fraction =
        (position.x - area.x - get_axis_inset(panel)) / (area.width - 2 * get_axis_inset(panel));
    const double y_fraction =
        (position.y - area.y - get_axis_inset(panel)) / (area.height - 2 * get_axis_inset(panel));
    return (Point){axis_get_value(&panel->x, clamp_double(x_fraction, 0, 1)),
                   axis_get_value(&panel->y, 1 - clamp_double(y_fraction, 0, 1))};
}

Ticks panel_get_x_ticks(const Panel *panel)
{
    const Ticks sparse = axis_compute_ticks(&panel->x, 10.0 / panel->area.width);
    int max_width = 0;
    for (int i = 0; i < sparse.count; i++)
        max_width = max_int(max_width, glyphs_measure_text(sparse.labels[i].text));
    const double gap = panel->x.tick_suffix ? 1 : 5; // Such an axis is read by its values.
    return max_width <= 5 && sparse.count > 3
               ? sparse
               : axis_compute_ticks(&panel->x, (max_width + gap) / panel->area.width);
}

Ticks panel_get_y_ticks(const Panel *panel)
{
    const double row_spacing = panel->y.tick_suffix ? 1.2
                               : panel->area.height > 12 && !panel_get_profile(panel)->has_grid
                                   ? 2.2
                                   : panel_get_profile(panel)->min_tick_spacing;
    Ticks ticks = axis_compute_ticks(&panel->y, row_spacing / max_int(1, panel->area.height - 1));
    ShortString *top = &ticks.labels[max_int(0, ticks.count - 1)];
    if (panel->y.unit &&
        glyphs_measure_text(top->text) + 1 + glyphs_measure_text(panel->y.unit) <= panel->gutter)
        LABEL_APPEND(top->text, " %s", panel->y.unit);
    return ticks;
}

static Primitive *add_primitive(Panel *panel, Primitive prototype)
{
    Primitive *primitive = ARENA_NEW(&panel->list->arena, Primitive, 1);
    if (!primitive)
        return nullptr;
    *primitive = prototype;
    *(panel->last ? &panel->last->next : &panel->first) = primitive;
    panel->last = primitive;
    return primitive;
}

static Primitive *add_marker(Panel *panel, Point position, MarkerShape shape, DrawStyle style)
{
    return box_contains_point(panel->area, position)
               ? add_primitive(panel, (Primitive){.kind = PRIMITIVE_MARKER,
                                                  .style = style,
                                                  .position = position,
                                                  .shape = shape,
                                                  .size = 0.7})
               : nullptr;
}

Primitive *panel_add_marker(Panel *panel, Point value, MarkerShape shape, DrawStyle style)
{
    return add_marker(panel, panel_get_position(panel, value), shape, style);
}

Primitive *panel_add_clamped_marker(Panel *panel, Point value, MarkerShape shape, DrawStyle style)
{
    const Box area = panel->area;
    const Point position = panel_get_position(panel, value);
    if (box_contains_point(area, position) || isnan(position.x))
        return add_marker(panel, position, shape, style);
    const Point edge = {clamp_double(position.x, area.x + 0.5, area.x + area.width - 0.5),
                        clamp_double(position.y, area.y + 0.5, area.y + area.height - 0.5)};
    const bool is_horizontal = fabs(position.x - edge.x) > 0.5;
    return add_marker(panel, edge,
                      is_horizontal         ? (position.x < edge.x ? SHAPE_LEFT : SHAPE_RIGHT)
                      : position.y < edge.y ? SHAPE_UP
                                            : SHAPE_DOWN,
                      style);
}

void panel_add_label(Panel *panel, Point value, Align align, DrawStyle style, const char *text)
{
    StyledLine transliterated = {.list = panel->list};
    styled_line_add_text(&transliterated, style, "%s", text);
    const Box area = panel->area;
    Point position = panel_get_position(panel, value);
    if (!transliterated.first || !box_contains_point(area, position) ||
        transliterated.width > area.width)
        return;
    const double left_extent = transliterated.width * (double)align / 2;
    position.x = clamp_double(position.x, area.x + left_extent,
                              area.x + area.width - transliterated.width + left_extent);

    add_primitive(panel, (Primitive){.kind = PRIMITIVE_LABEL,
                                     .style = style,
                                     .position = position,
                                     .text = transliterated.first->text,
                                     .align = align});
}

Primitive *panel_add_line(Panel *panel, int capacity, Dash dash, DrawStyle style)
{
    Point *points = ARENA_NEW(&panel->list->arena, Point, max_int(capacity, 1));
    return points ? add_primitive(panel, (Primitive){.kind = PRIMITIVE_LINE,
                                                     .style = style,
                                                     .points = points,
                                                     .point_capacity = capacity,
                                                     .dash = dash})
                  : nullptr;
}

void panel_append_point(const Panel *panel, Primitive *line, Point value)
{
    if (line && line->point_count < line->point_capacity)
        line->points[line->point_count++] = panel_get_position(panel, value);
}

void panel_add_segment(Panel *panel, Point from, Point to, Dash dash, DrawStyle style)
{
    Primitive *line = panel_add_line(panel, 2, dash, style);
    panel_append_point(panel, line, from);
    panel_append_point(panel, line, to);
}

void panel_add_hline(Panel *panel, double y, Dash dash, DrawStyle style)
{
    panel_add_segment(panel, (Point){panel->x.low, y}, (Point){panel->x.high, y}, dash, style);
}

void panel_add_vline(Panel *panel, double x, Dash dash, DrawStyle style)
{
    panel_add_segment(panel, (Point){x, panel->y.low}, (Point){x, panel->y.high}, dash, style);
}

float *panel_add_heatmap(Panel *panel, int column_count, int row_count, bool smooth,
                         ColourRole colour)
{
    float *values = ARENA_NEW(&panel->list->arena, float, column_count *row_count);
    if (values)
        add_primitive(panel, (Primitive){.kind = PRIMITIVE_HEATMAP,
                                         .style = make_solid_style(colour),
                                         .heatmap = {column_count, row_count, values, smooth}});
    return values;
}

void panel_add_notice(Panel *panel, DrawStyle style, const char *text)
{
    Box box = {panel->area.x + 1, panel->area.y, panel->area.width - 2, 0};
    const int line_count = display_list_add_paragraph(panel->list, box, ALIGN_CENTRE, style, text);
    box.y += max_int(0, panel->area.height - line_count) / 2;
    box.height = min_int(line_count, panel->area.height);
    display_list_add_paragraph(panel->list, box, ALIGN_CENTRE, style, text);
}

void panel_fit_gutter(Panel *panel)
{
    const Ticks ticks = panel_get_y_ticks(panel);
    for (int i = 0; i < ticks.count; i++) {
        const int deficit = clamp_int(glyphs_measure_text(ticks.labels[i].text) +
                                          panel_get_profile(panel)->axis_name_width - panel->gutter,
                                      0, panel->area.width / 4);
        panel->gutter += deficit;
        box_split_left(&panel->area, deficit);
    }
}
