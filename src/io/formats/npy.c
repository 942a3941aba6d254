// Parses the header of a .npy file, and refers to its elements in place.
#include "dlista/io/formats/npy.h"
#include "dlista/io/formats/name_patterns.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

constexpr int MAX_HEADER_SIZE = 4096;

// Returns the text after `key`, or nullptr. Only top-level keys match, since a record field may
// have the same name.
static const char *find_header_value(const char *header, const char *key)
{
    int depth = 0;
    for (const char *position = header; *position; position++) {
        depth += (*position == '[' || *position == '(') - (*position == ']' || *position == ')');
        if (*position != '\'' && *position != '"')
            continue;
        const char *end = strchr(position + 1, *position);
        if (!end)
            break;
        if (depth == 0 && (size_t)(end - position - 1) == strlen(key) &&
            string_starts_with(position + 1, key))
            return end + strspn(end, "'\": ");
        position = end;
    }
    return nullptr;
}

[[nodiscard]] static bool parse_shape(const char *position, DataNode *node, Error *error)
{
    if (!position || *position++ != '(')
        return FAIL(error, "the .npy header has no 'shape' tuple");
    while (*(position += strspn(position, " ,L")) != ')') {
        char *end = nullptr;
        const unsigned long long length = strtoull(position, &end, 10);
        if (*position < '0' || *position > '9' || (double)length > 1e15)
            return FAIL(error, "'shape' in the .npy header must list integers from 0 to 1e15");
        if (node->rank == MAX_DIMENSIONS)
            return FAIL(error, "the array exceeds the limit of %d dimensions", MAX_DIMENSIONS);
        node->shape[node->rank++] = (size_t)length;
        position = end;
    }
    return true;
}

// Returns the part count of an element: 2 if complex, 1 if real, or 0 if the type is unsupported.
static int parse_type(const char *position, DataNode *node)
{
    const bool little_endian = *(const char *)&(int){1};
    if (!position[0] || !strchr("<>|=", position[0]) || !position[1] ||
        !strchr("fciu", position[1])) {
        node->type_name = position[0] == '['                  ? "records"
                          : position[0] && position[1] == 'O' ? "Python objects"
                                                              : "text or boolean";
        return 0;
    }
    const int part_count = position[1] == 'c' ? 2 : 1;
    const long width = strtol(position + 2, nullptr, 10) / part_count;
    const NumberKind kind = position[1] == 'i'   ? NUMBER_SIGNED
                            : position[1] == 'u' ? NUMBER_UNSIGNED
                                                 : NUMBER_FLOAT;
    if (width != 8 && width != 4 && width != 2 && (width != 1 || kind == NUMBER_FLOAT)) {
        node->type_name = "extended precision";
        return 0;
    }
    node->kind = NODE_NUMERIC;
    node->type_name = part_count == 2 ? "complex" : "real";
    node->storage = (StridedBuffer){.kind = kind,
                                    .width = (int)width,
                                    .is_byte_swapped = position[0] == (little_endian ? '>' : '<')};
    return part_count;
}

// A record of two fields of the same type, such as [('re', '<f8'), ('im', '<f8')], is complex.
static int parse_record_type(const char *position, DataNode *node)
{
    char names[2][32];
    char types[2][8];
    char stem[STEM_SIZE];
    char closing = 0;
    if (sscanf(position, "[('%31[^']', '%7[^']'), ('%31[^']', '%7[^']')%c", names[0], types[0],
               names[1], types[1], &closing) != 5 ||
        closing != ']' || !string_equals(types[0], types[1]) || types[0][1] == 'c' ||
        !are_complex_part_names(names[0], names[1], stem))
        return parse_type(position, node);
    if (parse_type(types[0], node) == 0)
        return 0;
    node->type_name = "complex";
    return 2;
}

bool npy_parse(const char *data, size_t available_size, double size, DataNode *node, Error *error)
{
    const unsigned char *bytes = (const unsigned char *)data;
    *node = (DataNode){.name = node->name};
    if (available_size < 12 || memcmp(data, "\x93NUMPY", 6) != 0)
        return FAIL(error, "the .npy data is truncated or lacks the NUMPY magic string");
    if (bytes[6] < 1 || bytes[6] > 3)
        return FAIL(error, "unsupported .npy format version %d; expected 1 to 3", bytes[6]);
    const size_t start = bytes[6] == 1 ? 10 : 12;
    size_t length = 0;
    for (size_t i = start; i > 8; i--)
        length = length << 8 | bytes[i - 1];
    if (length >= MAX_HEADER_SIZE || start + length > available_size)
        return FAIL(error, "the .npy header of %zu bytes is truncated or too long", length);
    char header[MAX_HEADER_SIZE] = "";
    memcpy(header, data + start, length);
    const char *type = find_header_value(header, "descr");
    const char *order = find_header_value(header, "fortran_order");
    if (!type || !order || (*order != 'T' && *order != 'F'))
        return FAIL(error, "the .npy header has no valid 'descr' or 'fortran_order'");
    if (!parse_shape(find_header_value(header, "shape"), node, error))
        return false;
    const int part_count = parse_record_type(type, node);
    const size_t entry_size = (size_t)part_count * (size_t)node->storage.width;
    const double required_size = data_node_count_elements(node) * (double)entry_size;
    const double data_size = size - (double)(start + length);
    if (required_size > data_size)
        return FAIL(error,
                    "the data is truncated: the %s array requires %.0f bytes, but %.0f are present",
                    data_node_format_shape(node).text, required_size, data_size);
    data_node_set_contiguous_strides(node, entry_size, *order == 'F');
    if (part_count > 0 && (double)available_size >= size) {
        node->storage.re = data + start + length;
        node->storage.im = part_count == 2 ? node->storage.re + node->storage.width : nullptr;
    }
    return true;
}

typedef struct {
    DataFile base;
    DataNode array;
} NpyReader;

DataFile *npy_open(const char *data, size_t size, Error *error)
{
    NpyReader *reader = (NpyReader *)data_file_create(sizeof *reader, error);
    if (!reader)
        return nullptr;
    reader->array.name = "";
    reader->base.variables = &reader->array;
    reader->base.variable_count = 1;
    if (npy_parse(data, size, (double)size, &reader->array, error))
        return &reader->base;
    data_file_close(&reader->base);
    return nullptr;
}
