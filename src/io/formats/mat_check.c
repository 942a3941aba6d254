// Detects the MAT version, and validates the element structure of version 4 and 5 files.
#include "dlista/io/formats/mat_check.h"

#include <stdint.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

constexpr int HEADER_SIZE = 128;
constexpr int TAG_SIZE = 8;
constexpr int V4_HEADER_SIZE = 20;
constexpr int TYPE_MATRIX = 14;
constexpr int TYPE_COMPRESSED = 15;

static uint32_t read_uint32(const char *bytes, bool big_endian)
{
    uint32_t word = 0;
    for (int i = 0; i < 4; i++)
        word = word << 8 | (unsigned char)bytes[big_endian ? i : 3 - i];
    return word;
}

// Returns the size in bytes of the version 4 variable with `header`, or 0 if the header is invalid.
// The first 32-bit word has the decimal digits MOPT: machine, zero, precision, type.
static double get_v4_variable_size(const char *header)
{
    static const int widths[] = {8, 4, 4, 2, 2, 1};
    const bool big_endian = read_uint32(header, true) / 1000 == 1;
    const uint32_t mopt = read_uint32(header, big_endian) - (big_endian ? 1000 : 0);
    const uint32_t imaginary = read_uint32(header + 12, big_endian);
    const uint32_t name_length = read_uint32(header + 16, big_endian);
    if (mopt >= 60 || mopt % 10 > 2 || imaginary > 1 || name_length < 2 || name_length > 256)
        return 0;
    const double count =
        (double)read_uint32(header + 4, big_endian) * read_uint32(header + 8, big_endian);
    const int width = widths[mopt / 10];
    return V4_HEADER_SIZE + name_length + count * width * (1 + imaginary);
}

MatVersion mat_detect_version(const char *data, size_t size)
{
    if (size >= HEADER_SIZE &&
        (!memcmp(data + 124, "\0\2IM", 4) || !memcmp(data + 124, "\2\0MI", 4)))
        return MAT_7_3;
    if (size >= HEADER_SIZE &&
        (!memcmp(data + 124, "\0\1IM", 4) || !memcmp(data + 124, "\1\0MI", 4)))
        return MAT_5;
    if (size >= 10 && size < HEADER_SIZE && memcmp(data, "MATLAB ", 7) == 0)
        return MAT_5;
    return size >= V4_HEADER_SIZE && get_v4_variable_size(data) > 0 ? MAT_4 : MAT_NONE;
}

static bool is_valid_zlib_stream(const char *data, uint32_t size)
{
    z_stream stream = {.next_in = (const Bytef *)data, .avail_in = size};
    int result = inflateInit(&stream);
    while (result == Z_OK) {
        Bytef discarded[1 << 14];
        stream.next_out = discarded;
        stream.avail_out = sizeof discarded;
        result = inflate(&stream, Z_NO_FLUSH);
    }
    inflateEnd(&stream);
    return result == Z_STREAM_END;
}

