// A cairo surface for a PDF that LaTeX includes without a warning.
#ifndef DLISTA_EXPORT_FORMATS_PDF_SURFACE_H
#define DLISTA_EXPORT_FORMATS_PDF_SURFACE_H

#include "formats.h"

// Must not move between pdf_surface_open() and pdf_surface_close().
typedef struct {
    cairo_surface_t *surface;
    FILE *memory_stream;
    char *bytes;
    size_t size;
} PdfSurface;

// Creates a surface of `size` points that writes to memory.
[[nodiscard]] bool pdf_surface_open(PdfSurface *pdf, Point size, Error *error);
// Writes all pages to `stream` and frees the surface.
[[nodiscard]] bool pdf_surface_close(PdfSurface *pdf, FILE *stream, Error *error);

#endif
