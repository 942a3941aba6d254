// Dense linear algebra on column-major matrices. The terminal program implements it with OpenBLAS
// and LAPACKE, and the web page with portable loops.
#ifndef DLISTA_NUMERIC_LINALG_H
#define DLISTA_NUMERIC_LINALG_H

#include "dlista/numeric/split_matrix.h"

// Limits BLAS to one thread. Callers parallelise above BLAS, so results do not depend on the thread
// count.
void linalg_use_one_thread(void);

// Computes c = a·b or a·bᴴ, where c is row_count × column_count.
void matrix_multiply(int row_count, int column_count, int inner_count, const double complex *a,
                     const double complex *b, TransposeOp b_operation, double complex *c);
// Computes y = a·x or aᴴ·x, where a is row_count × column_count.
void matrix_multiply_vector(int row_count, int column_count, const double complex *a,
                            TransposeOp operation, const double complex *x, double complex *y);
// Adds scale·a·aᴴ to the lower triangle of `sum`.
void add_outer_product(int row_count, int column_count, double scale, const double complex *a,
                       double complex *sum);
// Returns aᵀb.
double compute_dot_product(int count, const double *a, const double *b);
static inline double compute_norm_squared(size_t count, const double complex *x) // ‖x‖²
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += compute_abs_squared(x[i]);
    return sum;
}

// Factors the lower triangle in place; false if the matrix is not positive definite.
bool cholesky_factor_complex(int order, double complex *a);
// Solves L·Lᴴ·x = b in place, where L is `factor` and x holds b on entry.
void cholesky_solve_complex(int order, const double complex *factor, double complex *x);
// Factors the first `eliminated_count` columns, leaving the Schur complement in the trailing block.
bool cholesky_factor_partial(int order, int eliminated_count, double complex *a);
// The real counterparts of cholesky_factor_complex() and cholesky_solve_complex().
bool cholesky_factor_real(int order, double *a);
void cholesky_solve_real(int order, const double *factor, double *x);
// Replaces `factor` with the lower triangle of the factored matrix's inverse.
void cholesky_invert_real(int order, double *factor);
// Computes the eigenvalues in ascending order and overwrites `a`. Fails on non-finite input.
bool compute_hermitian_eigenvalues(int order, double complex *a, double *eigenvalues);
// Replaces `diagonal` with the eigenvalues of a symmetric tridiagonal matrix, in ascending order.
// Overwrites `off_diagonal`. Fails on non-finite input.
bool compute_tridiagonal_eigenvalues(int order, double *diagonal, double *off_diagonal);

#endif
