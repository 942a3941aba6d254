// The coherence |a(φ, u)ᴴ·a(φ′, u′)| of two locations, from 0 to 1.
#ifndef DLISTA_MODEL_COHERENCE_H
#define DLISTA_MODEL_COHERENCE_H

#include "dlista/model/geometry.h"

// Returns the coherence of `a` with the steering vector at `location`. `scratch` has one column.
double coherence_compute_at_location(const Geometry *geometry, SplitVector a, Location location,
                                     const SplitMatrix *scratch);
// Returns the location that locally maximises ‖aᴴ·signal‖², by Gauss-Newton steps within r_min …
// r_max while the objective increases. `scratch` has four columns. Sets `energy` to ‖aᴴ·signal‖².
Location coherence_find_best_location(const Geometry *geometry, const SplitMatrix *signal,
                                      Location initial_location, const SplitMatrix *scratch,
                                      double *energy);

#endif
