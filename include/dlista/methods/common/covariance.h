// Solves (C + ridge·I)·x = b for one user's C = Φ·B·diag(w)·(Φ·B)ᴴ. Uses conjugate gradients for
// many measurements, and a Cholesky factorisation for few measurements or many subcarriers.
#ifndef DLISTA_METHODS_COMMON_COVARIANCE_H
#define DLISTA_METHODS_COMMON_COVARIANCE_H

#include "dlista/methods/common/deflation.h"
#include "dlista/methods/method.h"

typedef struct {
    const Grid *grid;
    const double *weights;
    double noise;
    bool iterative;          // use conjugate gradients; cleared after a fallback to Cholesky
    bool is_up_to_date;      // `spectra` and `deflation` match `weights`
    double *spectra;         // weight spectra, for a polar grid
    CachedCovariance cached; // covariance matrix, for a dense grid
    Deflation deflation;
} Covariance;

// Scratch space for one thread, with the factors from the last covariance_prepare_solver().
typedef struct {
    GridWork grid;
    DeflationWork deflation;
    SplitMatrix vectors;
    double complex *factor, *vector; // `factor` is R×R, or nullptr if R > MAX_FACTOR_ORDER
    double ridge;
    bool factored; // solves use `factor` instead of conjugate gradients
} CovarianceWork;

// Allocates a covariance in `arena`. The caller owns `weights`, and must clear `is_up_to_date`
// after modifying `weights`.
Covariance covariance_create(Arena *arena, const Grid *grid, int subcarrier_count,
                             const double *weights, double noise);
// Allocates one thread's scratch space in `arena`.
CovarianceWork covariance_create_work(Arena *arena, const Grid *grid);
// Returns the cost of one iteration: for each user, one preparation and three solves per
// subcarrier.
CostEstimate covariance_estimate_cost(const Grid *grid, const Observation *data, int thread_count);

// Factorises the preconditioner or C + ridge·I. Returns false if the matrix is numerically
// singular.
bool covariance_prepare_solver(Covariance *covariance, CovarianceWork *work, double ridge);
// Overwrites the right-hand sides `x` with the solutions. Returns false if the matrix is
// numerically singular.
bool covariance_solve_system(const Covariance *covariance, CovarianceWork *work,
                             const SplitMatrix *x);

#endif
