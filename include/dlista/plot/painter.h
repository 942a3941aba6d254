// Paints a display list on a Device. The caller paints the background first.
#ifndef DLISTA_PLOT_PAINTER_H
#define DLISTA_PLOT_PAINTER_H

#include "dlista/plot/device.h"
#include "dlista/plot/panel.h"

typedef struct {
    Device *device;
    Point cell_size; // In device units.
} Painter;

// Paints all panels and text lines of `list`.
void paint_display_list(const Painter *painter, const DisplayList *list);
// Paints the primitives, axes and frame of `panel`, but not its title.
void paint_panel(const Painter *painter, const Panel *panel);

#endif
