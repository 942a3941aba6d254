// PNG export.
#include "formats.h"

#include <zlib.h>

typedef struct {
    FILE *stream;
    size_t written;
    bool physical;
} PngWriter;

static void write_big_endian(unsigned char *bytes, unsigned long number)
{
    for (int i = 0; i < 4; i++)
        bytes[i] = (unsigned char)(number >> (24 - 8 * i));
}

// cairo cannot store a resolution, so this callback inserts a pHYs chunk after the header.
static cairo_status_t write_png_bytes(void *closure, const unsigned char *data, unsigned length)
{
    constexpr int HEADER_END = 33;
    constexpr int PIXELS_PER_METRE = PRINT_DPI * 10000 / 254;
    PngWriter *writer = closure;
    fwrite(data, 1, length, writer->stream);
    writer->written += length;
    if (writer->physical && writer->written == HEADER_END) {
        unsigned char chunk[] = "\0\0\0\11pHYsXXXXYYYY\1SUM_";
        write_big_endian(chunk + 8, PIXELS_PER_METRE);
        write_big_endian(chunk + 12, PIXELS_PER_METRE);
        write_big_endian(chunk + 17, crc32(0, chunk + 4, 13));
        fwrite(chunk, 1, sizeof chunk - 1, writer->stream);
    }
    return CAIRO_STATUS_SUCCESS;
}

[[nodiscard]] static bool write_png(const ExportTarget *target, const DisplayList *list,
                                    Error *error)
{
    PngWriter writer = {target->stream, 0, target->physical};
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, target->pixels.width, target->pixels.height);
    const bool written =
        paint_surface(surface, target, list, nullptr, error) &&
        check_cairo_status(cairo_surface_write_to_png_stream(surface, write_png_bytes, &writer),
                           error);
    cairo_surface_destroy(surface);
    return written;
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    return still_encoder_create(target, write_png, error);
}

const ExportFormat format_png = {
    .extension = ".png", .raster = true, .create_encoder = create_encoder};
