// Reads a matrix from CSV or delimited text, as written by MATLAB, NumPy, pandas and spreadsheets.
#ifndef DLISTA_IO_FORMATS_CSV_TABLE_H
#define DLISTA_IO_FORMATS_CSV_TABLE_H

#include "dlista/io/formats/data_file.h"

// Parses a channel table. `text` must be the output of text_decode(), and is modified. An ambiguous
// table is an error. The caller closes the result with data_file_close().
[[nodiscard]] DataFile *table_open(char *text, Error *error);
// Like table_open(), for antenna positions: keeps only the coordinates, in metres and in the order
// x, y, z.
[[nodiscard]] DataFile *table_open_positions(char *text, Error *error);

// Parses "1.5", "1+2i", "(1e-3-2j)", "1 + 2*I", "-j" or "(1.5,2)". Any other comma is a decimal
// mark. Returns false if `text` is not a number.
bool complex_parse(const char *text, double complex *value);

#endif
