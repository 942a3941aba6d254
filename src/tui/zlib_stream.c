// Compresses image data, and truncates a zlib stream at a deflate block boundary.
#include "zlib_stream.h"

#include <arpa/inet.h>
#define ZLIB_CONST
#include <zlib.h>

constexpr int BUFFER_SIZE = 16 << 10;
// Bit fields of z_stream.data_type after inflate().
constexpr int UNUSED_BITS_MASK = 7;
constexpr int IN_LAST_BLOCK = 64;
constexpr int BETWEEN_BLOCKS = 128;

static int deflate_to_buffer(ImageBuffer *stream, z_stream *z, int flush)
{
    int result = Z_OK;
    do {
        char buffer[BUFFER_SIZE];
        z->next_out = (Bytef *)buffer;
        z->avail_out = sizeof buffer;
        result = deflate(z, flush);
        image_buffer_append_bytes(stream, buffer, sizeof buffer - z->avail_out);
    } while (result == Z_OK && z->avail_out == 0);
    // With Z_NO_FLUSH, Z_BUF_ERROR only means that no output was pending.
    return result == Z_BUF_ERROR && flush == Z_NO_FLUSH ? Z_OK : result;
}

void zlib_compress_bytes(ImageBuffer *stream, const unsigned char *bytes, size_t size)
{
    z_stream z = {.next_in = bytes, .avail_in = (uInt)size};
    const bool done = deflateInit(&z, Z_BEST_SPEED) == Z_OK &&
                      deflate_to_buffer(stream, &z, Z_FINISH) == Z_STREAM_END;
    stream->failed |= !done;
    deflateEnd(&z);
}

// A boundary between deflate blocks, which need not be byte-aligned.
typedef struct {
    size_t bytes; // complete bytes before the boundary, or 0 if none was found
    int bits;
    size_t inflated;
    uLong checksum;
} DeflateBlockBoundary;

static DeflateBlockBoundary find_block_boundary(const ImageBuffer *original, size_t prefix_size)
{
    z_stream z = {.next_in = (const Bytef *)original->bytes, .avail_in = (uInt)original->size};
    DeflateBlockBoundary boundary = {0};
    for (int result = inflateInit(&z); result == Z_OK && boundary.bytes == 0;) {
        unsigned char buffer[BUFFER_SIZE];
        z.next_out = buffer;
        z.avail_out = sizeof buffer;
        result = inflate(&z, Z_BLOCK);
        const size_t bits = 8 * z.total_in - (size_t)(z.data_type & UNUSED_BITS_MASK);
        if ((z.data_type & (BETWEEN_BLOCKS | IN_LAST_BLOCK)) == BETWEEN_BLOCKS &&
            bits / 8 >= prefix_size)
            boundary = (DeflateBlockBoundary){bits / 8, (int)(bits % 8), z.total_out, z.adler};
    }
    inflateEnd(&z);
    return boundary;
}

static void append_zeros(ImageBuffer *stream, DeflateBlockBoundary boundary, int last_bits,
                         size_t count)
{
    static const unsigned char zeros[BUFFER_SIZE] = {0};
    constexpr int NO_HEADER = -MAX_WBITS;
    constexpr int DEFAULT_MEMORY = 8;
    z_stream z = {0};
    int result = deflateInit2(&z, Z_BEST_SPEED, Z_DEFLATED, NO_HEADER, DEFAULT_MEMORY, Z_RLE);
    result = result == Z_OK ? deflatePrime(&z, boundary.bits, last_bits) : result;
    while (result == Z_OK) {
        z.next_in = zeros;
        z.avail_in = (uInt)(count < sizeof zeros ? count : sizeof zeros);
        count -= z.avail_in;
        boundary.checksum = adler32(boundary.checksum, zeros, z.avail_in);
        result = deflate_to_buffer(stream, &z, count > 0 ? Z_NO_FLUSH : Z_FINISH);
    }
    deflateEnd(&z);
    const uint32_t checksum = htonl((uint32_t)boundary.checksum);
    image_buffer_append_bytes(stream, (const char *)&checksum, sizeof checksum);
    stream->failed |= result != Z_STREAM_END;
}

void zlib_truncate_stream(ImageBuffer *stream, const ImageBuffer *original, size_t prefix_size,
                          size_t size)
{
    const DeflateBlockBoundary boundary = find_block_boundary(original, prefix_size);
    image_buffer_append_bytes(stream, original->bytes,
                              boundary.bytes ? boundary.bytes : original->size);
    if (boundary.bytes)
        append_zeros(stream, boundary, original->bytes[boundary.bytes] & ((1 << boundary.bits) - 1),
                     size - boundary.inflated);
}
