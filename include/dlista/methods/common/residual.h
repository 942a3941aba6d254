// The data term of F. It depends only on Φ·Ĥ − Z, because y − Z·P is orthogonal to the pilots.
#ifndef DLISTA_METHODS_COMMON_RESIDUAL_H
#define DLISTA_METHODS_COMMON_RESIDUAL_H

#include "dlista/model/observation.h"

// R = Φ·Ĥ·P − y. Without a combiner, `combined` aliases `estimate`, and `combined_gradient` aliases
// `gradient`.
typedef struct {
    SplitMatrix estimate, combined;          // Ĥ = A·G, which the caller writes, and Φ·Ĥ
    SplitMatrix error;                       // Φ·Ĥ − Z
    SplitMatrix combined_gradient, gradient; // R·Pᴴ, and Φᴴ·R·Pᴴ, the data term's gradient in Ĥ
    double data_term;                        // ½‖R‖²
} Residual;

// Returns the residual of Ĥ = 0, allocated in `arena`.
Residual residual_create(Arena *arena, const Observation *data);
// Recomputes all other fields from `estimate`.
void residual_update_from_estimate(Residual *residual, const Observation *data);

// Returns ‖Φ·(Ĥ_a − Ĥ_b)·P‖².
double residual_compute_distance(const Residual *a, const Residual *b);

// The residuals before and after a half-step.
typedef struct {
    Residual before, after;
} ResidualPair;

// Swaps `before` and `after`, to begin the next half-step.
void residual_swap_pair(ResidualPair *residuals);

#endif
