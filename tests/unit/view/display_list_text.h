// Formats display lists as text, and compares such texts with a numeric tolerance.
#ifndef DLISTA_TESTS_UNIT_VIEW_DISPLAY_LIST_TEXT_H
#define DLISTA_TESTS_UNIT_VIEW_DISPLAY_LIST_TEXT_H

#include "dlista/plot/display_list.h"

#include <stdio.h>

// Writes one line per panel, axis, primitive and text row. Positions are in cells, with
// `decimal_count` decimals. Heatmaps, long polylines and long runs of markers are summarised.
void write_display_list(FILE *stream, const DisplayList *list, int decimal_count);

typedef struct {
    char text[2048];
} TextDifference;

// Returns true if the texts differ, and then describes the first differing line in `difference`.
// Numbers with a decimal point may differ by one unit in the last digit, because rounding depends
// on the SIMD kernels. Everything else must be identical.
bool find_first_difference(const char *expected, const char *actual, TextDifference *difference);

#endif
