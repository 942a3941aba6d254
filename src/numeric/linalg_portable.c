// Implementation of linalg.h without BLAS. Inner loops traverse columns, so that they vectorize.
#include "dlista/numeric/linalg.h"
#include "dlista/util/arena.h"

#include <float.h>
#include <string.h>

void linalg_use_one_thread(void) {}

// y += scale·x, in real arithmetic because C's complex multiplication checks for infinities.
static void add_scaled_column(int count, double complex scale, const double complex *restrict x,
                              double complex *restrict y)
{
    const double re = creal(scale);
    const double im = cimag(scale);
    const double *from = (const double *)x;
    double *to = (double *)y;
    for (int i = 0; i < 2 * count; i += 2) {
        to[i] += re * from[i] + -im * from[i + 1];
        to[i + 1] += re * from[i + 1] + im * from[i];
    }
}

// y += Σ scale[k]·x_k over four columns, which loads and stores y a quarter as often.
static void add_four_columns(int count, const double complex scale[static 4],
                             const double complex *restrict x, int stride,
                             double complex *restrict y)
{
    double parts[4][3];
    for (int k = 0; k < 4; k++) {
        parts[k][0] = creal(scale[k]);
        parts[k][1] = -cimag(scale[k]);
        parts[k][2] = cimag(scale[k]);
    }
    for (int i = 0; i < count; i++) {
        double *to = (double *)(y + i);
        double re = to[0];
        double im = to[1];
        for (int k = 0; k < 4; k++) {
            const double *from = (const double *)(x + get_matrix_offset(i, k, stride));
            re += parts[k][0] * from[0] + parts[k][1] * from[1];
            im += parts[k][0] * from[1] + parts[k][2] * from[0];
        }
        to[0] = re;
        to[1] = im;
    }
}

// y += scale·a·bᴴ, for a row b of `column_count` elements. a and b have the same stride.
static void add_row_product(int row_count, int column_count, double scale, const double complex *a,
                            const double complex *b, int stride, double complex *y)
{
    int k = 0;
    for (; k + 4 <= column_count; k += 4) {
        double complex scales[4];
        for (int i = 0; i < 4; i++)
            scales[i] = scale * conj(b[get_matrix_offset(0, k + i, stride)]);
        add_four_columns(row_count, scales, a + get_matrix_offset(0, k, stride), stride, y);
    }
    for (; k < column_count; k++)
        add_scaled_column(row_count, scale * conj(b[get_matrix_offset(0, k, stride)]),
                          a + get_matrix_offset(0, k, stride), y);
}

static double complex compute_conjugate_dot(int count, const double complex *a,
                                            const double complex *b) // aᴴb
{
    double re = 0;
    double im = 0;
    for (int i = 0; i < count; i++) {
        re += creal(a[i]) * creal(b[i]) + cimag(a[i]) * cimag(b[i]);
        im += creal(a[i]) * cimag(b[i]) - cimag(a[i]) * creal(b[i]);
    }
    return re + im * I;
}

void matrix_multiply(int row_count, int column_count, int inner_count, const double complex *a,
                     const double complex *b, TransposeOp b_operation, double complex *c)
{
    memset(c, 0, get_matrix_offset(0, column_count, row_count) * sizeof *c);
    for (int j = 0; j < column_count; j++)
        for (int k = 0; k < inner_count; k++)
            add_scaled_column(
                row_count,
                b_operation == OP_NONE ? b[get_matrix_offset(k, j, inner_count)]
                                       : conj(b[get_matrix_offset(j, k, column_count)]),
                a + get_matrix_offset(0, k, row_count), c + get_matrix_offset(0, j, row_count));
}

void matrix_multiply_vector(int row_count, int column_count, const double complex *a,
                            TransposeOp operation, const double complex *x, double complex *y)
{
    if (operation == OP_NONE)
        matrix_multiply(row_count, 1, column_count, a, x, OP_NONE, y);
    for (int j = 0; operation == OP_ADJOINT && j < column_count; j++)
        y[j] = compute_conjugate_dot(row_count, a + get_matrix_offset(0, j, row_count), x);
}

