// The spectral norm of a dictionary by Lanczos iteration. It is much faster than an SVD and, unlike
// power iteration, accurate to rounding error even when the largest singular values are clustered.
#ifndef DLISTA_NUMERIC_SPECTRAL_NORM_H
#define DLISTA_NUMERIC_SPECTRAL_NORM_H

#include "dlista/numeric/kernels.h"

// The operator A·Aᴴ. Embed as the first member of the caller's struct.
typedef struct GramOperator GramOperator;
struct GramOperator {
    void (*add_product)(const GramOperator *self, SplitVector x, SplitVector sum); // sum += A·Aᴴ·x
    const Kernels *kernels;
    int row_count;
};

// Each function returns ‖A‖₂², iterating until the relative change is at most `tolerance`, or NaN
// if allocation fails.
double gram_operator_compute_norm_squared(const GramOperator *op, double tolerance);
double split_matrix_compute_spectral_norm_squared(const Kernels *kernels, const SplitMatrix *a,
                                                  double tolerance);

#endif
