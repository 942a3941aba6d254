// Renders one panel's plot to pixels, for terminals with a graphics protocol.
#ifndef DLISTA_EXPORT_RASTER_H
#define DLISTA_EXPORT_RASTER_H

#include "dlista/plot/display_list.h"

typedef struct {
    int width, height;
    uint32_t *pixels; // 0x??RRGGBB, row-major
    size_t capacity;
} Raster;

// Renders the image area of `panel` with a cell size of `cell` pixels, reallocating
// `raster->pixels` if too small. Returns false if out of memory. The caller calls raster_free().
bool raster_paint_panel(Raster *raster, const Panel *panel, const Theme *theme, Point cell);
void raster_free(Raster *raster);

// Hashes everything that raster_paint_panel() reads from `panel`: equal hashes imply equal pixels.
uint64_t panel_compute_hash(const Panel *panel);

#endif
