// Validates the structure of a MAT file, since matio reads as many elements as the dimensions
// specify without checking the data length.
#ifndef DLISTA_IO_FORMATS_MAT_CHECK_H
#define DLISTA_IO_FORMATS_MAT_CHECK_H

#include "dlista/util/error.h"
#include <stddef.h>

typedef enum { MAT_NONE, MAT_4, MAT_5, MAT_7_3 } MatVersion;

// Returns the version that the header of `data` indicates, or MAT_NONE.
MatVersion mat_detect_version(const char *data, size_t size);
// Checks that every variable is complete and that every compressed variable matches its checksum.
// Sets `*variable_count`, which is 0 for version 7.3.
[[nodiscard]] bool mat_check_structure(const char *data, size_t size, int *variable_count,
                                       Error *error);

#endif
