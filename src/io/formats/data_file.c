// Accesses the variables of a data file, and converts their elements to double precision.
#include "dlista/io/formats/data_file.h"

#include <math.h>
#include <string.h>

double data_node_count_elements(const DataNode *node)
{
    double count = 1;
    for (int d = 0; d < node->rank; d++)
        count *= (double)node->shape[d];
    return count;
}

double data_node_count_children(const DataNode *node)
{
    return node->kind == NODE_CELL_ARRAY || node->kind == NODE_STRUCT_ARRAY
               ? data_node_count_elements(node) * node->field_count
               : 0;
}

bool data_node_regroup_fields(DataNode *node, Arena *arena)
{
    const DataNode *cells = node->children;
    DataNode *next = node->children = ARENA_NEW(arena, DataNode, data_node_count_children(node));
    for (int element = 0; next && node->field_count > 0 && element < data_node_count_elements(node);
         element++)
        for (int f = 0; f < node->field_count; f++, next++) {
            *next = cells[f].children[element];
            next->name = cells[f].name;
        }
    return node->children != nullptr;
}

bool data_node_is_real(const DataNode *node)
{
    return node->kind == NODE_NUMERIC && string_equals(node->type_name, "real");
}

void data_node_set_doubles(DataNode *node, bool is_complex, const double *re, const double *im)
{
    node->kind = NODE_NUMERIC;
    node->type_name = is_complex ? "complex" : "real";
    node->storage =
        (StridedBuffer){.re = (const char *)re, .im = (const char *)im, .width = sizeof(double)};
    data_node_set_contiguous_strides(node, sizeof(double), false);
}

ShortString data_node_format_shape(const DataNode *node)
{
    ShortString shape = {""};
    for (int d = 0; d < node->rank; d++)
        LABEL_APPEND(shape.text, "%s%zu", d ? "x" : "", node->shape[d]);
    return node->rank ? shape : (ShortString){"1x1"};
}

static double decode_half_float(uint16_t bits)
{
    const int exponent = bits >> 10 & 31;
    const double fraction = bits & 1023;
    const double magnitude = exponent == 31 ? INFINITY
                             : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                            : ldexp(fraction, -24);
    return bits >> 15 ? -magnitude : magnitude;
}

static double decode_number(const StridedBuffer *storage, const char *bytes)
{
    union {
        char bytes[8];
        double f64;
        float f32;
        uint64_t u64;
        uint32_t u32;
        uint16_t u16;
        uint8_t u8;
    } raw = {0};
    const int width = storage->width;
    if (storage->kind == NUMBER_FLOAT && width == sizeof raw.f64 && !storage->is_byte_swapped) {
        memcpy(&raw.f64, bytes, sizeof raw.f64);
        return raw.f64;
    }
    for (int i = 0; i < width; i++)
        raw.bytes[i] = bytes[storage->is_byte_swapped ? width - 1 - i : i];
    if (storage->kind == NUMBER_FLOAT)
        return width == 8 ? raw.f64 : width == 4 ? raw.f32 : decode_half_float(raw.u16);
    const uint64_t bits = width == 8   ? raw.u64
                          : width == 4 ? raw.u32
                          : width == 2 ? raw.u16
                                       : raw.u8;
    const uint64_t sign = storage->kind == NUMBER_SIGNED ? (uint64_t)1 << (8 * width - 1) : 0;
    return bits & sign ? -(double)(2 * sign - bits) : (double)bits;
}

double complex make_complex(double re, double im)
{
    const union {
        double parts[2];
        double complex value;
    } number = {{re, im}};
    return number.value;
}

double complex data_node_get_element(const DataNode *node, size_t byte_offset)
{
    const StridedBuffer *storage = &node->storage;
    return make_complex(decode_number(storage, storage->re + byte_offset),
                        storage->im ? decode_number(storage, storage->im + byte_offset) : 0);
}

void data_node_set_contiguous_strides(DataNode *node, size_t size, bool row_major)
{
    for (int i = 0; i < node->rank; i++) {
        const int d = row_major ? node->rank - 1 - i : i;
        node->storage.strides[d] = size;
        size *= node->shape[d];
    }
}

DataFile *data_file_create(size_t size, Error *error)
{
    Arena arena = {0};
    DataFile *data_file = arena_alloc(&arena, 1, size);
    if (data_file)
        data_file->arena = arena;
    else
        (void)FAIL_MEMORY(error);
    return data_file;
}

void data_file_close(DataFile *data_file)
{
    if (!data_file)
        return;
    if (data_file->close)
        data_file->close(data_file);
    arena_free(data_file->arena);
}

const char *data_file_copy_string(DataFile *data_file, const char *text, size_t length)
{
    char *copy = ARENA_NEW(&data_file->arena, char, length + 1);
    return copy ? memcpy(copy, text, length) : "";
}

int data_file_find_variable(const DataFile *data_file, const char *name)
{
    for (int i = data_file->variable_count - 1; i >= 0; i--)
        if (string_equals(data_file->variables[i].name, name))
            return i;
    return -1;
}

DataNode *data_file_load_variable(DataFile *data_file, int index, Error *error)
{
    DataNode *node = &data_file->variables[index];
    node->is_loaded = node->is_loaded || !data_file->load_variable ||
                      data_file->load_variable(data_file, index, error) ||
                      FAIL_WITHIN(error, "%s", node->name);
    return node->is_loaded ? node : nullptr;
}
