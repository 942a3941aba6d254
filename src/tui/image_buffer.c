// A growable byte buffer divided into chunks.
#include "image_buffer.h"

#include "dlista/util/string_utils.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void image_buffer_clear(ImageBuffer *buffer)
{
    buffer->size = 0;
    buffer->chunk_count = buffer->sent_count = 0;
    buffer->failed = false;
}

char *image_buffer_extend(ImageBuffer *buffer, size_t size)
{
    if (buffer->size + size > buffer->capacity) {
        const size_t capacity = 2 * (buffer->size + size);
        char *bytes = realloc(buffer->bytes, capacity);
        buffer->failed |= !bytes;
        if (!bytes)
            return nullptr;
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    buffer->size += size;
    return buffer->bytes + buffer->size - size;
}

void image_buffer_append_bytes(ImageBuffer *buffer, const char *bytes, size_t size)
{
    char *destination = image_buffer_extend(buffer, size);
    if (destination)
        memcpy(destination, bytes, size);
}

void image_buffer_append_format(ImageBuffer *buffer, const char *format, ...)
{
    char text[160];
    va_list arguments;
    va_start(arguments, format);
    buffer->failed |= !string_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    image_buffer_append_bytes(buffer, text, strlen(text));
}

void image_buffer_end_chunk(ImageBuffer *buffer, int column, int row)
{
    if (buffer->chunk_count == buffer->chunk_capacity) {
        ImageChunk *chunks =
            realloc(buffer->chunks, (size_t)(2 * buffer->chunk_capacity + 16) * sizeof *chunks);
        buffer->failed |= !chunks;
        if (!chunks)
            return;
        buffer->chunks = chunks;
        buffer->chunk_capacity = 2 * buffer->chunk_capacity + 16;
    }
    buffer->chunks[buffer->chunk_count++] = (ImageChunk){buffer->size, column, row};
}

void image_buffer_free(ImageBuffer *buffer)
{
    free(buffer->bytes);
    free(buffer->chunks);
    *buffer = (ImageBuffer){0};
}
