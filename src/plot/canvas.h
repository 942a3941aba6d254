// Writes characters to a canvas.
#ifndef DLISTA_PLOT_CANVAS_H
#define DLISTA_PLOT_CANVAS_H

#include "dlista/plot/cells.h"

void canvas_put_char(const Canvas *canvas, int x, int y, uint32_t code, DrawStyle style);
// Writes `text` from (x, y), stopping before column `limit`. Returns the column after the text.
int canvas_write_text(const Canvas *canvas, int x, int y, int limit, const char *text,
                      DrawStyle style);

#endif
