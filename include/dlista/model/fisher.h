// Fisher information on one user's path locations in the signal Φ·A·G, with unknown gains. With D =
// ∂A/∂ξ, and Π the projection onto the orthogonal complement of Φ·A, eliminating the gains gives
//     N = Re((Φ·D)ᴴ·Π·(Φ·D) ∘ conj(G·Gᴴ)),
// whose size is independent of the subcarrier count. The locations' Fisher matrix is 2·N/v.
#ifndef DLISTA_MODEL_FISHER_H
#define DLISTA_MODEL_FISHER_H

#include "dlista/model/observation.h"

// Returns the number of real unknowns of a path: two for each subcarrier's gain, plus the location.
static inline int fisher_count_path_unknowns(const Observation *data)
{
    return 2 * data->subcarrier_count + (int)array_count_coordinates(&data->geometry->array);
}

// Unknown l·coordinate_count + c is coordinate c of path l. Matrices store their lower triangles.
typedef struct {
    const Observation *data;
    int path_count, coordinate_count, order;
    SplitMatrix columns, combined; // [A D] and Φ·[A D]
    double complex *gram;          // Gram matrix of `combined`
    double complex *factor;        // partial Cholesky factor of `gram`, in the columns of A
    double complex *gain_gram;     // conj(G·Gᴴ), both triangles
    double *matrix;                // N
} FisherInformation;

// Allocates a workspace for up to `capacity` paths in `arena`. `data` must outlive it.
FisherInformation fisher_create(Arena *arena, const Observation *data, int capacity);

// Computes [A D] and the Gram matrices at `locations`. `gains` is subcarrier_count × path_count.
void fisher_linearise_paths(FisherInformation *fisher, int path_count, const Location *locations,
                            const double complex *gains);
// Computes N, with the diagonal of `gram` scaled by 1 + damping. Returns false if the factorisation
// fails.
bool fisher_eliminate_gains(const FisherInformation *fisher, double damping);

// Writes Re⟨Φ·D·G, error⟩ for each unknown to `gradient`.
void fisher_compute_gradient(const FisherInformation *fisher, const double complex *gains,
                             const SplitMatrix *error, double *gradient);
// Returns the lower bound on the expected ‖Ĥ − H‖², in units of v. `matrix` must contain N⁻¹.
// Overwrites `columns` and `gram`.
double fisher_compute_channel_error(const FisherInformation *fisher);

#endif
