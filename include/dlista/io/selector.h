// Selects a matrix from a data file with a MATLAB expression, such as hest(1,:,1:5), H_total{3},
// data.H(1:5,:).', B(:), conj(H) or complex(A,B).
#ifndef DLISTA_IO_SELECTOR_H
#define DLISTA_IO_SELECTOR_H

#include "dlista/io/formats/data_file.h"

// The indices of a matrix's rows, columns or pages in the array that it was sliced from.
typedef struct {
    const int *indices;      // 0-based source indices; nullptr for the identity selection.
    int source_length, span; // `span` is the highest index minus the lowest, plus 1.
} IndexSelection;

typedef struct {
    int row_count, column_count, page_count; // Only select_signal() returns more than one page.
    double complex *entries;                 // Column-major entries, in the data file's arena.
    IndexSelection selections[3];
} Matrix;

static inline size_t matrix_count_entries(const Matrix *matrix)
{
    return get_matrix_offset(0, matrix->column_count * matrix->page_count, matrix->row_count);
}
// Converts single-column pages to the columns of one page; returns any other matrix unchanged.
Matrix matrix_flatten_pages(Matrix matrix);
bool matrix_is_real(const Matrix *matrix);
// Returns a node that refers to the entries of `matrix` and to `name`, without copying them.
DataNode matrix_wrap_in_node(const Matrix *matrix, const char *name);

// Evaluates `expression` into `*matrix`. Dimensions of length 1 are dropped, but a row vector
// remains a row. Error messages start with `expression`.
[[nodiscard]] bool select_matrix(DataFile *data_file, const char *expression, Matrix *matrix,
                                 Error *error);

// Value of `page_count` with which select_signal() accepts any number of pages.
constexpr int ANY_PAGES = 0;
// Like select_matrix(), for H, Y or Z, which may keep a third dimension. The page axis is the last
// dimension of length `page_count`; if there is none, it is the third dimension, also for an array
// stored as n×1×m. A transpose applies to each page. Unless `preserves_rows`, every vector becomes
// a column.
[[nodiscard]] bool select_signal(DataFile *data_file, const char *expression, int page_count,
                                 bool preserves_rows, Matrix *matrix, Error *error);

// The fields of one struct, or a file's variables.
typedef struct {
    DataNode *items;
    int count;
} FieldList;

// Returns the last field called `name`, or nullptr.
DataNode *field_list_find(FieldList fields, const char *name);
// Sets `*fields` to the fields of the struct that `expression` selects. Returns false if
// `expression` does not select a struct.
bool select_struct(DataFile *data_file, const char *expression, FieldList *fields);

// Returns whether the first variable in `expression` exists in `data_file`.
bool is_variable_expression(const DataFile *data_file, const char *expression);

#endif
