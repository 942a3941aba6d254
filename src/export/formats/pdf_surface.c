// Buffers cairo's PDF output and patches it for pdfTeX.
#include "pdf_surface.h"

#include <cairo-pdf.h>
#include <stdlib.h>
#include <string.h>

bool pdf_surface_open(PdfSurface *pdf, Point size, Error *error)
{
    *pdf = (PdfSurface){0};
    pdf->memory_stream = open_memstream(&pdf->bytes, &pdf->size);
    if (!pdf->memory_stream)
        return FAIL_MEMORY(error);
    pdf->surface =
        cairo_pdf_surface_create_for_stream(write_cairo_bytes, pdf->memory_stream, size.x, size.y);
    // From cairo 1.18, later PDF versions compress the page dictionaries; pdfTeX also warns about
    // version 1.7.
    cairo_pdf_surface_restrict_to_version(pdf->surface, CAIRO_PDF_VERSION_1_4);
    return true;
}

// cairo makes every page a transparency group, even an opaque one, and pdfTeX warns if a page
// includes two groups. Overwriting the entry with spaces keeps the cross-reference offsets valid.
static void erase_page_groups(char *bytes, size_t size)
{
    static const char page_marker[] = "obj\n<< /Type /Page";
    for (char *cursor = bytes; cursor < bytes + size; cursor++) {
        if (strncmp(cursor, page_marker, strlen(page_marker)) != 0)
            continue;
        const char *end = strstr(cursor, "endobj");
        char *group = strstr(cursor, "/Group <<");
        const char *closing = group ? strstr(group, ">>") : nullptr;
        if (end && closing && closing < end)
            memset(group, ' ', (size_t)(closing - group) + strlen(">>"));
    }
}

bool pdf_surface_close(PdfSurface *pdf, FILE *stream, Error *error)
{
    cairo_surface_finish(pdf->surface);
    cairo_surface_destroy(pdf->surface);
    const bool has_error = ferror(pdf->memory_stream);
    const bool complete = fclose(pdf->memory_stream) == 0 && !has_error && pdf->bytes;
    if (complete) {
        erase_page_groups(pdf->bytes, pdf->size);
        fwrite(pdf->bytes, 1, pdf->size, stream);
    }
    free(pdf->bytes);
    return complete || FAIL_MEMORY(error);
}
