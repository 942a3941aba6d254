// Lanczos iteration with full reorthogonalisation for the largest eigenvalue of A·Aᴴ.
#include "dlista/numeric/spectral_norm.h"

#include "dlista/numeric/linalg.h"
#include "dlista/numeric/random.h"
#include <string.h>

constexpr int MAX_STEPS = 256;
constexpr int STEPS_BETWEEN_CHECKS = 4;

static double compute_largest_ritz_value(int order, const double *diagonal,
                                         const double *off_diagonal)
{
    double values[MAX_STEPS];
    double scratch[MAX_STEPS];
    memcpy(values, diagonal, (size_t)order * sizeof *values);
    memcpy(scratch, off_diagonal, (size_t)order * sizeof *scratch);
    return compute_tridiagonal_eigenvalues(order, values, scratch) ? values[order - 1] : nan("");
}

// Orthonormalises column `index` against the previous columns. Returns its norm before scaling.
static double orthonormalise_column(const Kernels *kernels, const SplitMatrix *basis, int index)
{
    const SplitMatrix previous_columns = split_matrix_slice(basis, 0, index);
    const SplitMatrix current_column = split_matrix_slice(basis, index, 1);
    const SplitVector v = split_matrix_get_column(basis, index);
    double complex overlaps[MAX_STEPS];
    for (int pass = 0; pass < 2; pass++) {
        kernels->correlate_columns(v, &previous_columns, overlaps);
        for (int j = 0; j < index; j++)
            kernels->add_scaled_vector(basis->padded_length, -conj(overlaps[j]),
                                       split_matrix_get_column(basis, j), v);
    }
    kernels->correlate_columns(v, &current_column, overlaps);
    const double length = sqrt(creal(overlaps[0]));
    for (int m = 0; m < basis->row_count && length > 0; m++)
        split_vector_set_element(v, m, split_vector_get_element(v, m) / length);
    return length;
}

static double run_lanczos(const GramOperator *op, const SplitMatrix *basis, double tolerance)
{
    RandomState random = random_create_stream((Seed){0}, STREAM_PROBE, 0);
    for (int m = 0; m < op->row_count; m++)
        split_vector_set_element(split_matrix_get_column(basis, 0), m,
                                 random_sample_gaussian(&random));
    orthonormalise_column(op->kernels, basis, 0);

    double diagonal[MAX_STEPS];
    double off_diagonal[MAX_STEPS];
    double largest = 0;
    for (int j = 0;; j++) {
        const SplitMatrix image = split_matrix_slice(basis, j + 1, 1);
        double complex quotient = 0;
        op->add_product(op, split_matrix_get_column(basis, j), split_matrix_get_column(&image, 0));
        op->kernels->correlate_columns(split_matrix_get_column(basis, j), &image, &quotient);
        diagonal[j] = creal(quotient);
        off_diagonal[j] = orthonormalise_column(op->kernels, basis, j + 1);

        const bool exhausted =
            j + 2 == basis->column_count || off_diagonal[j] <= 1e-12 * diagonal[0];
        if (exhausted || (j + 1) % STEPS_BETWEEN_CHECKS == 0) {
            const double previous = largest;
            largest = compute_largest_ritz_value(j + 1, diagonal, off_diagonal);
            if (exhausted || largest - previous <= tolerance * largest)
                return largest;
        }
    }
}

double gram_operator_compute_norm_squared(const GramOperator *op, double tolerance)
{
    Arena arena = {0};
    const SplitMatrix basis =
        split_matrix_create(&arena, op->row_count, min_int(op->row_count, MAX_STEPS) + 1);
    const double norm = arena.failed ? nan("") : run_lanczos(op, &basis, tolerance);
    arena_free(arena);
    return norm;
}

typedef struct {
    GramOperator base;
    const SplitMatrix *a;
} DenseGramOperator;

static void add_dense_product(const GramOperator *self, SplitVector x, SplitVector sum)
{
    const SplitMatrix *a = ((const DenseGramOperator *)self)->a;
    for (int q = 0; q < a->column_count; q++) {
        const SplitMatrix atom = split_matrix_slice(a, q, 1);
        double complex product = 0;
        self->kernels->correlate_columns(x, &atom, &product);
        self->kernels->add_scaled_vector(a->padded_length, conj(product),
                                         split_matrix_get_column(a, q), sum);
    }
}

double split_matrix_compute_spectral_norm_squared(const Kernels *kernels, const SplitMatrix *a,
                                                  double tolerance)
{
    const DenseGramOperator dense = {{add_dense_product, kernels, a->row_count}, a};
    return gram_operator_compute_norm_squared(&dense.base, tolerance);
}
