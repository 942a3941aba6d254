// Infers the contents of columns and variables from their names.
#ifndef DLISTA_IO_FORMATS_NAME_PATTERNS_H
#define DLISTA_IO_FORMATS_NAME_PATTERNS_H

#include "dlista/util/common.h"

// Case-insensitive search for `word` in `name`. A word of fewer than four letters must match at
// word boundaries, as "re" does in "H_re" and "re1".
bool name_contains_word(const char *name, const char *word);
bool name_contains_any_word(const char *name, const char *words); // `words` is space-separated.
bool name_is_polar(const char *name); // Whether `name` denotes a magnitude or a phase.

constexpr int STEM_SIZE = 64;
// Returns whether the names denote the two parts of a complex array, such as H_real and H_imag, h1r
// and h1i, or I and Q. Sets `stem` to their common text.
bool are_complex_part_names(const char *real, const char *imaginary, char stem[static STEM_SIZE]);

// Returns 0, 1 or 2 for a name such as x, pos_y or "Z (mm)", and NONE otherwise.
int name_parse_axis(const char *name);

typedef struct {
    const char *name;       // nullptr if no unit is specified.
    double units_per_metre; // 0 if the unit has no fixed length, as for pixels.
} LengthUnit;

// Returns the length unit in a name such as x_mm or "Z (cm)".
LengthUnit name_parse_unit(const char *name);

#endif
