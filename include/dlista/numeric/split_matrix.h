// Split-complex matrices for SIMD: each column stores its real and imaginary parts separately,
// zero-padded to a multiple of COLUMN_PADDING.
#ifndef DLISTA_NUMERIC_SPLIT_MATRIX_H
#define DLISTA_NUMERIC_SPLIT_MATRIX_H

#include "dlista/util/arena.h"
#include <complex.h>

constexpr int COLUMN_PADDING = 8;

typedef enum { OP_NONE, OP_ADJOINT } TransposeOp;

typedef struct {
    double *re, *im;
} SplitVector;

typedef struct {
    int row_count, padded_length, column_count;
    double *data;
} SplitMatrix;

static inline double compute_abs_squared(double complex z)
{
    return square(creal(z)) + square(cimag(z));
}

static inline SplitVector split_matrix_get_column(const SplitMatrix *matrix, int index)
{
    double *re = matrix->data + get_matrix_offset(0, 2 * index, matrix->padded_length);
    return (SplitVector){re, re + matrix->padded_length};
}

static inline double complex split_vector_get_element(SplitVector column, int row)
{
    return column.re[row] + I * column.im[row];
}

static inline void split_vector_set_element(SplitVector column, int row, double complex value)
{
    column.re[row] = creal(value);
    column.im[row] = cimag(value);
}

// Rounds `row_count` up to a multiple of COLUMN_PADDING.
int get_padded_length(int row_count);
// Allocates a zero matrix that `arena` owns. `data` is nullptr on failure.
SplitMatrix split_matrix_create(Arena *arena, int row_count, int column_count);
// Returns a view of `column_count` columns from `first`, which shares the matrix's storage.
SplitMatrix split_matrix_slice(const SplitMatrix *matrix, int first, int column_count);
void split_matrix_clear(const SplitMatrix *matrix);
void split_matrix_copy(const SplitMatrix *to, const SplitMatrix *from);
double split_matrix_compute_energy(const SplitMatrix *matrix); // squared Frobenius norm
double split_matrix_compute_distance_squared(const SplitMatrix *a,
                                             const SplitMatrix *b);                    // ‖a − b‖²
double split_matrix_compute_inner_product(const SplitMatrix *a, const SplitMatrix *b); // Re⟨a, b⟩

// These functions copy from and to an interleaved column-major matrix of the same shape.
void split_matrix_load(const SplitMatrix *matrix, const double complex *interleaved);
void split_matrix_store(const SplitMatrix *matrix, double complex *interleaved);

#endif
