// The combining matrix Φ, from M antennas to R measurements (RF chains). With an RF chain for every
// antenna, Φ is the identity and is neither stored nor applied.
#ifndef DLISTA_MODEL_COMBINER_H
#define DLISTA_MODEL_COMBINER_H

#include "dlista/numeric/kernels.h"
#include "dlista/numeric/random.h"

// A zero-initialised config selects the identity.
typedef struct {
    int measurement_count;
    const double complex *w; // Φᴴ, M×R; nullptr to draw phases from the seed
    uint64_t seed;
} CombinerConfig;

typedef struct {
    const Kernels *kernels;
    int antenna_count, measurement_count;
    bool present;                  // false for the identity, which has no matrices
    SplitMatrix w, phi;            // Φᴴ and Φ
    const double *antenna_weights; // the diagonal of ΦᴴΦ
    double mean_antenna_weight;    // mean of `antenna_weights`; 1 for the identity
    double crosstalk;  // ‖ΦᴴΦ/mean_antenna_weight − I‖²/M: 0 for unitary Φ, ≈ M/R for random Φ
    double noise_gain; // trace((ΦΦᴴ)⁻¹), which is M for the identity
    // Cholesky factor of ΦΦᴴ; nullptr if the rows of Φ are linearly dependent.
    const double complex *factor;
} Combiner;

// Returns the combiner for `config`. `arena` owns its matrices; check arena->failed.
Combiner combiner_create(Arena *arena, const CombinerConfig *config, int antenna_count,
                         const Kernels *kernels);
// Returns whether `config` produces exactly the matrix of `combiner`.
bool combiner_matches_config(const Combiner *combiner, const CombinerConfig *config);

// Returns storage for Φ·x from `arena`. For the identity it returns an alias of `x`.
SplitMatrix combiner_alloc_output(Arena *arena, const Combiner *combiner, const SplitMatrix *x);
// Computes combined = Φ·x. A no-op for the identity, where `combined` must alias `x`.
void combiner_apply_forward(const Combiner *combiner, const SplitMatrix *x,
                            const SplitMatrix *combined);
// Computes x = Φᴴ·combined. A no-op for the identity, where `combined` must alias `x`.
void combiner_apply_adjoint(const Combiner *combiner, const SplitMatrix *combined,
                            const SplitMatrix *x);
// Adds scale·Φ⁺·combined, the minimum-norm solution, to `x`. `scratch` has R elements.
void combiner_add_pseudoinverse(const Combiner *combiner, double scale, SplitVector combined,
                                SplitVector x, double complex *scratch);

#endif
