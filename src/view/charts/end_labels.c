// Positions curve labels in a panel's margin without overlap.
#include "dlista/view/charts/end_labels.h"
#include "dlista/view/style.h"

constexpr int SHAPE_WIDTH = 2;

EndLabel end_label_make_for_method(const DisplayList *list, const AppState *app,
                                   const Method *method, double level, ShortString value)
{
    return (EndLabel){level,
                      (display_list_get_profile(list)->has_colour
                           ? make_solid_style
                           : make_bold_style)(style_get_method_colour(app, method)),
                      style_get_method_shape(app, method),
                      style_format_method_label(app, method),
                      value,
                      style_get_method_dash(list, app, method)};
}

void end_labels_add(EndLabels *labels, EndLabel label)
{
    if (!isnan(label.level) && labels->count < MAX_END_LABELS)
        labels->items[labels->count++] = label;
}

static int measure_widest_name(const DisplayList *list, const EndLabels *labels)
{
    int max_width = 0;
    for (int i = 0; i < labels->count; i++)
        max_width = max_int(max_width, display_list_measure_text(list, labels->items[i].name.text));
    return max_width;
}

void end_labels_reserve_margin(Panel *panel, const EndLabels *labels, int value_width)
{
    if (labels->count > 0 && !panel_get_profile(panel)->has_colour)
        panel_reserve_margin(panel, SAMPLE_WIDTH + measure_widest_name(panel->list, labels));
    else if (labels->count > 0)
        panel_reserve_margin(panel, SHAPE_WIDTH + measure_widest_name(panel->list, labels) +
                                        (value_width > 0) + value_width);
}

static void sort_labels_descending(EndLabels *labels)
{
    for (int i = 1; i < labels->count; i++)
        for (int j = i; j > 0 && labels->items[j].level > labels->items[j - 1].level; j--) {
            const EndLabel higher = labels->items[j];
            labels->items[j] = labels->items[j - 1];
            labels->items[j - 1] = higher;
        }
}

void end_labels_draw(const Panel *panel, EndLabels labels)
{
    const Box area = panel->area;
    // If the plot area has too few rows, the labels also use the rows of the title and the x axis.
    const int top = labels.count > area.height ? panel->box.y : area.y;
    const int bottom = area.y + area.height - (labels.count > area.height ? 0 : 1);
    const int left = area.x + area.width + 1;
    const int right = panel->box.x + panel->box.width;

    int rows[MAX_END_LABELS] = {0};
    // Drop labels without a marker whose level is outside the axis.
    for (int i = labels.count - 1; i >= 0 && !panel_get_profile(panel)->has_colour; i--)
        if (labels.items[i].shape == SHAPE_NONE &&
            (labels.items[i].level < panel->y.low || labels.items[i].level > panel->y.high))
            labels.items[i] = labels.items[--labels.count];
    labels.count = min_int(labels.count, bottom - top + 1);
    sort_labels_descending(&labels);
    for (int i = 0; i < labels.count; i++) {
        const double level = clamp_double(labels.items[i].level, panel->y.low, panel->y.high);
        rows[i] = max_int((int)panel_get_position(panel, (Point){panel->x.high, level}).y,
                          i ? rows[i - 1] + 1 : top);
    }
    for (int i = labels.count - 1; i >= 0; i--) {
        const EndLabel *label = &labels.items[i];
        const MarkerShape arrow = label->level > panel->y.high  ? SHAPE_UP
                                  : label->level < panel->y.low ? SHAPE_DOWN
                                                                : SHAPE_NONE;
        rows[i] = min_int(rows[i], i + 1 < labels.count ? rows[i + 1] - 1 : bottom);
        StyledLine *name = display_list_add_line(panel->list, left, rows[i], ALIGN_LEFT);
        if (!panel_get_profile(panel)->has_colour) {
            name->sample = (LineSample){true, label->style, label->dash, label->shape};
            styled_line_add_text(name, make_solid_style(COLOUR_TEXT), "%s", label->name.text);
            continue;
        }
        if (label->shape != SHAPE_NONE || arrow != SHAPE_NONE)
            styled_line_add_shape(name, label->style,
                                  label->shape == SHAPE_NONE ? arrow : label->shape);
        styled_line_add_text(name, label->style, "%s", label->name.text);
        if (right > left + name->width + glyphs_measure_text(label->value.text))
            styled_line_add_text(display_list_add_line(panel->list, right, rows[i], ALIGN_RIGHT),
                                 label->style.colour == COLOUR_DIM
                                     ? label->style
                                     : (DrawStyle){COLOUR_TEXT, 1, label->style.bold, false},
                                 "%s", label->value.text);
    }
}

// Wraps the labels into rows and returns the row count. Draws them from row `top`, unless `top` is
// NONE.
static int wrap_labels(const Panel *panel, const EndLabels *labels, int top)
{
    int row = 0;
    for (int i = 0, x = 0; i < labels->count; i++) {
        const EndLabel *label = &labels->items[i];
        const int width = SAMPLE_WIDTH + display_list_measure_text(panel->list, label->name.text);
        if (x > 0 && x + width > panel->box.width - 1) {
            row++;
            x = 0;
        }
        if (top != NONE) {
            StyledLine *name =
                display_list_add_line(panel->list, panel->box.x + 1 + x, top + row, ALIGN_LEFT);
            name->sample = (LineSample){true, label->style, label->dash, label->shape};
            styled_line_add_text(name, make_solid_style(COLOUR_TEXT), "%s", label->name.text);
        }
        x += width + 1;
    }
    return row + 1;
}

void end_labels_draw_below(Panel *panel, const EndLabels *labels)
{
    int top = 0;
    for (int rows = wrap_labels(panel, labels, NONE); rows > 0; rows--)
        top = panel_reserve_row(panel);
    wrap_labels(panel, labels, top);
}
