// Joint Levenberg-Marquardt refinement of a support's locations and gains.
#ifndef DLISTA_METHODS_COMMON_LEVENBERG_MARQUARDT_H
#define DLISTA_METHODS_COMMON_LEVENBERG_MARQUARDT_H

#include "dlista/methods/common/support.h"
#include "dlista/model/fisher.h"

typedef struct {
    double u_low, u_high;
    FisherInformation fisher;
    double *gradient, *move;
    Support trial;
} LmRefiner;

// Allocates a workspace for up to `capacity` atoms in `arena`.
LmRefiner lm_refiner_create(Arena *arena, const Observation *data, int capacity);
// Returns the nearest location within the allowed directions and ranges.
Location lm_refiner_clip_location(const LmRefiner *refiner, Location location);
// Refines `support` until a step decreases residual_norm_squared by less than `tolerance`. The
// residual never increases.
void lm_refine_support(LmRefiner *refiner, Support *support, double tolerance);

#endif
