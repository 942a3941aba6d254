// Reads, in place, the uncompressed dense arrays that SciPy's savemat and MATLAB's save -v6 write.
#include "dlista/io/formats/mat.h"

#include <string.h>

constexpr int HEADER_SIZE = 128;
constexpr int TAG_SIZE = 8;
constexpr int MAX_VARIABLES = 64;
constexpr int TYPE_TEXT = 1;
constexpr int TYPE_INT32 = 5;
constexpr int TYPE_SINGLE = 7;
constexpr int TYPE_DOUBLE = 9;
constexpr int TYPE_MATRIX = 14;
constexpr int CLASS_DOUBLE = 6;
constexpr int CLASS_SINGLE = 7;
constexpr int FLAG_COMPLEX = 0x800;

typedef struct {
    uint32_t type; // 0 if the element extends past the end of its parent.
    size_t size;
    const char *data;
} Element;

static uint32_t read_uint32(const char *bytes)
{
    uint32_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return word;
}

// Splits the first element off `rest`. An element of up to four bytes may be stored in its tag.
static Element split_element(Element *rest)
{
    const uint32_t tag = rest->size >= TAG_SIZE ? read_uint32(rest->data) : 0;
    const size_t data_size = tag >> 16 || !tag ? 0 : read_uint32(rest->data + 4);
    const size_t total_size = TAG_SIZE + (data_size + TAG_SIZE - 1) / TAG_SIZE * TAG_SIZE;
    if (tag >> 16 > 4 || total_size > rest->size)
        return (Element){0};
    const Element first = {tag & 0xFFFF, data_size + (tag >> 16),
                           rest->data + (tag >> 16 ? 4 : TAG_SIZE)};
    *rest = (Element){rest->type, rest->size - total_size, rest->data + total_size};
    return first;
}

static bool parse_matrix_element(DataFile *data_file, Element matrix, DataNode *node)
{
    const Element flags = split_element(&matrix);
    const Element shape = split_element(&matrix);
    const Element name = split_element(&matrix);
    const Element re = split_element(&matrix);
    const uint32_t class =
        flags.size == TAG_SIZE ? read_uint32(flags.data) & ~(uint32_t)FLAG_COMPLEX : 0;
    const bool is_complex = class && read_uint32(flags.data) & FLAG_COMPLEX;
    const Element im = is_complex ? split_element(&matrix) : re;
    const int width = re.type == TYPE_DOUBLE ? 8 : re.type == TYPE_SINGLE ? 4 : 0;
    if (matrix.type != TYPE_MATRIX || matrix.size > 0 || !width || im.type != re.type ||
        class != (width == 8 ? CLASS_DOUBLE : CLASS_SINGLE) || name.type != TYPE_TEXT ||
        name.size == 0 || shape.type != TYPE_INT32 || shape.size / 4 - 2 > MAX_DIMENSIONS - 2)
        return false;
    *node = (DataNode){
        data_file_copy_string(data_file, name.data, name.size), NODE_NUMERIC,
        is_complex ? "complex" : "real", (int)shape.size / 4,
        .storage = {re.data, is_complex ? im.data : nullptr, .kind = NUMBER_FLOAT, .width = width}};
    for (int d = 0; d < node->rank; d++)
        node->shape[d] = read_uint32(shape.data + sizeof(uint32_t) * (size_t)d);
    data_node_set_contiguous_strides(node, (size_t)width, false);
    return re.size > 0 && re.size == im.size &&
           (double)re.size == data_node_count_elements(node) * width;
}

DataFile *mat_open_uncompressed(const char *data, size_t size)
{
    const uint16_t native_signature[] = {0x0100, 'M' << 8 | 'I'}; // Version 5, native byte order.
    if (size <= HEADER_SIZE || memcmp(data + HEADER_SIZE - sizeof native_signature,
                                      native_signature, sizeof native_signature) != 0)
        return nullptr;
    DataFile *data_file = data_file_create(sizeof *data_file, &(Error){0});
    bool is_supported =
        data_file && (data_file->variables = ARENA_NEW(&data_file->arena, DataNode, MAX_VARIABLES));
    for (Element rest = {0, size - HEADER_SIZE, data + HEADER_SIZE}; is_supported && rest.size > 0;)
        is_supported = data_file->variable_count < MAX_VARIABLES &&
                       parse_matrix_element(data_file, split_element(&rest),
                                            &data_file->variables[data_file->variable_count++]);
    if (!is_supported)
        data_file_close(data_file);
    return is_supported ? data_file : nullptr;
}
