// Reads MAT versions 4 to 7 with matio.
#include "dlista/io/formats/mat.h"

#include "dlista/util/platform.h"

#include <matio.h>
#include <stdlib.h>
#include <string.h>

constexpr int MAX_VARIABLES = 4096;

typedef struct {
    DataFile base;
    mat_t *file;
    matvar_t *listed[MAX_VARIABLES], *loaded[MAX_VARIABLES];
} MatReader;

static void describe_numeric_array(const matvar_t *variable, DataNode *node)
{
    const enum matio_classes class = variable->class_type;
    const bool is_signed =
        class == MAT_C_INT8 || class == MAT_C_INT16 || class == MAT_C_INT32 || class == MAT_C_INT64;
    StridedBuffer *storage = &node->storage;
    node->kind = NODE_NUMERIC;
    node->type_name = variable->isComplex ? "complex" : "real";
    storage->kind = class <= MAT_C_SINGLE ? NUMBER_FLOAT
                    : is_signed           ? NUMBER_SIGNED
                                          : NUMBER_UNSIGNED;
    storage->width = (int)Mat_SizeOfClass((int)class);
    data_node_set_contiguous_strides(node, (size_t)storage->width, false);
    if (!variable->data ||
        (double)variable->nbytes < data_node_count_elements(node) * storage->width)
        return;
    const mat_complex_split_t *parts = variable->data;
    storage->re = variable->isComplex ? parts->Re : variable->data;
    storage->im = variable->isComplex ? parts->Im : nullptr;
}

// Fills in `node` from `variable`. Returns the memory in bytes that loading the variable requires.
static double describe_variable(Arena *arena, matvar_t *variable, int depth, DataNode *node)
{
    *node = (DataNode){.name = node->name, .type_name = "other"};
    if (variable && (variable->class_type == MAT_C_OPAQUE || variable->class_type == MAT_C_OBJECT))
        node->type_name = "object";
    if (!variable || !variable->dims || variable->rank > MAX_DIMENSIONS || depth > MAX_NODE_DEPTH)
        return 0;
    node->rank = variable->rank;
    memcpy(node->shape, variable->dims, (size_t)node->rank * sizeof *node->shape);
    const enum matio_classes class = variable->class_type;
    if (class >= MAT_C_DOUBLE && class <= MAT_C_UINT64 && !variable->isLogical) {
        describe_numeric_array(variable, node);
        return data_node_count_elements(node) * node->storage.width * (variable->isComplex ? 2 : 1);
    }
    if (class != MAT_C_CELL && class != MAT_C_STRUCT) {
        node->type_name = class == MAT_C_CHAR     ? "text"
                          : class == MAT_C_SPARSE ? "sparse"
                          : variable->isLogical   ? "logical"
                                                  : node->type_name;
        return 0;
    }
    char *const *names = class == MAT_C_STRUCT ? Mat_VarGetStructFieldnames(variable) : nullptr;
    node->field_count = names ? (int)Mat_VarGetNumberOfFields(variable) : class == MAT_C_CELL;
    const double count = data_node_count_elements(node) * node->field_count;
    if (!variable->data || count > MAX_CHILDREN ||
        count * sizeof(matvar_t *) > (double)variable->nbytes ||
        !(node->children = ARENA_NEW(arena, DataNode, count)))
        return 0;
    node->kind = names ? NODE_STRUCT_ARRAY : NODE_CELL_ARRAY;
    node->type_name = names ? "struct" : "cell";
    double bytes = 0;
    for (int i = 0; i < count; i++) {
        node->children[i].name =
            names && names[i % node->field_count] ? names[i % node->field_count] : "";
        bytes += describe_variable(arena, ((matvar_t **)variable->data)[i], depth + 1,
                                   &node->children[i]);
    }
    return bytes;
}

[[nodiscard]] static bool load_variable(DataFile *data_file, int index, Error *error)
{
    MatReader *reader = (MatReader *)data_file;
    DataNode *node = &data_file->variables[index];
    if (reader->loaded[index] || node->kind == NODE_OTHER)
        return true;
    if (!check_memory(describe_variable(&data_file->arena, reader->listed[index], 0, node), error))
        return false;
    reader->loaded[index] = Mat_VarRead(reader->file, node->name);
    if (!reader->loaded[index])
        return FAIL(error, "the variable's data is corrupt");
    describe_variable(&data_file->arena, reader->loaded[index], 0, node);
    return true;
}

static void close_file(DataFile *data_file)
{
    MatReader *reader = (MatReader *)data_file;
    for (int i = 0; i < data_file->variable_count; i++) {
        Mat_VarFree(reader->listed[i]);
        Mat_VarFree(reader->loaded[i]);
    }
    if (reader->file)
        Mat_Close(reader->file);
}

// matio returns nullptr both at end of file and for an unreadable variable, and omits the names of
// objects.
[[nodiscard]] static bool list_variables(MatReader *reader, int count, Error *error)
{
    DataFile *data_file = &reader->base;
    if (count > MAX_VARIABLES)
        return FAIL(error, "the file exceeds the limit of %d variables", MAX_VARIABLES);
    if (!(data_file->variables = ARENA_NEW(&data_file->arena, DataNode, count)))
        return FAIL_MEMORY(error);
    for (int i = 0; i < count; i++) {
        matvar_t *next = Mat_VarReadNextInfo(reader->file);
        const bool has_name = next && next->name && next->name[0];
        if (next && !has_name && next->class_type == MAT_C_UINT8) { // MATLAB's subsystem data.
            Mat_VarFree(next);
            continue;
        }
        DataNode *node = &data_file->variables[data_file->variable_count];
        reader->listed[data_file->variable_count++] = next;
        node->name = has_name ? next->name : next ? "(an object)" : "(unreadable)";
        describe_variable(&data_file->arena, next, 0, node);
    }
    return true;
}

DataFile *mat_open(const MatFile *file, Error *error)
{
    MatReader *reader = (MatReader *)data_file_create(sizeof *reader, error);
    if (!reader)
        return nullptr;
    reader->base.load_variable = load_variable;
    reader->base.close = close_file;
    reader->file = Mat_Open(file->path, MAT_ACC_RDONLY);
    if (reader->file ? list_variables(reader, file->variable_count, error)
                     : FAIL(error, "the MAT file is truncated or corrupt: Mat_Open failed"))
        return &reader->base;
    data_file_close(&reader->base);
    return nullptr;
}
