// Allocation, copying and norms of split-complex matrices.
#include "dlista/numeric/split_matrix.h"

#include <string.h>

static size_t count_doubles(const SplitMatrix *matrix)
{
    return get_matrix_offset(0, 2 * matrix->column_count, matrix->padded_length);
}

int get_padded_length(int row_count)
{
    return (row_count + COLUMN_PADDING - 1) / COLUMN_PADDING * COLUMN_PADDING;
}

SplitMatrix split_matrix_create(Arena *arena, int row_count, int column_count)
{
    SplitMatrix matrix = {.row_count = row_count,
                          .padded_length = get_padded_length(row_count),
                          .column_count = column_count};
    matrix.data = ARENA_NEW(arena, double, count_doubles(&matrix));
    return matrix;
}

SplitMatrix split_matrix_slice(const SplitMatrix *matrix, int first, int column_count)
{
    return (SplitMatrix){matrix->row_count, matrix->padded_length, column_count,
                         split_matrix_get_column(matrix, first).re};
}

void split_matrix_clear(const SplitMatrix *matrix)
{
    memset(matrix->data, 0, count_doubles(matrix) * sizeof(double));
}

void split_matrix_copy(const SplitMatrix *to, const SplitMatrix *from)
{
    memmove(to->data, from->data, count_doubles(from) * sizeof(double));
}

static double sum_accumulators(const double sums[static COLUMN_PADDING])
{
    double sum = 0;
    for (int j = 0; j < COLUMN_PADDING; j++)
        sum += sums[j];
    return sum;
}

// COLUMN_PADDING independent accumulators hide the latency of addition.
double split_matrix_compute_inner_product(const SplitMatrix *a, const SplitMatrix *b)
{
    double sums[COLUMN_PADDING] = {0};
    for (size_t i = 0; i < count_doubles(a); i += COLUMN_PADDING)
#pragma GCC unroll 8
        for (size_t j = 0; j < COLUMN_PADDING; j++)
            sums[j] += a->data[i + j] * b->data[i + j];
    return sum_accumulators(sums);
}

double split_matrix_compute_energy(const SplitMatrix *matrix)
{
    return split_matrix_compute_inner_product(matrix, matrix);
}

// Sums in the same order as split_matrix_compute_inner_product(), so that the squared distance from
// zero equals the energy bit for bit.
double split_matrix_compute_distance_squared(const SplitMatrix *a, const SplitMatrix *b)
{
    double sums[COLUMN_PADDING] = {0};
    for (size_t i = 0; i < count_doubles(a); i += COLUMN_PADDING)
#pragma GCC unroll 8
        for (size_t j = 0; j < COLUMN_PADDING; j++)
            sums[j] += square(a->data[i + j] - b->data[i + j]);
    return sum_accumulators(sums);
}

void split_matrix_load(const SplitMatrix *matrix, const double complex *interleaved)
{
    for (int j = 0; j < matrix->column_count; j++)
        for (int i = 0; i < matrix->row_count; i++)
            split_vector_set_element(split_matrix_get_column(matrix, j), i, *interleaved++);
}

void split_matrix_store(const SplitMatrix *matrix, double complex *interleaved)
{
    for (int j = 0; j < matrix->column_count; j++)
        for (int i = 0; i < matrix->row_count; i++)
            *interleaved++ = split_vector_get_element(split_matrix_get_column(matrix, j), i);
}
