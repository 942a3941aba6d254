// Renders a panel to pixels with cairo, and hashes its contents.
#include "dlista/export/raster.h"

#include "cairo_device.h"

#include "dlista/plot/panel.h"
#include "dlista/util/hash.h"

#include <stdlib.h>
#include <string.h>

bool raster_paint_panel(Raster *raster, const Panel *panel, const Theme *theme, Point cell)
{
    const Box box = panel_get_image_box(panel);
    raster->width = box.width * (int)cell.x;
    raster->height = box.height * (int)cell.y;
    const size_t count = get_matrix_offset(0, raster->height, raster->width);
    if (count > raster->capacity) {
        free(raster->pixels);
        raster->pixels = malloc(count * sizeof *raster->pixels);
        raster->capacity = raster->pixels ? count : 0;
    }
    if (!raster->pixels)
        return false;
    cairo_surface_t *surface =
        cairo_image_surface_create_for_data((unsigned char *)raster->pixels, CAIRO_FORMAT_RGB24,
                                            raster->width, raster->height, 4 * raster->width);
    cairo_surface_set_device_offset(surface, -box.x * cell.x, -box.y * cell.y);
    CairoDevice device = cairo_device_open(surface, theme);
    paint_panel(&(Painter){&device.device, cell}, panel);
    const bool painted = cairo_device_close(&device) == CAIRO_STATUS_SUCCESS;
    cairo_surface_destroy(surface);
    return painted;
}

void raster_free(Raster *raster)
{
    free(raster->pixels);
    *raster = (Raster){0};
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return text ? hash_bytes(hash, text, strlen(text)) : hash;
}

static uint64_t hash_primitive(uint64_t hash, const Primitive *item)
{
    const double attributes[] = {item->kind,       item->style.colour,  item->style.intensity,
                                 item->style.bold, item->style.inverse, item->position.x,
                                 item->position.y, item->shape,         item->size,
                                 item->radius,     item->align,         item->dash};
    hash = hash_bytes(hash, attributes, sizeof attributes);
    hash = hash_bytes(hash, item->points, (size_t)item->point_count * sizeof *item->points);
    hash = hash_bytes(hash, item->heatmap.values,
                      get_matrix_offset(0, item->heatmap.row_count, item->heatmap.column_count) *
                          sizeof *item->heatmap.values);
    return hash_text(hash, item->text);
}

uint64_t panel_compute_hash(const Panel *panel)
{
    const double axes[] = {panel->focused, panel->has_flush_axes, panel->gutter,
                           panel->x.scale, panel->x.low,          panel->x.high,
                           panel->y.scale, panel->y.low,          panel->y.high};
    uint64_t hash = hash_bytes(0, axes, sizeof axes);
    hash = hash_text(hash_bytes(hash, &panel->area, sizeof panel->area), panel->x.name);
    for (const Primitive *item = panel->first; item; item = item->next)
        hash = hash_primitive(hash, item);
    return hash;
}
