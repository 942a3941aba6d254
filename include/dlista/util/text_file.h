// Validates external text as UTF-8, and normalises it to \n line endings and no byte-order mark.
#ifndef DLISTA_UTIL_TEXT_FILE_H
#define DLISTA_UTIL_TEXT_FILE_H

#include "dlista/util/file.h"

// Returns a normalised copy of `data`, which must be NUL-terminated after `size` bytes. No-break
// spaces become spaces. The caller frees the result.
[[nodiscard]] char *text_decode(const char *data, size_t size, Error *error);
// Reads and decodes a file of at most `max_bytes`. The caller frees the result.
[[nodiscard]] char *text_file_read(const char *path, double max_bytes, Error *error);

#endif
