// An array, or two real arrays whose names mark them as the real and imaginary parts of one array.
#ifndef DLISTA_IO_COMPLEX_PAIR_H
#define DLISTA_IO_COMPLEX_PAIR_H

#include "dlista/io/formats/name_patterns.h"
#include "dlista/io/selector.h"

typedef struct {
    char text[600];
} SelectorText;

typedef struct {
    char name[STEM_SIZE];    // Array name without its real-part or imaginary-part affix.
    SelectorText expression; // Selector expression, as in data.H or complex(Hr,Hi).
    const DataNode *node;    // The array, or the real part of a pair.
    bool is_complex;
} ComplexPair;

// Sets `*pair` to field `index`, joined with its imaginary part if `fields` has one. `prefix`
// precedes the field names, as in "data.". Returns false if the field is itself an imaginary part.
bool complex_pair_join_field(FieldList fields, int index, const char *prefix, ComplexPair *pair);
// Returns `node` as an unpaired array, whose expression is `prefix` followed by `name`.
ComplexPair complex_pair_create_unpaired(const DataNode *node, const char *prefix,
                                         const char *name);

#endif
