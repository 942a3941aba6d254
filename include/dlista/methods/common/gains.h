// The gains G of a proximal gradient method, for any dictionary.
#ifndef DLISTA_METHODS_COMMON_GAINS_H
#define DLISTA_METHODS_COMMON_GAINS_H

#include "dlista/methods/method.h"
#include "dlista/numeric/split_matrix.h"

typedef struct {
    int atom, column;
    double complex value;
} Gain;

// A threshold rule that replaces the soft threshold.
typedef struct {
    const Expression *expression; // nullptr selects the soft threshold
    const Observation *data;
    double *previous_magnitudes;           // g, with one column for each user
    double *proposed_magnitudes, *factors; // b and |G|/b, for one user
    int iteration;                         // t
    bool has_failed;                       // the rule gave NaN from finite inputs
} ThresholdRule;

// Each matrix is atom_count × (K·S). The threshold applies jointly to a user's subcarriers, so |g|
// is a vector norm.
typedef struct {
    int atom_count, user_count, subcarrier_count, column_count;
    double complex *current;  // G
    double complex *previous; // G before this iteration
    double complex *base;     // the point at which ∇ is evaluated: `previous`, extrapolated
    double complex *gradient; // ∇, which the dictionary writes
    double *unthresholded_energies, *energies; // |B|² and |G|², with one column for each user
    int *active, active_count;                 // indices of the nonzero rows of G
    Gain *nonzero;                             // the nonzero entries of G, row by row
    int *row_offsets;      // each active atom's first index in `nonzero`, then the end index
    double sum;            // Σ|G|
    double energy, change; // ‖G‖² and ‖G − base‖²
    ThresholdRule rule;
} Gains;

// Allocates zero gains for `atom_count` atoms in `arena`.
Gains gains_create(Arena *arena, int atom_count, const Observation *data);

// Replaces the soft threshold with the rule of `problem`, if it has one. `arena` owns the storage.
void gains_set_threshold_rule(Gains *gains, Arena *arena, const Problem *problem);
// Returns the penalty α·Σ|G|, or 0 with a threshold rule, which does not minimise that term.
static inline double gains_get_penalty(const Gains *gains, double alpha)
{
    return gains->rule.expression ? 0 : alpha * gains->sum;
}

// Sets G to `values`, or to zero for nullptr, and updates the derived fields.
void gains_set_values(Gains *gains, const double complex *values);

// Sets base = G + momentum·(G − G_previous). With momentum, also sets G = base until
// gains_apply_prox(), so that the dictionary can be applied to `base`.
void gains_begin_iteration(Gains *gains, double momentum);
// Computes B = base − μ·∇ and G = S_αμ(B), or the result of the threshold rule.
void gains_apply_prox(Gains *gains, double mu, double alpha);

// State of Nesterov's coefficient c/(c + 3), where c counts the iterations since F last increased.
// A zero-initialised struct is the initial state.
typedef struct {
    int descent_count;
    double objective;
    bool has_started;
} Momentum;
static inline double momentum_get_coefficient(const Momentum *momentum)
{
    return momentum->descent_count / (momentum->descent_count + 3.0);
}
// Returns the coefficient β that `hyperparameters` select.
static inline double momentum_select_coefficient(const Momentum *momentum,
                                                 const Hyperparameters *hyperparameters)
{
    return hyperparameters->beta == 0 && hyperparameters->momentum
               ? momentum_get_coefficient(momentum)
               : hyperparameters->beta;
}
// Records an iteration's `objective`, and resets the momentum if the objective increased.
void momentum_record_objective(Momentum *momentum, double objective);

static inline double complex gains_get_value(const Gains *gains, int atom, int column)
{
    return gains->current[get_matrix_offset(atom, column, gains->atom_count)];
}

static inline double gains_get_energy(const Gains *gains, int atom, int user) // |g|²
{
    return gains->energies[get_matrix_offset(atom, user, gains->atom_count)];
}

// Returns the factor f with S_γ(b) = max(|b| − γ, 0)·b/|b| = f·b, for energy = |b|² and threshold =
// γ.
static inline double compute_soft_threshold_factor(double energy, double threshold)
{
    return energy > threshold * threshold ? 1 - threshold / sqrt(energy) : 0;
}

#endif
