// Tests of the portable implementation, renamed by macros, against OpenBLAS and LAPACKE.
#include "../test_support.h"

#include "dlista/numeric/linalg.h"

#define linalg_use_one_thread portable_use_one_thread
#define matrix_multiply portable_multiply_matrices
#define matrix_multiply_vector portable_multiply_vector
#define add_outer_product portable_add_outer_product
#define compute_dot_product portable_compute_dot_product
#define cholesky_factor_complex portable_factor_complex
#define cholesky_solve_complex portable_solve_complex
#define cholesky_factor_partial portable_factor_partial
#define cholesky_factor_real portable_factor_real
#define cholesky_solve_real portable_solve_real
#define cholesky_invert_real portable_invert_real
#define compute_hermitian_eigenvalues portable_compute_hermitian_eigenvalues
#define compute_tridiagonal_eigenvalues portable_compute_tridiagonal_eigenvalues
#include "../../../src/numeric/linalg_portable.c" // NOLINT(bugprone-suspicious-include)
#undef matrix_multiply
#undef matrix_multiply_vector
#undef add_outer_product
#undef compute_dot_product
#undef cholesky_factor_complex
#undef cholesky_solve_complex
#undef cholesky_factor_partial
#undef cholesky_factor_real
#undef cholesky_solve_real
#undef cholesky_invert_real
#undef compute_hermitian_eigenvalues
#undef compute_tridiagonal_eigenvalues

constexpr int MAX_ORDER = 43;
static const int orders[] = {1, 2, 3, 7, MAX_ORDER};

typedef struct {
    double complex elements[MAX_ORDER * MAX_ORDER];
} SquareMatrix;

static SquareMatrix make_random_matrix(RandomState *random)
{
    SquareMatrix square;
    for (int i = 0; i < MAX_ORDER * MAX_ORDER; i++)
        square.elements[i] =
            random_sample_uniform(random) - 0.5 + I * (random_sample_uniform(random) - 0.5);
    return square;
}

static void assert_matrices_near(int row_count, int column_count, bool lower_only,
                                 const double complex *a, const double complex *b)
{
    for (int j = 0; j < column_count; j++)
        for (int i = lower_only ? j : 0; i < row_count; i++)
            assert_near(
                cabs(a[get_matrix_offset(i, j, row_count)] - b[get_matrix_offset(i, j, row_count)]),
                0, 1e-11);
}

// Returns a positive definite matrix in the lower triangle, with random values above the diagonal.
static SquareMatrix make_random_gram(RandomState *random, int order)
{
    SquareMatrix gram = make_random_matrix(random);
    const SquareMatrix root = make_random_matrix(random);
    for (int j = 0; j < order; j++)
        for (int i = j; i < order; i++)
            gram.elements[get_matrix_offset(i, j, order)] = 0.3 * (i == j);
    add_outer_product(order, 11, 1.7, root.elements, gram.elements);
    return gram;
}

TEST(test_linalg_portable_products_match_blas)
{
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PROBE, 0);
    const SquareMatrix a = make_random_matrix(&random);
    const SquareMatrix b = make_random_matrix(&random);
    for (int n = 0; n < COUNT_OF(orders); n++)
        for (TransposeOp operation = OP_NONE; operation <= OP_ADJOINT; operation++) {
            const int row_count = orders[n];
            SquareMatrix actual = make_random_gram(&random, row_count);
            SquareMatrix expected = actual;
            portable_add_outer_product(row_count, 13, -0.7, a.elements, actual.elements);
            add_outer_product(row_count, 13, -0.7, a.elements, expected.elements);
            assert_matrices_near(row_count, row_count, false, actual.elements, expected.elements);
            portable_multiply_matrices(row_count, 5, 11, a.elements, b.elements, operation,
                                       actual.elements);
            matrix_multiply(row_count, 5, 11, a.elements, b.elements, operation, expected.elements);
            assert_matrices_near(row_count, 5, false, actual.elements, expected.elements);
            portable_multiply_vector(row_count, 11, a.elements, operation, b.elements,
                                     actual.elements);
            matrix_multiply_vector(row_count, 11, a.elements, operation, b.elements,
                                   expected.elements);
            assert_matrices_near(operation == OP_NONE ? row_count : 11, 1, false, actual.elements,
                                 expected.elements);
            assert_near(portable_compute_dot_product(row_count, (const double *)a.elements,
                                                     (const double *)b.elements),
                        compute_dot_product(row_count, (const double *)a.elements,
                                            (const double *)b.elements),
                        1e-13);
        }
}

TEST(test_linalg_portable_cholesky_matches_lapack)
{
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PROBE, 0);
    for (int n = 0; n < COUNT_OF(orders); n++) {
        const int order = orders[n];
        const SquareMatrix gram = make_random_gram(&random, order);
        SquareMatrix factors[] = {gram, gram, gram, gram};
        SquareMatrix x = make_random_matrix(&random);
        SquareMatrix y = x;
        assert_true(portable_factor_complex(order, factors[0].elements) &&
                    cholesky_factor_complex(order, factors[1].elements));
        assert_matrices_near(order, order, true, factors[0].elements, factors[1].elements);
        portable_solve_complex(order, factors[0].elements, x.elements);
        cholesky_solve_complex(order, factors[1].elements, y.elements);
        assert_matrices_near(order, 1, false, x.elements, y.elements);
        assert_true(portable_factor_partial(order, (order + 1) / 2, factors[2].elements) &&
                    cholesky_factor_partial(order, (order + 1) / 2, factors[3].elements));
        assert_matrices_near(order, order, true, factors[2].elements, factors[3].elements);

        double real[2][MAX_ORDER * MAX_ORDER];
        for (int i = 0; i < order * order; i++)
            real[0][i] = real[1][i] = creal(gram.elements[i]);
        assert_true(portable_factor_real(order, real[0]) && cholesky_factor_real(order, real[1]));
        portable_solve_real(order, real[0], (double *)x.elements);
        cholesky_solve_real(order, real[1], (double *)y.elements);
        assert_matrices_near(order, 1, false, x.elements, y.elements);
        portable_invert_real(order, real[0]);
        cholesky_invert_real(order, real[1]);
        for (int i = 0; i < order * order; i++)
            assert_near(real[0][i], real[1][i], 1e-11);
    }
}

TEST(test_linalg_portable_eigenvalues_match_lapack_and_reject_invalid_input)
{
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PROBE, 0);
    for (int n = 0; n < COUNT_OF(orders); n++) {
        const int order = orders[n];
        const SquareMatrix gram =
            make_random_gram(&random, order); // order 43: an eigenvalue of multiplicity 32
        SquareMatrix copies[] = {gram, gram};
        double values[2][MAX_ORDER] = {{0}};
        assert_true(portable_compute_hermitian_eigenvalues(order, copies[0].elements, values[0]) &&
                    compute_hermitian_eigenvalues(order, copies[1].elements, values[1]));
        for (int i = 0; i < order; i++)
            assert_near(values[0][i], values[1][i], 1e-11);
        for (int has_nan = 0; has_nan < 2; has_nan++) {
            copies[0] = copies[1] = gram;
            copies[0].elements[order - 1] = copies[1].elements[order - 1] = has_nan ? NAN : -1e3;
            assert_false(portable_factor_complex(order, copies[0].elements));
            assert_int_equal(
                portable_compute_hermitian_eigenvalues(order, copies[1].elements, values[0]),
                !has_nan);
        }
    }
}