void add_outer_product(int row_count, int column_count, double scale, const double complex *a,
                       double complex *sum)
{
    for (int j = 0; j < row_count; j++)
        add_row_product(row_count - j, column_count, scale, a + j, a + j, row_count,
                        sum + get_matrix_offset(j, j, row_count));
}

double compute_dot_product(int count, const double *a, const double *b)
{
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

bool cholesky_factor_partial(int order, int eliminated_count, double complex *a)
{
    for (int j = 0; j < order; j++) {
        double complex *column = a + get_matrix_offset(j, j, order);
        add_row_product(order - j, min_int(j, eliminated_count), -1, a + j, a + j, order, column);
        if (j >= eliminated_count)
            continue;
        const double pivot = sqrt(creal(column[0]));
        if (!(pivot > 0 && isfinite(pivot)))
            return false;
        column[0] = pivot;
        for (int i = 1; i < order - j; i++)
            column[i] *= 1 / pivot;
    }
    return true;
}

bool cholesky_factor_complex(int order, double complex *a)
{
    return cholesky_factor_partial(order, order, a);
}

void cholesky_solve_complex(int order, const double complex *factor, double complex *x)
{
    for (int j = 0; j < order; j++) {
        x[j] /= creal(factor[get_matrix_offset(j, j, order)]);
        add_scaled_column(order - j - 1, -x[j], factor + get_matrix_offset(j + 1, j, order),
                          x + j + 1);
    }
    for (int j = order - 1; j >= 0; j--)
        x[j] = (x[j] - compute_conjugate_dot(
                           order - j - 1, factor + get_matrix_offset(j + 1, j, order), x + j + 1)) /
               creal(factor[get_matrix_offset(j, j, order)]);
}

static void add_scaled_real(int count, double scale, const double *restrict x, double *restrict y)
{
    for (int i = 0; i < count; i++)
        y[i] += scale * x[i];
}

bool cholesky_factor_real(int order, double *a)
{
    for (int j = 0; j < order; j++) {
        double *column = a + get_matrix_offset(j, j, order);
        for (int k = 0; k < j; k++)
            add_scaled_real(order - j, -a[get_matrix_offset(j, k, order)],
                            a + get_matrix_offset(j, k, order), column);
        const double pivot = sqrt(column[0]);
        if (!(pivot > 0 && isfinite(pivot)))
            return false;
        for (int i = 0; i < order - j; i++)
            column[i] /= pivot;
    }
    return true;
}

// Replaces x with L⁻¹x, starting at index `first`.
static void solve_lower_triangular(int order, int first, const double *factor, double *x)
{
    for (int j = first; j < order; j++) {
        x[j] /= factor[get_matrix_offset(j, j, order)];
        add_scaled_real(order - j - 1, -x[j], factor + get_matrix_offset(j + 1, j, order),
                        x + j + 1);
    }
}

void cholesky_solve_real(int order, const double *factor, double *x)
{
    solve_lower_triangular(order, 0, factor, x);
    for (int j = order - 1; j >= 0; j--)
        x[j] = (x[j] - compute_dot_product(
                           order - j - 1, factor + get_matrix_offset(j + 1, j, order), x + j + 1)) /
               factor[get_matrix_offset(j, j, order)];
}

// Computes W = L⁻¹ and then WᵀW. Both steps run in place, since a column depends only on later
// columns.
void cholesky_invert_real(int order, double *factor)
{
    for (int j = 0; j < order; j++) {
        double *column = factor + get_matrix_offset(0, j, order);
        column[j] = 1 / column[j];
        for (int i = j + 1; i < order; i++)
            column[i] *= -column[j];
        solve_lower_triangular(order, j + 1, factor, column);
    }
    for (int j = 0; j < order; j++)
        for (int i = j; i < order; i++)
            factor[get_matrix_offset(i, j, order)] =
                compute_dot_product(order - i, factor + get_matrix_offset(i, i, order),
                                    factor + get_matrix_offset(i, j, order));
}

// One implicit QR step with the Wilkinson shift on rows first … last, by bulge chasing.
static void apply_qr_step(int first, int last, double *d, double *e)
{
    const double half = (d[last - 1] - d[last]) / 2;
    const double shift =
        d[last] - e[last - 1] * (e[last - 1] / (half + copysign(hypot(half, e[last - 1]), half)));
    double x = d[first] - shift;
    double bulge = e[first];
    for (int k = first; k < last; k++) {
        const double length = hypot(x, bulge);
        const double c = length > 0 ? x / length : 1;
        const double s = length > 0 ? bulge / length : 0;
        const double rotation_term = s * (d[k + 1] - d[k]) + 2 * c * e[k];
        if (k > first)
            e[k - 1] = length;
        d[k] += s * rotation_term;
        d[k + 1] -= s * rotation_term;
        x = e[k] = c * rotation_term - e[k];
        if (k + 1 < last) {
            bulge = s * e[k + 1];
            e[k + 1] *= c;
        }
    }
}

bool compute_tridiagonal_eigenvalues(int order, double *diagonal, double *off_diagonal)
{
    for (int i = 0; i < order; i++)
        if (!isfinite(diagonal[i]) || (i > 0 && !isfinite(off_diagonal[i - 1])))
            return false;
    for (int last = order - 1, sweep_count = 0; last > 0; sweep_count++) {
        int first = last;
        while (first > 0 && fabs(off_diagonal[first - 1]) >
                                DBL_EPSILON * (fabs(diagonal[first - 1]) + fabs(diagonal[first])))
            first--;
        if (sweep_count > 30 * order)
            return false;
        if (first == last)
            last--;
        else
            apply_qr_step(first, last, diagonal, off_diagonal);
    }
    for (int i = 1; i < order; i++)
        for (int j = i; j > 0 && diagonal[j] < diagonal[j - 1]; j--) {
            const double smaller = diagonal[j];
            diagonal[j] = diagonal[j - 1];
            diagonal[j - 1] = smaller;
        }
    return true;
}

// Applies the Householder reflection I − vvᴴ, which maps x to its first axis, to both sides of
// `submatrix`, whose column stride is `stride`. Replaces x with v, and returns the original ‖x‖.
static double apply_householder_reflection(int count, double complex *x, double complex *submatrix,
                                           int stride, double complex *w)
{
    const double length = sqrt(compute_norm_squared((size_t)count, x));
    if (count < 2 || length == 0)
        return length;
    const double first_magnitude = cabs(x[0]);
    x[0] += first_magnitude > 0 ? x[0] * (length / first_magnitude) : length;
    for (int i = 0; i < count; i++)
        x[i] /= sqrt(length * (length + first_magnitude));
    for (int j = 0; j < count; j++)
        w[j] = compute_conjugate_dot(count, submatrix + get_matrix_offset(0, j, stride), x);
    add_scaled_column(count, -compute_conjugate_dot(count, x, w) / 2, x, w);
    for (int j = 0; j < count; j++) {
        add_scaled_column(count, -conj(w[j]), x, submatrix + get_matrix_offset(0, j, stride));
        add_scaled_column(count, -conj(x[j]), w, submatrix + get_matrix_offset(0, j, stride));
    }
    return length;
}

bool compute_hermitian_eigenvalues(int order, double complex *a, double *eigenvalues)
{
    Arena arena = {0};
    double complex *work = ARENA_NEW(&arena, double complex, order);
    double *off_diagonal = ARENA_NEW(&arena, double, order);
    for (int j = 0; j < order; j++)
        for (int i = j + 1; i < order; i++)
            a[get_matrix_offset(j, i, order)] = conj(a[get_matrix_offset(i, j, order)]);
    for (int j = 0; !arena.failed && j < order; j++) {
        eigenvalues[j] = creal(a[get_matrix_offset(j, j, order)]);
        if (j + 1 < order)
            off_diagonal[j] = apply_householder_reflection(
                order - j - 1, a + get_matrix_offset(j + 1, j, order),
                a + get_matrix_offset(j + 1, j + 1, order), order, work);
    }
    const bool converged =
        !arena.failed && compute_tridiagonal_eigenvalues(order, eigenvalues, off_diagonal);
    arena_free(arena);
    return converged;
}
