// Default hyperparameters; "1x" on the command line denotes these α, μ and δ.
#ifndef DLISTA_METHODS_COMMON_DEFAULTS_H
#define DLISTA_METHODS_COMMON_DEFAULTS_H

#include "dlista/model/observation.h"

// Returns the variance that a threshold must reject: σ², or more with hybrid combining, where
// interference between atoms does not decrease with the noise.
double defaults_compute_threshold_noise(const Observation *data);
// Returns √(trace(ΦᴴΦ)·N·σ²/L)/5 with defaults_compute_threshold_noise() as σ², plus the correction
// for subcarriers.
double defaults_compute_alpha(const Observation *data, int path_count);
// Returns 0.5/(‖Φ·A₀‖²·‖P‖²).
double defaults_compute_mu(const Observation *data);
#define DEFAULT_DELTA 0.3

constexpr int DEFAULT_PICKS_PER_PATH = 3;

#endif
