// cairo helpers shared by the formats, and the encoder for still images.
#include "formats.h"

#include <stdlib.h>

Point export_target_get_cell_size(const ExportTarget *target, const DisplayList *list)
{
    const double width =
        target->font_size > 0 ? target->font_size / FONT_TO_CELL : target->size.x / list->width;
    return (Point){width, target->size.y / list->height};
}

cairo_status_t write_cairo_bytes(void *stream, const unsigned char *data, unsigned length)
{
    fwrite(data, 1, length, stream);
    return CAIRO_STATUS_SUCCESS;
}

bool check_cairo_status(cairo_status_t status, Error *error)
{
    return status == CAIRO_STATUS_SUCCESS ||
           FAIL(error, "cairo: %s", cairo_status_to_string(status));
}

bool paint_surface(cairo_surface_t *surface, const ExportTarget *target, const DisplayList *list,
                   FILE *svg_text, Error *error)
{
    CairoDevice device = cairo_device_open(surface, target->theme);
    device.svg_text = svg_text;
    paint_display_list(&(Painter){&device.device, export_target_get_cell_size(target, list)}, list);
    return check_cairo_status(cairo_device_close(&device), error);
}

typedef struct {
    FrameEncoder encoder;
    ExportTarget target;
    StillWriter *write;
} StillEncoder;

[[nodiscard]] static bool add_frame(FrameEncoder *encoder, const Frame *frame, Error *error)
{
    const StillEncoder *still = (const StillEncoder *)encoder;
    return still->write(&still->target, frame->list, error);
}

[[nodiscard]] static bool finish_encoder(FrameEncoder *encoder, Error *error)
{
    (void)error;
    free(encoder);
    return true;
}

FrameEncoder *still_encoder_create(const ExportTarget *target, StillWriter *write, Error *error)
{
    StillEncoder *still = malloc(sizeof *still);
    if (still)
        *still = (StillEncoder){{add_frame, finish_encoder}, *target, write};
    else
        (void)FAIL_MEMORY(error);
    return (FrameEncoder *)still;
}
