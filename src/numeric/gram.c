// Tiled computation of aᴴ·b and of Gram matrices.
#include "dlista/numeric/gram.h"

static void correlate_tile(const Kernels *kernels, const SplitMatrix *a, const SplitMatrix *b,
                           double complex *products, int row_count)
{
    double complex row[TILE_COLUMNS];
    for (int i = 0; i < a->column_count; i++) {
        kernels->correlate_columns(split_matrix_get_column(a, i), b, row);
        for (int j = 0; j < b->column_count; j++)
            products[get_matrix_offset(i, j, row_count)] = row[j];
    }
}

// If `lower_only` is set, tiles above the diagonal are skipped.
static void correlate_tiles(const Kernels *kernels, const SplitMatrix *a, const SplitMatrix *b,
                            bool lower_only, double complex *products)
{
    for (int i = 0; i < a->column_count; i += TILE_ROWS) {
        const SplitMatrix left = split_matrix_slice(a, i, min_int(TILE_ROWS, a->column_count - i));
        for (int j = 0; j < (lower_only ? i + left.column_count : b->column_count);
             j += TILE_COLUMNS) {
            const int above = lower_only ? max_int(j - i, 0) : 0;
            const SplitMatrix below = split_matrix_slice(&left, above, left.column_count - above);
            const SplitMatrix right =
                split_matrix_slice(b, j, min_int(TILE_COLUMNS, b->column_count - j));
            correlate_tile(kernels, &below, &right,
                           products + get_matrix_offset(i + above, j, a->column_count),
                           a->column_count);
        }
    }
}

void split_matrix_correlate_columns(const Kernels *kernels, const SplitMatrix *a,
                                    const SplitMatrix *b, double complex *products)
{
    correlate_tiles(kernels, a, b, false, products);
}

void split_matrix_compute_gram(const Kernels *kernels, const SplitMatrix *a, double complex *gram)
{
    correlate_tiles(kernels, a, a, true, gram);
}
