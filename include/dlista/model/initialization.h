// The initial locations of DL-ISTA's atoms.
#ifndef DLISTA_MODEL_INITIALIZATION_H
#define DLISTA_MODEL_INITIALIZATION_H

#include "dlista/model/antenna_array.h"
#include "dlista/numeric/random.h"

typedef enum {
    INITIALIZATION_SOBOL,
    INITIALIZATION_RANDOM,
    INITIALIZATION_GRID
} InitializationKind;

typedef struct {
    InitializationKind kind;
    int atom_count;
    uint64_t seed; // for INITIALIZATION_RANDOM, otherwise 0
} InitialDictionaryConfig;

// Draws a uniform point of the unit square, or of the unit cube for a planar array.
UnitPoint initialization_draw_point(RandomState *random, const AntennaArray *array);
// Returns point `index` of the sequence that `config` selects.
UnitPoint initialization_get_point(const InitialDictionaryConfig *config, const AntennaArray *array,
                                   int index);
// Returns the initial location of atom `index`.
Location initialization_get_location(const InitialDictionaryConfig *config,
                                     const AntennaArray *array, int index);

#endif
