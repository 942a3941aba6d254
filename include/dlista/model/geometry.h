// Data that depends only on the array and its combiner, computed once and shared by scenes and
// runs.
#ifndef DLISTA_MODEL_GEOMETRY_H
#define DLISTA_MODEL_GEOMETRY_H

#include "dlista/model/coherence_bound.h"
#include "dlista/model/grid.h"
#include "dlista/model/initialization.h"

#include "dlista/util/platform.h"
#include <stdatomic.h>

typedef struct Geometry Geometry;
struct Geometry {
    AntennaArray array;
    InitialDictionaryConfig initial_config;
    GridConfig grid_config;
    const Kernels *kernels;
    Combiner combiner;
    KernelArrayData kernel_array;
    CoherenceBoundTable coherence_bound;
    Grid *grid; // nullptr above the atom limit; for products, use geometry_get_grid()
    // Private.
    Arena arena;
    atomic_int ref_count;
    Mutex *lock, *grid_lock, *derived_lock;
    double initial_norm, grid_norm;
    Geometry *next_derived; // the list of geometry_get_derived()
};

// Returns a geometry with one reference, or nullptr if out of memory. Copies the array and the
// configs.
Geometry *geometry_create(const AntennaArray *array, const CombinerConfig *combiner,
                          const InitialDictionaryConfig *initial_config, GridConfig grid,
                          const Kernels *kernels);
// Adds a reference and returns `geometry`. Thread-safe.
Geometry *geometry_ref(Geometry *geometry);
// Decrements `ref_count`, and frees `geometry` at 0. Accepts nullptr.
void geometry_unref(Geometry *geometry);
// Returns whether `geometry` was created from equal arguments; false for nullptr.
bool geometry_matches_config(const Geometry *geometry, const AntennaArray *array,
                             const CombinerConfig *combiner,
                             const InitialDictionaryConfig *initial_config, GridConfig grid);

// Returns a geometry with the array and combiner of `geometry` and the given dictionaries, or
// nullptr if out of memory. `geometry` owns the result, which may be `geometry` itself. An infinite
// grid.beta gives the far-field grid. Thread-safe.
Geometry *geometry_get_derived(Geometry *geometry, const InitialDictionaryConfig *initial_config,
                               GridConfig grid);

// Writes the unit-norm steering vector at `location` to `a`.
void geometry_compute_steering(const Geometry *geometry, Location location, SplitVector a);

// Returns the derivatives of the atom `a` at `location`, with respect to depth instead of u.
static inline AtomDerivatives geometry_compute_derivatives(const Geometry *geometry,
                                                           Location location, SplitVector a,
                                                           ScaledVector weighted_residual)
{
    const double du = array_has_infinite_range(&geometry->array) ? 1 : -square(location.u);
    AtomDerivatives derivatives = geometry->kernels->compute_atom_derivatives(
        &geometry->kernel_array, location, a, weighted_residual.gain, weighted_residual.column);
    derivatives.gradient.depth *= du;
    derivatives.energy.depth = derivatives.energy.depth * du * du;
    return derivatives;
}

// These functions compute their result on first use, are thread-safe, and return nullptr or NaN if
// out of memory. `geometry` owns the grid.
const Grid *geometry_get_grid(Geometry *geometry);
double geometry_get_initial_norm(Geometry *geometry); // ‖Φ·A₀‖₂²
double geometry_get_grid_norm(Geometry *geometry);    // ‖Φ·B‖₂²

#endif
