// A sparse set of atoms, fitted to the columns z by least squares.
#ifndef DLISTA_METHODS_COMMON_SUPPORT_H
#define DLISTA_METHODS_COMMON_SUPPORT_H

#include "dlista/model/geometry.h"

typedef struct {
    const Geometry *geometry;
    SplitMatrix z;
    int count;
    Location *locations;
    SplitMatrix atoms, combined;   // A and Φ·A, allocated for the full capacity
    double complex *gains;         // z.column_count × count
    SplitMatrix error;             // Φ·A·g − z
    double residual_norm_squared;  // ‖Φ·A·g − z‖²
    double complex *gram, *vector; // conjugated Cholesky factor of (Φ·A)ᴴΦ·A; scratch
} Support;

// One thread's scratch space for searching the grid.
typedef struct {
    GridWork work;
    double complex *products;
    double *energies;
} GridSearch;

// Allocates the scratch space in `arena`.
GridSearch grid_search_create(Arena *arena, const Grid *grid);

// Returns the gains of `atom`, one for each column of z.
static inline const double complex *support_get_gains(const Support *support, int atom)
{
    return support->gains + get_matrix_offset(0, atom, support->z.column_count);
}
double support_get_gain_energy(const Support *support, int atom); // |g|²

// Allocates an empty support for up to `capacity` atoms in `arena`. It references the storage of
// `z`.
Support support_create(Arena *arena, const Geometry *geometry, SplitMatrix z, int capacity);
// Copies `from` into the storage of `to`, which must have sufficient capacity.
void support_copy_state(Support *to, const Support *from);
// Exchanges `a` and `b`, including their storage.
void support_swap_state(Support *a, Support *b);
// Appends grid atom `index`, to a fitted support, and updates the fit. Returns false as
// support_fit_gains() does.
bool support_add_grid_atom(Support *support, const Grid *grid, int index);
// Sets every atom to the exact steering vector a(φ, u) at its location.
void support_compute_steering(Support *support);
// Computes g = (Φ·A)⁺z and the residual. Returns false if the atoms are not finite.
bool support_fit_gains(Support *support);
// Returns the index of the grid atom that maximises ‖(Φ·b)ᴴ·error‖²/‖Φ·b‖², and writes the maximum
// to `correlation_energy`.
int support_find_best_grid_atom(const Support *support, const Grid *grid, const GridSearch *search,
                                double *correlation_energy);
// Writes atom i at index i·K + user of `locations` and `gains`, for an interleaved SolverView with
// `atom_count` atoms.
void support_export_atoms(const Support *support, int user, int user_count, int atom_count,
                          Location *locations, double complex *gains);
// Writes A·g to `estimate`.
void support_compute_estimate(const Support *support, const SplitMatrix *estimate);

#endif
