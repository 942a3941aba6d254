// Tests of linalg.h on non-finite input.
#include "../test_support.h"

#include "dlista/numeric/linalg.h"

// OpenBLAS selects different algorithms depending on the matrix order.
TEST(test_linalg_rejects_non_finite_input)
{
    constexpr int MAX_ORDER = 150;
    static const int orders[] = {1, 2, 5, 40, MAX_ORDER};
    static const double perturbations[] = {0, NAN, INFINITY};
    static double real[MAX_ORDER * MAX_ORDER];
    static double complex complex_matrices[2][MAX_ORDER * MAX_ORDER];
    for (int trial = 0; trial < 9 * COUNT_OF(orders); trial++) {
        const int order = orders[trial / 9];
        const double perturbation = perturbations[trial % 3];
        const size_t offsets[] = {0, get_matrix_offset(order - 1, 0, order),
                                  get_matrix_offset(order - 1, order - 1, order)};
        const size_t perturbed_offset = offsets[trial / 3 % 3];
        double diagonal[MAX_ORDER];
        double off_diagonal[MAX_ORDER];
        for (int i = 0; i < order * order; i++) {
            real[i] =
                (i % (order + 1) ? 0.5 : 2) + ((size_t)i == perturbed_offset ? perturbation : 0);
            complex_matrices[0][i] = complex_matrices[1][i] = real[i];
        }
        for (int i = 0; i < order; i++) {
            diagonal[i] = 2 + (i == order / 2 ? perturbation : 0);
            off_diagonal[i] = 0.5;
        }
        assert_int_equal(cholesky_factor_real(order, real), perturbation == 0);
        assert_int_equal(cholesky_factor_complex(order, complex_matrices[0]), perturbation == 0);
        assert_int_equal(compute_tridiagonal_eigenvalues(order, diagonal, off_diagonal),
                         perturbation == 0);
        assert_int_equal(compute_hermitian_eigenvalues(order, complex_matrices[1], diagonal),
                         perturbation == 0);
    }
}
