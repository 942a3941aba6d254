// zlib streams that can be truncated and remain valid.
#ifndef DLISTA_TUI_ZLIB_STREAM_H
#define DLISTA_TUI_ZLIB_STREAM_H

#include "image_buffer.h"

// Appends the compressed `bytes` to `stream`. Both functions create no chunks, and set
// `stream->failed` on failure.
void zlib_compress_bytes(ImageBuffer *stream, const unsigned char *bytes, size_t size);
// Appends a stream that starts with the first `prefix_size` bytes of `original` and inflates to
// `size` bytes, which are zero after the next block boundary.
void zlib_truncate_stream(ImageBuffer *stream, const ImageBuffer *original, size_t prefix_size,
                          size_t size);

#endif
