// The input of a method: y = Φ·H·P + noise, and the quantities derived from y and P alone.
#ifndef DLISTA_MODEL_OBSERVATION_H
#define DLISTA_MODEL_OBSERVATION_H

#include "dlista/model/geometry.h"
#include "dlista/util/error.h"

constexpr int MAX_SUBCARRIERS = 256;

typedef struct {
    Geometry *geometry;
    Seed seed;
    int antenna_count, measurement_count, user_count, pilot_count, subcarrier_count;
    const double complex *y; // R×N×S, already divided by √ρ
    const double complex *p; // K×N
    double noise_variance;   // σ², the variance of an entry of y
    double channel_power;    // p, the mean power of an entry of H
    // Set by observation_derive_fields().
    const double complex *gram; // P·Pᴴ
    bool orthogonal;            // the Gram matrix is diagonal
    double pilot_norm;          // ‖P‖₂²
    double pilot_energy;        // the mean of the rows' energies
    SplitMatrix z;              // Z = y·Pᴴ(P·Pᴴ)⁻¹, R×(K·S)
    SplitMatrix ls;             // Φ⁺·Z, the least-squares estimate
    const double *ls_noise;     // for each user, v = σ²·[(P·Pᴴ)⁻¹]_kk
    double energy;              // ‖y‖²
    double out_of_span_energy;  // ‖y − Z·P‖², the minimum residual of any estimate
} Observation;

// Returns K·S, the column count of a matrix over all users. Each user's subcarriers are adjacent.
static inline int observation_count_columns(const Observation *data)
{
    return data->user_count * data->subcarrier_count;
}

// Returns R·N·S, the number of entries of y.
static inline size_t observation_count_samples(const Observation *data)
{
    return get_matrix_offset(0, data->pilot_count * data->subcarrier_count,
                             data->measurement_count);
}

// Returns a view of the S columns of `matrix` that belong to `user`.
static inline SplitMatrix observation_slice_user(const Observation *data, const SplitMatrix *matrix,
                                                 int user)
{
    return split_matrix_slice(matrix, user * data->subcarrier_count, data->subcarrier_count);
}

// Converts a threshold in noise standard deviations to a threshold for the norm of a gain over S
// subcarriers.
static inline double observation_adjust_threshold(const Observation *data, double deviations)
{
    return deviations + (sqrt(data->subcarrier_count) - 1);
}

// Returns the noise variance of a single atom's least-squares gain for `user`.
static inline double observation_get_gain_noise(const Observation *data, int user)
{
    return data->ls_noise[user] / data->geometry->combiner.mean_antenna_weight;
}
// Returns an atom's mean received energy over all pilots, which is N in the paper's scene.
static inline double observation_get_atom_energy(const Observation *data)
{
    return data->pilot_energy * data->geometry->combiner.mean_antenna_weight;
}
// Returns the relative residual ‖Φ·Ĥ·P − y‖²/‖y‖², or NaN if out of memory.
double observation_compute_residual(const Observation *data, const SplitMatrix *estimate);

// Sets the derived fields, which `arena` owns. A zero `noise_variance` is estimated from the energy
// outside P's row space, and a zero `channel_power` from the energy of y. Fails if P's rank is
// below K.
[[nodiscard]] bool observation_derive_fields(Observation *data, Arena *arena, Error *error);

#endif
