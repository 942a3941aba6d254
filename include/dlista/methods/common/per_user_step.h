// The two half-steps of DL-ISTA+ for one user's atoms. Both select their step size automatically.
#ifndef DLISTA_METHODS_COMMON_PER_USER_STEP_H
#define DLISTA_METHODS_COMMON_PER_USER_STEP_H

#include "dlista/methods/common/per_user_dictionary.h"

typedef struct {
    const Observation *data;
    UserAtoms *atoms;
    double atom_energy;  // n_k = (P·Pᴴ)_kk·trace(ΦᴴΦ)/M
    double gram_row_sum; // c_k = Σ_j |(P·Pᴴ)_kj|
    double mu;
} PerUserStepState;

typedef struct {
    SplitMatrix change, combined; // Δh of one user, and Φ·Δh
    SplitMatrix vectors;
    double complex *gain_changes; // one user's gains minus the extrapolated gains
    CoordinateVector *steps;
    double *mean_phases;
} StepScratch;

// Returns the initial state of `user`. `data` and `atoms` must outlive it.
PerUserStepState user_step_create_state(const Observation *data, UserAtoms *atoms, int user);
// Allocates scratch space in `arena`.
StepScratch user_step_create_scratch(Arena *arena, const Observation *data);

// One user's contribution to StepDiagnostics.
typedef struct {
    double energy, change; // ‖G‖² and ‖G − extrapolated‖²
    double overshoot;
    double penalty;
} GainStepStats;

typedef struct {
    double delta, predicted_change;
    double direction, depth; // squared displacements, weighted by |g|²
} PerUserMoveStats;

// Takes the gain step, and adds the change in the channel to `estimate`. `gradient` is the user's
// ∇, with M rows.
GainStepStats user_step_update_gains(PerUserStepState *state, const StepScratch *scratch,
                                     const SplitMatrix *gradient, double alpha,
                                     const SplitMatrix *estimate);
// Takes the location step. `gradient` is the user's ∇, with M rows.
PerUserMoveStats user_step_update_locations(const PerUserStepState *state,
                                            const StepScratch *scratch,
                                            const SplitMatrix *gradient);

// Returns Σ α·ε·ln(1 + |g|/ε), with ε = α/n_k.
double user_step_compute_penalty(const PerUserStepState *state, double alpha);

#endif
