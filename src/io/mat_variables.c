// Copies matrices into a list of MAT variables, and writes the list.
#include "dlista/io/mat_variables.h"

MatVariableList mat_list_create(Arena *arena, int capacity)
{
    return (MatVariableList){arena, ARENA_NEW(arena, DataNode, capacity), 0};
}

double *mat_add_matrix(MatVariableList *list, const char *name, int row_count, int column_count,
                       int part_count, const double *numbers, double scale)
{
    const size_t count = get_matrix_offset(0, column_count, row_count) * (size_t)part_count;
    double *copy = ARENA_NEW(list->arena, double, count);
    if (list->arena->failed)
        return nullptr;
    for (size_t i = 0; numbers && i < count; i++)
        copy[i] = numbers[i] * scale;
    DataNode *node = &list->items[list->count++];
    *node = (DataNode){.name = name,
                       .kind = NODE_NUMERIC,
                       .rank = 2,
                       .shape = {(size_t)row_count, (size_t)column_count},
                       .storage = {.re = (char *)copy,
                                   .im = part_count == 2 ? (char *)(copy + 1) : nullptr,
                                   .width = sizeof *copy}};
    data_node_set_contiguous_strides(node, (size_t)part_count * sizeof *copy, false);
    return copy;
}

void mat_add_scalar(MatVariableList *list, const char *name, double number)
{
    mat_add_matrix(list, name, 1, 1, 1, &number, 1);
}

void mat_add_complex(MatVariableList *list, const char *name, int row_count, int column_count,
                     const double complex *numbers, double scale)
{
    mat_add_matrix(list, name, row_count, column_count, 2, (const double *)numbers, scale);
}

void mat_add_split_matrix(MatVariableList *list, const char *name, const SplitMatrix *source,
                          double scale)
{
    double complex *matrix = ARENA_NEW(
        list->arena, double complex, get_matrix_offset(0, source->column_count, source->row_count));
    if (matrix)
        split_matrix_store(source, matrix);
    mat_add_complex(list, name, source->row_count, source->column_count, matrix, scale);
}

void mat_reshape_last_variable(MatVariableList *list, int column_count, int page_count,
                               bool is_page_fastest)
{
    if (list->arena->failed || page_count == 1)
        return;
    DataNode *node = &list->items[list->count - 1];
    const size_t stride = node->storage.strides[1];
    node->rank = 3;
    node->shape[1] = (size_t)column_count;
    node->shape[2] = (size_t)page_count;
    node->storage.strides[1] = is_page_fastest ? stride * (size_t)page_count : stride;
    node->storage.strides[2] = is_page_fastest ? stride : stride * (size_t)column_count;
}

void mat_add_positions(MatVariableList *list, const AntennaArray *array)
{
    double *positions =
        mat_add_matrix(list, "positions", array->antenna_count, 1 + array->planar, 1, nullptr, 1);
    for (int m = 0; positions && m < array->antenna_count; m++) {
        positions[m] = array_get_offset(array, m);
        if (array->planar)
            positions[array->antenna_count + m] = array->positions[m].z * array->wavelength;
    }
}

bool mat_list_write(const MatVariableList *list, const char *path, Error *error)
{
    for (int i = 0; !list->arena->failed && i < list->count; i++)
        for (int j = 0; j < i; j++)
            if (string_equals(list->items[i].name, list->items[j].name))
                return FAIL_USAGE(error, "duplicate MAT variable name %s; rename the method",
                                  list->items[i].name);
    return list->arena->failed ? FAIL_MEMORY(error)
                               : mat_write(path, list->items, list->count, error);
}
