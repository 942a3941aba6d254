// Encodes a raster as compressed, Base64 chunks of kitty's graphics protocol.
#include "kitty.h"
#include "zlib_stream.h"

#include <arpa/inet.h>
#include <glib.h>
#include <string.h>

constexpr int CHUNK_BYTES = 3072; // chunk size before encoding; 4096 bytes in Base64

static void add_base64(ImageBuffer *buffer, const unsigned char *bytes, size_t size)
{
    char *base64 = g_base64_encode(bytes, size);
    char *out = image_buffer_extend(buffer, strlen(base64));
    if (out)
        memcpy(out, base64, (size + 2) / 3 * 4);
    g_free(base64);
}

// Converts 4-byte pixels to 3-byte RGB in place, and returns the byte count. Each store writes 4
// bytes for speed; the next pixel overwrites the extra byte.
static size_t pack_rgb(const Raster *raster)
{
    const size_t count = get_matrix_offset(0, raster->height, raster->width);
    uint32_t *pixels = raster->pixels;
    for (size_t i = 0; i < count; i++) {
        const uint32_t rgb = htonl(pixels[i] << 8);
        memcpy((unsigned char *)pixels + 3 * i, &rgb, sizeof rgb);
    }
    return 3 * count;
}

// Appends the chunk at `offset`, and returns whether more chunks follow.
static bool add_chunk(ImageBuffer *buffer, const char *keys, const ImageBuffer *stream,
                      size_t offset)
{
    const bool more = stream->size - offset > CHUNK_BYTES;
    image_buffer_append_format(buffer, "\033_G%sq=2,m=%d;", keys, more);
    add_base64(buffer, (const unsigned char *)stream->bytes + offset,
               more ? CHUNK_BYTES : stream->size - offset);
    image_buffer_append_format(buffer, "\033\\");
    return more;
}

void kitty_encode_image(ImageBuffer *buffer, KittyImage *image, const Raster *raster, Box box,
                        int id, int previous_id)
{
    char keys[128];
    LABEL_FORMAT(keys, "a=T,f=24,o=z,s=%d,v=%d,c=%d,r=%d,i=%d,C=1,", raster->width, raster->height,
                 box.width, box.height, id);
    image->size = pack_rgb(raster);
    image_buffer_clear(&image->compressed);
    zlib_compress_bytes(&image->compressed, (const unsigned char *)raster->pixels, image->size);
    buffer->failed |= image->compressed.failed;
    for (size_t offset = 0; !buffer->failed && offset < image->compressed.size;
         offset += CHUNK_BYTES) {
        if (!add_chunk(buffer, offset == 0 ? keys : "", &image->compressed, offset))
            image_buffer_append_format(buffer, KITTY_DELETE, previous_id);
        image_buffer_end_chunk(buffer, box.x, box.y);
    }
}

void kitty_truncate_image(ImageBuffer *buffer, const KittyImage *image)
{
    const ImageChunk last_sent = buffer->chunks[buffer->sent_count - 1];
    size_t offset = (size_t)buffer->sent_count * CHUNK_BYTES;
    ImageBuffer stream = {0};
    zlib_truncate_stream(&stream, &image->compressed, offset, image->size);
    // A shorter stream fits the existing allocation.
    if (!stream.failed && stream.size < image->compressed.size) {
        buffer->size = last_sent.end;
        buffer->chunk_count = buffer->sent_count;
        for (; offset < stream.size; offset += CHUNK_BYTES) {
            add_chunk(buffer, "", &stream, offset);
            image_buffer_end_chunk(buffer, last_sent.column, last_sent.row);
        }
    }
    image_buffer_free(&stream);
}
