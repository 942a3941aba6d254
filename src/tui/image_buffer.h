// The escape sequences of one image, in chunks between which text may be sent.
#ifndef DLISTA_TUI_IMAGE_BUFFER_H
#define DLISTA_TUI_IMAGE_BUFFER_H

#include "dlista/util/common.h"

typedef struct {
    size_t end;      // offset in ImageBuffer.bytes
    int column, row; // cursor position that the chunk requires
} ImageChunk;

// Zero-initialize before use. The allocations are reused between images.
typedef struct {
    char *bytes;
    size_t size, capacity;
    ImageChunk *chunks;
    int chunk_count, chunk_capacity;
    int sent_count; // chunks already sent
    bool failed;    // an allocation or encoding failed
} ImageBuffer;

// Empties `buffer` and clears `failed`, but keeps the allocations.
void image_buffer_clear(ImageBuffer *buffer);
// Appends `size` uninitialized bytes and returns their address, or nullptr if out of memory.
char *image_buffer_extend(ImageBuffer *buffer, size_t size);
// These three functions set `buffer->failed` on failure. Formatted text is limited to 159 bytes. A
// chunk consists of the bytes since the previous chunk, drawn at cell (`column`, `row`).
void image_buffer_append_bytes(ImageBuffer *buffer, const char *bytes, size_t size);
void image_buffer_append_format(ImageBuffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void image_buffer_end_chunk(ImageBuffer *buffer, int column, int row);
void image_buffer_free(ImageBuffer *buffer);

#endif
