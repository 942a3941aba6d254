// Paints frames, axes, titles and text lines on a Device.
#include "paint_items.h"

#include "dlista/plot/panel.h"

// On a raster device the endpoints are snapped to pixel centres, to avoid antialiasing blur.
static void paint_hairline(const Painter *painter, Point from, Point to, DrawStyle style)
{
    const double width = 0.1 * painter->cell_size.x;
    Device *device = painter->device;
    const Point ends[] = {convert_to_device_units(painter, from),
                          convert_to_device_units(painter, to)};
    for (int i = 0; i < COUNT_OF(ends); i++)
        (i ? device->line_to : device->move_to)(
            device,
            device->raster ? (Point){floor(ends[i].x) + 0.5, floor(ends[i].y) + 0.5} : ends[i]);
    device->stroke_path(device, &(Stroke){.colour = draw_style_get_colour(style, device->theme),
                                          .width = device->raster ? fmax(1, round(width)) : width});
}

static DrawStyle get_frame_style(const Panel *panel)
{
    const RenderProfile *profile = panel_get_profile(panel);
    if (panel->focused && profile->panes_only && profile->is_interactive)
        return make_solid_style(COLOUR_ACCENT);
    return make_solid_style(panel->focused ? COLOUR_DIM : profile->frame_colour);
}

static DrawStyle get_tick_style(const Panel *panel)
{
    return make_solid_style(panel_get_profile(panel)->tick_colour);
}

static void paint_grid(const Painter *painter, const Panel *panel)
{
    const Box area = panel->area;
    const DrawStyle style = make_faded_style(COLOUR_FRAME, 0.55);
    const Ticks x_ticks = panel_get_x_ticks(panel);
    const Ticks y_ticks = panel_get_y_ticks(panel);
    for (int i = 0; i < x_ticks.count; i++) {
        const double x = panel_get_position(panel, (Point){x_ticks.values[i], panel->y.low}).x;
        paint_hairline(painter, (Point){x, area.y}, (Point){x, area.y + area.height}, style);
    }
    for (int i = 0; i < y_ticks.count; i++) {
        const double y = panel_get_position(panel, (Point){panel->x.low, y_ticks.values[i]}).y;
        paint_hairline(painter, (Point){area.x, y}, (Point){area.x + area.width, y}, style);
    }
}

// With only one row below the plot area, the axis name replaces the central tick labels.
static void paint_x_axis(const Painter *painter, const Panel *panel)
{
    const Box area = panel->area;
    const double bottom = area.y + area.height;
    const double middle = area.x + area.width / 2.0;
    const double row_count = panel->box.y + panel->box.height - bottom;
    const double label_offset = row_count > 2 ? 0.8 : 0.6;
    const Ticks ticks = panel_get_x_ticks(panel);
    for (int i = 0; i < ticks.count; i++) {
        const double x = panel_get_position(panel, (Point){ticks.values[i], panel->y.low}).x;
        const double half_width = glyphs_measure_text(ticks.labels[i].text) / 2.0;
        paint_hairline(painter, (Point){x, bottom}, (Point){x, bottom + 0.18},
                       get_frame_style(panel));
        if (row_count > 1 ||
            fabs(x - middle) > half_width + glyphs_measure_text(panel->x.name) / 2.0 + 0.5)
            paint_text(painter, ticks.labels[i].text, get_tick_style(panel),
                       (Point){clamp_double(x, panel->box.x + half_width,
                                            area.x + area.width + 1 - half_width),
                               bottom + label_offset},
                       ALIGN_CENTRE);
    }
    paint_text(painter, panel->x.name, make_solid_style(COLOUR_TEXT),
               (Point){middle, bottom + (row_count > 2   ? 1.8
                                         : row_count > 1 ? 1.5
                                                         : label_offset)},
               ALIGN_CENTRE);
}

// If the profile's axis_name_width is 0, the axis name is in the title row and is not painted here.
static void paint_y_axis(const Painter *painter, const Panel *panel)
{
    const Box area = panel->area;
    const Ticks ticks = panel_get_y_ticks(panel);
    int max_width = 0;
    for (int i = 0; i < ticks.count; i++) {
        const double y = panel_get_position(panel, (Point){panel->x.low, ticks.values[i]}).y;
        const int width = glyphs_measure_text(ticks.labels[i].text);
        paint_hairline(painter, (Point){area.x - 0.4, y}, (Point){area.x, y},
                       get_frame_style(panel));
        if (width <= panel->gutter)
            paint_text(painter, ticks.labels[i].text, get_tick_style(panel),
                       (Point){area.x - 0.7, fmax(y, area.y + 0.4)}, ALIGN_RIGHT);
        max_width = max_int(max_width, width);
    }
    if (panel_get_profile(panel)->axis_name_width > 0 && panel->gutter > 0 && panel->y.name) {
        const Point position = {fmax(area.x - 2.4 - max_int(max_width, 2), panel->box.x + 1),
                                area.y + area.height / 2.0};
        paint_spans(painter, &(Span){.text = panel->y.name, .style = make_solid_style(COLOUR_TEXT)},
                    position, ALIGN_CENTRE, true);
    }
}

void paint_panel(const Painter *painter, const Panel *panel)
{
    const Box area = panel->area;
    const Point corners[] = {{area.x, area.y},
                             {area.x + area.width, area.y},
                             {area.x + area.width, area.y + area.height},
                             {area.x, area.y + area.height}};
    if (panel->has_axes) {
        if (panel_get_profile(panel)->has_grid)
            paint_grid(painter, panel);
        paint_primitives(painter, panel);
        paint_x_axis(painter, panel);
        paint_y_axis(painter, panel);
    }
    for (int i = 0; i < COUNT_OF(corners); i++)
        paint_hairline(painter, corners[i], corners[(i + 1) % COUNT_OF(corners)],
                       get_frame_style(panel));
}

void paint_display_list(const Painter *painter, const DisplayList *list)
{
    for (const Panel *panel = list->panels; panel < list->panels + list->panel_count; panel++) {
        const Box area = panel->area;
        paint_panel(painter, panel);
        paint_spans(painter, panel->title.first, (Point){area.x, area.y - 0.5}, ALIGN_LEFT, false);
        if (panel->title.width + panel->annotation.width + 3 <= area.width)
            paint_spans(painter, panel->annotation.first,
                        (Point){area.x + area.width, area.y - 0.5}, ALIGN_RIGHT, false);
    }
    for (const StyledLine *line = list->lines; line; line = line->next) {
        const Point position = {line->x, line->y + 0.5};
        if (line->sample.visible)
            paint_line_sample(painter, line->sample, position);
        paint_spans(painter, line->first,
                    (Point){position.x + (line->sample.visible ? SAMPLE_WIDTH : 0), position.y},
                    line->align, false);
    }
}
