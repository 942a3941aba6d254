// Single-page PDF export.
#include "pdf_surface.h"

[[nodiscard]] static bool write_pdf(const ExportTarget *target, const DisplayList *list,
                                    Error *error)
{
    PdfSurface pdf;
    if (!pdf_surface_open(&pdf, target->size, error))
        return false;
    const bool painted = paint_surface(pdf.surface, target, list, nullptr, error);
    return pdf_surface_close(&pdf, target->stream, error) && painted;
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    return still_encoder_create(target, write_pdf, error);
}

const ExportFormat format_pdf = {
    .extension = ".pdf", .multi_page = &format_handout, .create_encoder = create_encoder};
