// SVG export, with text as text elements.
#include "formats.h"

#include <cairo-svg.h>
#include <stdlib.h>
#include <string.h>

// Inserts the text elements before the closing tag of cairo's output.
[[nodiscard]] static bool write_svg(const ExportTarget *target, const DisplayList *list,
                                    Error *error)
{
    char *drawing = nullptr;
    char *text = nullptr;
    size_t sizes[2];
    FILE *drawing_stream = open_memstream(&drawing, &sizes[0]);
    FILE *text_stream = open_memstream(&text, &sizes[1]);
    bool done = (drawing_stream && text_stream) || FAIL_MEMORY(error);
    if (done) {
        cairo_surface_t *surface = cairo_svg_surface_create_for_stream(
            write_cairo_bytes, drawing_stream, target->size.x, target->size.y);
        cairo_svg_surface_set_document_unit(surface, target->physical ? CAIRO_SVG_UNIT_PT
                                                                      : CAIRO_SVG_UNIT_PX);
        done = paint_surface(surface, target, list, text_stream, error);
        cairo_surface_finish(surface);
        cairo_surface_destroy(surface);
    }
    if (drawing_stream)
        fclose(drawing_stream);
    if (text_stream)
        fclose(text_stream);
    const char *end = done && drawing && text ? strstr(drawing, "</svg>") : nullptr;
    if (end)
        fprintf(target->stream, "%.*s%s%s", (int)(end - drawing), drawing, text, end);
    free(drawing);
    free(text);
    return done && (end || FAIL_MEMORY(error));
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    return still_encoder_create(target, write_svg, error);
}

const ExportFormat format_svg = {.extension = ".svg", .create_encoder = create_encoder};
