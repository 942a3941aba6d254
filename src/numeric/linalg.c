// Implementation of linalg.h with CBLAS and LAPACKE.
#include "dlista/numeric/linalg.h"

#include <cblas.h>
#include <dlfcn.h>
#include <lapacke.h>
#include <pthread.h>

// Any CBLAS is supported. OpenBLAS has serial, pthreads and OpenMP builds, and the loaded build is
// known only at run time. This process-wide state is written once, before any thread starts.
static struct {
    bool is_serial;                  // the serial build's buffers are not thread-safe
    void (*set_openmp_threads)(int); // the OpenMP build's thread count is thread-local
    pthread_mutex_t mutex;
} blas_state = {.mutex = PTHREAD_MUTEX_INITIALIZER};

void linalg_use_one_thread(void)
{
    enum { SERIAL, THREADS, OPENMP }; // return values of openblas_get_parallel()
    void *process = dlopen(nullptr, RTLD_LAZY);
    void (*set_threads)(int) = nullptr;
    int (*get_build)(void) = nullptr;
    int (*shut_down)(void) = nullptr;
    if (!process)
        return;
    *(void **)&set_threads = dlsym(process, "openblas_set_num_threads");
    *(void **)&get_build = dlsym(process, "openblas_get_parallel");
    if (!set_threads || !get_build)
        return;
    set_threads(1);
    blas_state.is_serial = get_build() == SERIAL;
    if (get_build() == OPENMP)
        *(void **)&blas_state.set_openmp_threads = dlsym(process, "omp_set_num_threads");
    if (get_build() == THREADS)
        *(void **)&shut_down = dlsym(process, "blas_thread_shutdown_");
    if (shut_down) // the threads that OpenBLAS started at load time would busy-wait for 0.1 s
        shut_down();
}

static void begin_blas_call(void)
{
    if (blas_state.is_serial)
        pthread_mutex_lock(&blas_state.mutex);
    if (blas_state.set_openmp_threads)
        blas_state.set_openmp_threads(1);
}

static void end_blas_call(void)
{
    if (blas_state.is_serial)
        pthread_mutex_unlock(&blas_state.mutex);
}

// Wraps every BLAS or LAPACK call that may allocate a buffer or start threads.
#define CALL_BLAS(call) (begin_blas_call(), (call), end_blas_call())

void matrix_multiply(int row_count, int column_count, int inner_count, const double complex *a,
                     const double complex *b, TransposeOp b_operation, double complex *c)
{
    const double complex one = 1;
    const double complex zero = 0;
    CALL_BLAS(cblas_zgemm(
        CblasColMajor, CblasNoTrans, b_operation == OP_NONE ? CblasNoTrans : CblasConjTrans,
        row_count, column_count, inner_count, &one, a, row_count, b,
        b_operation == OP_NONE ? inner_count : column_count, &zero, c, row_count));
}

void matrix_multiply_vector(int row_count, int column_count, const double complex *a,
                            TransposeOp operation, const double complex *x, double complex *y)
{
    const double complex one = 1;
    const double complex zero = 0;
    CALL_BLAS(cblas_zgemv(CblasColMajor, operation == OP_NONE ? CblasNoTrans : CblasConjTrans,
                          row_count, column_count, &one, a, row_count, x, 1, &zero, y, 1));
}

void add_outer_product(int row_count, int column_count, double scale, const double complex *a,
                       double complex *sum)
{
    CALL_BLAS(cblas_zherk(CblasColMajor, CblasLower, CblasNoTrans, row_count, column_count, scale,
                          a, row_count, 1, sum, row_count));
}

double compute_dot_product(int count, const double *a, const double *b)
{
    double sum = 0;
    CALL_BLAS(sum = cblas_ddot(count, a, 1, b, 1));
    return sum;
}

// LAPACK may report success on NaN input, even with finite eigenvalues, so that input is checked.
// OpenBLAS's Cholesky fails only on a pivot ≤ 0, but a non-finite element always propagates to its
// row's pivot, so the pivots are checked.
static bool are_elements_finite(int count, const double *first, int stride)
{
    for (int i = 0; i < count; i++)
        if (!isfinite(first[get_matrix_offset(0, i, stride)]))
            return false;
    return true;
}

bool cholesky_factor_complex(int order, double complex *a)
{
    lapack_int status = 0;
    CALL_BLAS(status = LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', order, a, order));
    return status == 0 && are_elements_finite(order, (const double *)a, 2 * (order + 1));
}

void cholesky_solve_complex(int order, const double complex *factor, double complex *x)
{
    CALL_BLAS(cblas_ztrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, order, factor,
                          order, x, 1));
    CALL_BLAS(cblas_ztrsv(CblasColMajor, CblasLower, CblasConjTrans, CblasNonUnit, order, factor,
                          order, x, 1));
}

bool cholesky_factor_partial(int order, int eliminated_count, double complex *a)
{
    const double complex one = 1;
    const int trailing_count = order - eliminated_count;
    lapack_int status = 0;
    CALL_BLAS(status = LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', eliminated_count, a, order));
    if (status != 0 || !are_elements_finite(eliminated_count, (const double *)a, 2 * (order + 1)))
        return false;
    CALL_BLAS(cblas_ztrsm(CblasColMajor, CblasRight, CblasLower, CblasConjTrans, CblasNonUnit,
                          trailing_count, eliminated_count, &one, a, order, a + eliminated_count,
                          order));
    CALL_BLAS(cblas_zherk(CblasColMajor, CblasLower, CblasNoTrans, trailing_count, eliminated_count,
                          -1, a + eliminated_count, order, 1,
                          a + get_matrix_offset(eliminated_count, eliminated_count, order), order));
    return true;
}

bool cholesky_factor_real(int order, double *a)
{
    lapack_int status = 0;
    CALL_BLAS(status = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', order, a, order));
    return status == 0 && are_elements_finite(order, a, order + 1);
}

void cholesky_solve_real(int order, const double *factor, double *x)
{
    CALL_BLAS(cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, order, factor,
                          order, x, 1));
    CALL_BLAS(cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, order, factor, order,
                          x, 1));
}

void cholesky_invert_real(int order, double *factor)
{
    CALL_BLAS(LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', order, factor, order));
}

bool compute_hermitian_eigenvalues(int order, double complex *a, double *eigenvalues)
{
    for (int j = 0; j < order; j++)
        if (!are_elements_finite(2 * (order - j),
                                 (const double *)(a + get_matrix_offset(j, j, order)), 1))
            return false;
    Arena arena = {0};
    double complex *work = ARENA_NEW(&arena, double complex, 2 * order);
    double *real_work = ARENA_NEW(&arena, double, 3 * order);
    lapack_int status = 1;
    if (!arena.failed)
        CALL_BLAS(status = LAPACKE_zheev_work(LAPACK_COL_MAJOR, 'N', 'L', order, a, order,
                                              eigenvalues, work, 2 * order, real_work));
    arena_free(arena);
    return status == 0;
}

bool compute_tridiagonal_eigenvalues(int order, double *diagonal, double *off_diagonal)
{
    if (!are_elements_finite(order, diagonal, 1) ||
        !are_elements_finite(order - 1, off_diagonal, 1))
        return false;
    lapack_int status = 0;
    CALL_BLAS(status = LAPACKE_dsterf_work(order, diagonal, off_diagonal));
    return status == 0;
}
