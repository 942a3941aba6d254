// The baselines' dictionary B, and its products with the combiner. For a uniform linear array B is
// the polar dictionary, with FFT-based products; for any other array it is a dense matrix.
#ifndef DLISTA_MODEL_GRID_H
#define DLISTA_MODEL_GRID_H

#include "dlista/model/combiner.h"
#include "dlista/model/polar.h"

typedef struct {
    const KernelArrayData *kernel_array;
    const Combiner *combiner;
    int atom_count;
    const Location *locations;
    const PolarDictionary *polar; // nullptr unless the array is uniform linear
    // Set by grid_precompute_atoms().
    SplitMatrix combined, uncombined; // Φ·B and B; empty for a polar grid
    const double *atom_energies;      // ‖Φ·b‖², or nullptr if all are 1
} Grid;

// Scratch space for one thread.
typedef struct {
    PolarWork polar;
    SplitMatrix antenna_vectors, measurement_vector; // M×2 and R×1
    double complex *block;
} GridWork;

// Returns a grid owned by `arena`, or nullptr if the atom count exceeds max_atoms or allocation
// fails. `kernel_array` and `combiner` must outlive the grid.
Grid *grid_create(Arena *arena, const AntennaArray *array, GridConfig config,
                  const KernelArrayData *kernel_array, const Combiner *combiner);
// Computes the dense matrices and atom energies, which the product functions require. Returns false
// if out of memory.
bool grid_precompute_atoms(Grid *grid, Arena *arena);
// Returns the size of the dense matrices in bytes.
double grid_estimate_bytes(const Grid *grid);
// Returns the approximate operation count of one matrix-vector product.
double grid_estimate_product_cost(const Grid *grid);
// Allocates one thread's scratch space in `arena`.
GridWork grid_create_work(Arena *arena, const Grid *grid);

// Writes column `index` of B to `b`.
void grid_get_atom(const Grid *grid, int index, SplitVector b);
// Returns ‖Φ·b‖² for atom `index`.
static inline double grid_get_atom_energy(const Grid *grid, int index)
{
    return grid->atom_energies ? grid->atom_energies[index] : 1;
}
// Computes products = (Φ·B)ᴴ·x.
void grid_correlate_atoms(const Grid *grid, const GridWork *work, SplitVector x,
                          double complex *products);
// Adds B·gains to `sum`, which has M rows.
void grid_add_synthesis(const Grid *grid, const GridWork *work, const double complex *gains,
                        SplitVector sum);
// Computes product = C·x, where C = Φ·B·diag(weights)·(Φ·B)ᴴ. A polar grid uses `spectra` from
// polar_compute_spectra().
void grid_apply_covariance(const Grid *grid, const GridWork *work, const double *weights,
                           const double *spectra, const SplitMatrix *x, const SplitMatrix *product);
// Writes the lower triangle of C for a polar grid. Reads `spectra` only with hybrid combining.
void grid_compute_covariance(const Grid *grid, const GridWork *work, const double *weights,
                             const double *spectra, double complex *covariance);

// A dense grid's C, updated incrementally because most weight changes are small. A zero-initialised
// `matrix` corresponds to zero `weights`.
typedef struct {
    double *weights;        // the weights that `matrix` represents
    double complex *matrix; // the lower triangle
} CachedCovariance;

// Updates `cached` for each atom whose w·‖Φ·b‖² has changed by more than `threshold`.
void grid_update_covariance(const Grid *grid, const GridWork *work, const double *weights,
                            double threshold, const CachedCovariance *cached);

// Returns ‖Φ·B‖₂², or NaN if out of memory.
double grid_compute_norm_squared(const Grid *grid);

#endif
