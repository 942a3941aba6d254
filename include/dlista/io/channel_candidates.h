// Searches a data file for candidate channel arrays.
#ifndef DLISTA_IO_CHANNEL_CANDIDATES_H
#define DLISTA_IO_CHANNEL_CANDIDATES_H

#include "dlista/io/complex_pair.h"

// Sets `*array` to the file's only numeric array. Fails if there is none or more than one.
[[nodiscard]] bool find_unique_array(const DataFile *data_file, ComplexPair *array, Error *error);
// Sets `*expression` to the only struct with a field H, Y or Z. Returns false if there is no such
// unique struct, or if the file has a complex array outside that struct.
bool find_unique_struct(const DataFile *data_file, SelectorText *expression);
// Appends to `error` the file's arrays with their shapes, usable arrays first, and an example of
// --axes. Always returns false.
[[nodiscard]] bool append_channel_candidates(const DataFile *data_file, Error *error);

#endif
