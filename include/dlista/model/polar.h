// The polar-domain dictionary B of Cui and Dai: by default 4M angles, each with rings of range. A
// ring is one chirp times an oversampled DFT, so B is never stored: its products are FFTs, or
// chirp-z transforms at other sizes and spacings.
#ifndef DLISTA_MODEL_POLAR_H
#define DLISTA_MODEL_POLAR_H

#include "dlista/model/antenna_array.h"

// The grid's resolution.
typedef struct {
    int angle_count; // number of angles along the array's x axis; 0 for the default
    double beta;     // the ring spacing in 1/r is proportional to beta²
} GridConfig;

#define DEFAULT_GRID_BETA 0.7

typedef struct {
    int first, count; // index range of the angles that have an atom in this ring
    int offset;       // index of the ring's first atom
} Ring;

typedef struct {
    const Kernels *kernels;
    int antenna_count, angle_count, ring_count, atom_count;
    const Ring *rings;
    const Location *locations; // atom locations ordered by ring, far-field ring first
    // Precomputed data for the transforms.
    double omega;
    SplitMatrix chirps, factors; // each ring's chirp, and chirp ∘ antenna_factor
    SplitMatrix antenna_factor;
    const double complex *angle_factor, *lag_factor;
    const int *slots; // each angle's index in the transform's output
    Fft angle_fft, lag_fft;
    SplitMatrix filter; // spectrum of the chirp-z filter; empty for a direct FFT
} PolarDictionary;

// Scratch space for one thread.
typedef struct {
    SplitMatrix samples, spectrum, lags, sum;
} PolarWork;

// Returns an upper bound on the atom count, without allocating.
double polar_get_max_atom_count(const AntennaArray *array, GridConfig config);
// Returns the dictionary of a uniform linear array, owned by `arena`; nullptr if out of memory.
const PolarDictionary *polar_create(Arena *arena, const AntennaArray *array, GridConfig config,
                                    const Kernels *kernels);
// Allocates one thread's scratch space in `arena`.
PolarWork polar_create_work(Arena *arena, const PolarDictionary *polar);

// Writes column `index` of B to `b`.
void polar_get_atom(const PolarDictionary *polar, int index, SplitVector b);
// Computes products = Bᴴ·x.
void polar_correlate_atoms(const PolarDictionary *polar, const PolarWork *work, SplitVector x,
                           double complex *products);
// Adds B·gains to `sum`.
void polar_add_synthesis(const PolarDictionary *polar, const PolarWork *work,
                         const double complex *gains, SplitVector sum);

// Writes the lower triangle of C = B·diag(weights)·Bᴴ, a sum over the rings of Toeplitz matrices
// scaled by their chirps.
void polar_compute_covariance(const PolarDictionary *polar, const PolarWork *work,
                              const double *weights, double complex *covariance);
// Writes the spectra of the rings' Toeplitz matrices: ring_count × lag_fft.length elements.
void polar_compute_spectra(const PolarDictionary *polar, const PolarWork *work,
                           const double *weights, double *spectra);
// Adds C·x to `sum`, given `spectra` from polar_compute_spectra().
void polar_add_covariance(const PolarDictionary *polar, const PolarWork *work,
                          const double *spectra, SplitVector x, SplitVector sum);

#endif
