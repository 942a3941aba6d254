// Paints a panel's primitives and text on a Device.
#ifndef DLISTA_PLOT_PAINT_ITEMS_H
#define DLISTA_PLOT_PAINT_ITEMS_H

#include "dlista/plot/painter.h"

static inline Point convert_to_device_units(const Painter *painter, Point position)
{
    return (Point){position.x * painter->cell_size.x, position.y * painter->cell_size.y};
}

// Paints a list of spans. `position` is in cells, at the vertical centre of the text.
void paint_spans(const Painter *painter, const Span *first, Point position, Align align,
                 bool vertical);
void paint_text(const Painter *painter, const char *text, DrawStyle style, Point position,
                Align align);
void paint_primitives(const Painter *painter, const Panel *panel);
void paint_line_sample(const Painter *painter, LineSample sample, Point position);

#endif
