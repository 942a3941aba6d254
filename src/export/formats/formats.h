// The export formats and their shared helpers.
#ifndef DLISTA_EXPORT_FORMATS_FORMATS_H
#define DLISTA_EXPORT_FORMATS_FORMATS_H

#include "../cairo_device.h"
#include "dlista/export/export_target.h"

constexpr int PRINT_DPI = 300;

extern const ExportFormat format_svg, format_pdf, format_handout, format_png, format_gif,
    format_mp4, format_html, format_html_wasm;

// Writes a web page's head, body and fallback image (html_template.c). Must be called after the
// first sequence's results are computed.
[[nodiscard]] bool html_write_header(const ExportTarget *target, Error *error);
// Writes the text of the frame's lesson page, if any, for a browser with scripts disabled.
void html_write_page_transcript(FILE *stream, const Frame *frame);
// Writes the shared scripts, followed by the embedded files in the nullptr-terminated `names`.
void html_write_scripts(const ExportTarget *target, const char *const *names);
// Writes `size` bytes to `stream` in Base64.
void html_write_base64(FILE *stream, const void *bytes, size_t size);

typedef bool StillWriter(const ExportTarget *target, const DisplayList *list, Error *error);
// Creates an encoder that calls `write` for each frame. FrameEncoder.finish() frees the encoder.
[[nodiscard]] FrameEncoder *still_encoder_create(const ExportTarget *target, StillWriter *write,
                                                 Error *error);

// A cairo_write_func_t whose closure is a FILE.
cairo_status_t write_cairo_bytes(void *stream, const unsigned char *data, unsigned length);
// Converts a cairo failure `status` to `error`.
[[nodiscard]] bool check_cairo_status(cairo_status_t status, Error *error);
// Paints `list` on `surface`. If `svg_text` is not nullptr, text is written to that stream instead.
[[nodiscard]] bool paint_surface(cairo_surface_t *surface, const ExportTarget *target,
                                 const DisplayList *list, FILE *svg_text, Error *error);

#endif
