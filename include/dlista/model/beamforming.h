// Beamforming weights and gains. Weights w, like a channel h, have a column for each subcarrier,
// and every column is transmitted with the same power.
#ifndef DLISTA_MODEL_BEAMFORMING_H
#define DLISTA_MODEL_BEAMFORMING_H

#include "dlista/model/geometry.h"

// Returns the number of far-field beams, on each side, into which a path at range 1/u can leak.
int beam_get_leakage_radius(const AntennaArray *array, double u);

// Returns the fraction |bᴴa|² of a path's energy in each of 2·radius + 1 beams b, one beamwidth
// apart and focused at range 1/u. At u = 0 the beams are the DFT beams of a uniform linear array.
// The centre beam is aligned with the path, which excludes off-grid leakage. `arena` owns the
// result; nullptr if out of memory.
double *beam_compute_energy_fractions(Arena *arena, const Geometry *geometry, Location path,
                                      double u, int radius);
// Returns the minimum number of beams of beam_compute_energy_fractions() that contain 90% of the
// total energy; 0 if out of memory.
int beam_count_significant_beams(const Geometry *geometry, Location path, double u);

// Returns the far-field approximation of `h`, with one beam aligned with each path. `arena` owns
// it.
SplitMatrix beam_compute_far_field_weights(Arena *arena, const Geometry *geometry,
                                           const SplitMatrix *h, const Location *paths, int count);

// Returns (Σ|wᴴh|²/‖w‖²)/‖h‖²: the received power relative to that of w = h.
double beam_compute_gain(const Geometry *geometry, const SplitMatrix *w, const SplitMatrix *h);

// Returns a copy of `w` with unit-norm columns; zero columns stay zero. `arena` owns it.
SplitMatrix beam_normalise_weights(Arena *arena, const Geometry *geometry, const SplitMatrix *w);
// Returns the mean of |aᴴw|² at `location` over the normalised weights `w`; 1 for a perfect focus.
double beam_compute_power(const Geometry *geometry, const SplitMatrix *w, Location location,
                          SplitVector scratch);

#endif
