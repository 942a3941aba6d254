// Renders a panel's primitives as character cells.
#ifndef DLISTA_PLOT_CELL_ITEMS_H
#define DLISTA_PLOT_CELL_ITEMS_H

#include "canvas.h"

void canvas_draw_primitives(const Canvas *canvas, const Panel *panel);

#endif