static double get_type_width(uint32_t type)
{
    static const int widths[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    return type < COUNT_OF(widths) ? widths[type] : 0;
}

// After its flags, dimensions and name, a numeric array has one data element for each part.
static bool has_complete_parts(const char *data, size_t size, bool big_endian)
{
    constexpr int FLAG_COMPLEX = 0x800;
    const size_t element_count = read_uint32(data + TAG_SIZE, big_endian) & FLAG_COMPLEX ? 5 : 4;
    double count = 1;
    size_t offset = 0;
    for (size_t element = 0; element < element_count; element++) {
        if (offset + TAG_SIZE > size)
            return element >= 3 && count == 0;
        const uint32_t type = read_uint32(data + offset, big_endian);
        const size_t stored_size = type >> 16 ? 0 : read_uint32(data + offset + 4, big_endian);
        const size_t length = type >> 16 ? type >> 16 : stored_size;
        if (stored_size > size - offset - TAG_SIZE ||
            (element >= 3 && (double)length != count * get_type_width(type & 0xFFFF)))
            return false;
        for (size_t i = 0; element == 1 && i + 4 <= stored_size; i += 4)
            count *= read_uint32(data + offset + TAG_SIZE + i, big_endian);
        if (element == 1 && type >> 16)
            count = read_uint32(data + offset + 4, big_endian);
        offset += TAG_SIZE + (stored_size + TAG_SIZE - 1) / TAG_SIZE * TAG_SIZE;
    }
    return offset >= size;
}

// matio allocates any size that a cell array or a struct declares, without a limit. A matrix is a
// sequence of tagged elements: flags, dimensions, name, field name length (structs only) and
// contents.
static bool has_valid_counts(const char *data, size_t size, bool big_endian, int depth)
{
    constexpr int CLASS_CELL = 1;
    constexpr int CLASS_STRUCT = 2;
    constexpr int CLASS_DOUBLE = 6;
    constexpr int CLASS_UINT64 = 15;
    constexpr int MAX_DEPTH = 16;
    constexpr int COUNT_MARGIN = 1 << 20;
    const uint32_t class =
        size >= (size_t)2 * TAG_SIZE ? read_uint32(data + TAG_SIZE, big_endian) & 0xFF : 0;
    if (class >= CLASS_DOUBLE && class <= CLASS_UINT64)
        return has_complete_parts(data, size, big_endian);
    if ((class != CLASS_CELL && class != CLASS_STRUCT) || depth > MAX_DEPTH)
        return true;
    for (size_t offset = 0, element = 0; offset + TAG_SIZE <= size; element++) {
        const uint32_t type = read_uint32(data + offset, big_endian);
        // `length` is 0 for a small element, whose data is stored in its tag.
        const size_t length = type >> 16 ? 0 : read_uint32(data + offset + 4, big_endian);
        const char *contents = data + offset + TAG_SIZE;
        double count = 1;
        if (length > size - offset - TAG_SIZE)
            return false;
        for (size_t i = 0; element == 1 && i + 4 <= length; i += 4)
            count *= read_uint32(contents + i, big_endian);
        if (element == 3 && class == CLASS_STRUCT && length == 0)
            count = read_uint32(data + offset + 4, big_endian);
        if (count > (double)size + COUNT_MARGIN ||
            (type == TYPE_MATRIX && !has_valid_counts(contents, length, big_endian, depth + 1)))
            return false;
        offset += TAG_SIZE + (length + TAG_SIZE - 1) / TAG_SIZE * TAG_SIZE;
    }
    return true;
}

[[nodiscard]] static bool report_truncation(int variable, Error *error)
{
    return FAIL(error, "the MAT file is truncated in variable %d", variable);
}

[[nodiscard]] static bool check_v4_variables(const char *data, size_t size, int *variable_count,
                                             Error *error)
{
    for (size_t offset = 0; offset < size; ++*variable_count) {
        const double length =
            size - offset >= V4_HEADER_SIZE ? get_v4_variable_size(data + offset) : 0;
        if (length == 0 || length > (double)(size - offset))
            return report_truncation(*variable_count + 1, error);
        offset += (size_t)length;
    }
    return true;
}

[[nodiscard]] static bool check_v5_variables(const char *data, size_t size, int *variable_count,
                                             Error *error)
{
    if (size < HEADER_SIZE)
        return FAIL(error, "the MAT file is truncated in its 128-byte header");
    const bool big_endian = data[126] == 'M';
    for (size_t offset = HEADER_SIZE; offset < size; ++*variable_count) {
        if (size - offset < TAG_SIZE ||
            read_uint32(data + offset + 4, big_endian) > size - offset - TAG_SIZE)
            return report_truncation(*variable_count + 1, error);
        const uint32_t type = read_uint32(data + offset, big_endian);
        const uint32_t length = read_uint32(data + offset + 4, big_endian);
        const char *contents = data + offset + TAG_SIZE;
        if (type == TYPE_COMPRESSED
                ? !is_valid_zlib_stream(contents, length)
                : type != TYPE_MATRIX || !has_valid_counts(contents, length, big_endian, 0))
            return FAIL(error, "the MAT file is corrupt in variable %d", *variable_count + 1);
        offset += TAG_SIZE + (size_t)length;
    }
    return true;
}

bool mat_check_structure(const char *data, size_t size, int *variable_count, Error *error)
{
    const MatVersion version = mat_detect_version(data, size);
    *variable_count = 0;
    // HDF5 checks version 7.3 itself.
    return version == MAT_4
               ? check_v4_variables(data, size, variable_count, error)
               : version != MAT_5 || check_v5_variables(data, size, variable_count, error);
}
