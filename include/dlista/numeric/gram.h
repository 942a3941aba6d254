// Pairwise inner products of matrix columns, computed in cache-sized tiles.
#ifndef DLISTA_NUMERIC_GRAM_H
#define DLISTA_NUMERIC_GRAM_H

#include "dlista/numeric/kernels.h"

// Tile dimensions in the product matrix.
constexpr int TILE_ROWS = 32;
constexpr int TILE_COLUMNS = 5;

// Computes products = aᴴ·b, in column-major order.
void split_matrix_correlate_columns(const Kernels *kernels, const SplitMatrix *a,
                                    const SplitMatrix *b, double complex *products);
// Computes the lower triangle of aᴴ·a. Elements above the diagonal may be overwritten.
void split_matrix_compute_gram(const Kernels *kernels, const SplitMatrix *a, double complex *gram);

#endif
