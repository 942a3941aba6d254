// A dictionary A with adjustable atom locations.
#ifndef DLISTA_METHODS_COMMON_ATOMS_H
#define DLISTA_METHODS_COMMON_ATOMS_H

#include "dlista/methods/common/proximal.h"
#include "dlista/methods/method.h"
#include "dlista/numeric/axpy_accumulator.h"

// An atom-update rule that replaces δ·newton. Each array has MAX_COORDINATES elements for each
// atom.
typedef struct {
    const Expression *expression;   // nullptr selects the damped Gauss-Newton step
    double *phase_rates;            // RMS radians per unit of a coordinate, by atom index
    double *newton_steps, *updates; // in radians, in the order of the active atoms
    double delta;                   // the step size at which an update applies in full; positive
} AtomUpdateRule;

typedef struct {
    Dictionary dictionary;
    const Observation *data;
    SplitMatrix columns;                      // A
    Location *locations, *previous_locations; // atom locations after and before the location step
    AtomGradient *gradients; // derivatives of F at previous_locations; 0 if inactive
    AtomUpdateRule rule;
    // Scratch buffers.
    SplitMatrix weighted_residual;
    AxpyAccumulator *sums; // one accumulator for each column of G
    ScaledVector *terms;   // one term for each column of G
} AdaptiveDictionary;

// Allocates `count` atoms in `arena`, at the geometry's initial locations.
AdaptiveDictionary atoms_create(Arena *arena, const Observation *data, int count);

// Replaces the Gauss-Newton step with the rule of `problem`, if it has one. `arena` owns the
// storage.
void atoms_set_update_rule(AdaptiveDictionary *atoms, Arena *arena, const Problem *problem);
// Evaluates the rule, after atoms_compute_gradients(). Returns false if the rule gave NaN from
// finite inputs.
bool atoms_evaluate_update_rule(AdaptiveDictionary *atoms, const Gains *gains, double delta);

// Copies `locations` to `previous_locations`, and computes the derivatives of F at those locations.
void atoms_compute_gradients(const AdaptiveDictionary *atoms, const Gains *gains,
                             const Residual *residual);
// Returns the step −δ·slope/curvature along coordinate `c`, or 0 if the curvature is not positive.
static inline double atom_compute_step(const AtomGradient *f, Coordinate c, double delta)
{
    return f->curvature.components[c] > 0
               ? -delta * f->slope.components[c] / f->curvature.components[c]
               : 0;
}

// Moves the active atoms from `previous_locations`, so a line search may repeat the call, and
// updates `residual`. With a rule, its updates are scaled by delta/rule.delta.
void atoms_update_locations(const AdaptiveDictionary *atoms, const Gains *gains, double delta,
                            Residual *residual);

// Returns a view that references the storage of the arguments.
SolverView atoms_get_view(const AdaptiveDictionary *atoms, const Gains *gains,
                          const Residual *residual);
// Implements Method.estimate_cost for a method that uses an AdaptiveDictionary.
CostEstimate atoms_estimate_cost(const Problem *problem);

#endif
