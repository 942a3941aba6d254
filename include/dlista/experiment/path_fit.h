// Tests the assumption of the Cramér-Rao bound that each user of an input has L paths.
#ifndef DLISTA_EXPERIMENT_PATH_FIT_H
#define DLISTA_EXPERIMENT_PATH_FIT_H

#include "dlista/model/scene.h"

constexpr int MAX_FITTED_PATHS = 16;

// Fits L paths to each user's true channel, and returns the fraction of ‖H‖² in the residual. NaN
// if H or L is unknown, if L > MAX_FITTED_PATHS, with hybrid combining, or if allocation fails.
double fit_paths(const Scene *scene);

#endif
