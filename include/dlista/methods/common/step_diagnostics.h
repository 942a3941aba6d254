// Computes StepDiagnostics for DL-ISTA's half-steps, as input to the line search and the objective.
#ifndef DLISTA_METHODS_COMMON_STEP_DIAGNOSTICS_H
#define DLISTA_METHODS_COMMON_STEP_DIAGNOSTICS_H

#include "dlista/methods/common/atoms.h"

// Records a gain step in `diagnostics`. `objective` is F before the step, at the current α.
void step_diagnostics_record_gain_step(StepDiagnostics *diagnostics,
                                       const AdaptiveDictionary *atoms, const Gains *gains,
                                       const ResidualPair *residuals, double mu, double penalty,
                                       double objective);
// Records a location step of size `delta` in `diagnostics`.
void step_diagnostics_record_move(StepDiagnostics *diagnostics, const AdaptiveDictionary *atoms,
                                  const Gains *gains, const ResidualPair *residuals, double delta);
// Returns ‖A_active‖²·‖P‖² at `previous_locations`, where the gain step was taken. NaN if out of
// memory.
double step_diagnostics_compute_curvature(const AdaptiveDictionary *atoms, const Gains *gains);

#endif
