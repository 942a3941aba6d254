// Builds the list of variables to write to a MAT file.
#ifndef DLISTA_IO_MAT_VARIABLES_H
#define DLISTA_IO_MAT_VARIABLES_H

#include "dlista/io/formats/mat.h"
#include "dlista/model/antenna_array.h"
#include "dlista/numeric/split_matrix.h"

typedef struct {
    Arena *arena;
    DataNode *items;
    int count;
} MatVariableList;

// Creates a list for up to `capacity` variables. `arena` owns the list and all arrays added to it;
// variable names are not copied.
MatVariableList mat_list_create(Arena *arena, int capacity);
// Writes `list` to `path`. Fails if two variables share a name or an earlier allocation failed.
[[nodiscard]] bool mat_list_write(const MatVariableList *list, const char *path, Error *error);

// Adds a matrix of `row_count` × `column_count` elements, each of `part_count` doubles, copied from
// `numbers` and multiplied by `scale`. If `numbers` is nullptr, the caller fills in the returned
// array. Returns nullptr if allocation fails.
double *mat_add_matrix(MatVariableList *list, const char *name, int row_count, int column_count,
                       int part_count, const double *numbers, double scale);
void mat_add_scalar(MatVariableList *list, const char *name, double number);
void mat_add_complex(MatVariableList *list, const char *name, int row_count, int column_count,
                     const double complex *numbers, double scale);
void mat_add_split_matrix(MatVariableList *list, const char *name, const SplitMatrix *source,
                          double scale);
// Adds the variable `positions`, with one row per antenna, in metres.
void mat_add_positions(MatVariableList *list, const AntennaArray *array);

// Reshapes the last matrix to rows × `column_count` × `page_count`. If `is_page_fastest`, the page
// index varies fastest along the original columns.
void mat_reshape_last_variable(MatVariableList *list, int column_count, int page_count,
                               bool is_page_fastest);

#endif
