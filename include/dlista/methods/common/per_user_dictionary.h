// Per-user copies of an initial dictionary that covers the search range. Atoms that have never been
// active are shared; each user stores only the atoms that it has activated.
#ifndef DLISTA_METHODS_COMMON_PER_USER_DICTIONARY_H
#define DLISTA_METHODS_COMMON_PER_USER_DICTIONARY_H

#include "dlista/methods/method.h"
#include "dlista/numeric/axpy_accumulator.h"

typedef struct {
    int initial_index;                    // index in the initial dictionary
    Location location, previous_location; // atom location after and before the location step
    AtomGradient gradient;                // derivatives of F at previous_location
    CoordinateVector newton_step;         // the last unscaled Gauss-Newton step
    double step_scale;                    // fraction of newton_step that is applied
    double magnitude;                     // |g|; 0 if inactive
    double unthresholded_energy;          // |g|² before the threshold
    double threshold;
} UserAtom;

// The gain matrices are subcarrier_count × capacity.
typedef struct {
    int count, capacity;
    UserAtom *items;
    SplitMatrix columns;
    double complex *gains, *previous, *extrapolated, *gradient;

    // From the last scan of the initial dictionary: ∇, and the largest |aᴴ·∇| of an atom that was
    // not activated.
    SplitMatrix scanned_gradient;
    double max_inactive_correlation;
} UserAtoms;

typedef struct {
    const Observation *data;
    SplitMatrix columns;
    Location *locations;
    UserAtoms *users;
    double complex *products; // scratch
} SharedInitialDictionary;

// Returns the atom count of the initial dictionary: 2 to 16 times Q.
int initial_dictionary_count_atoms(const Geometry *geometry);
// Returns the maximum number of atoms that one user stores.
int user_atoms_get_capacity(const Observation *data);
// Allocates the initial dictionary and each user's empty atom list in `arena`.
SharedInitialDictionary initial_dictionary_create(Arena *arena, const Observation *data);

// Activates for each user k the initial atoms with |aᴴ·∇| > alphas[k]. `gradient` has M rows.
void initial_dictionary_activate_atoms(const SharedInitialDictionary *dictionary,
                                       const SplitMatrix *gradient, const double *alphas);

// Returns the subcarrier_count entries of `matrix` that belong to `atom`.
static inline double complex *get_atom_row(const Observation *data, double complex *matrix,
                                           int atom)
{
    return matrix + get_matrix_offset(0, atom, data->subcarrier_count);
}

// Adds A·gains to `sum`, for one user's atoms and subcarriers.
void user_atoms_add_synthesis(const UserAtoms *atoms, const Kernels *kernels,
                              const double complex *gains, const SplitMatrix *sum);

#endif
