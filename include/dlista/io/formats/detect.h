// Detects a file's format from its first bytes, regardless of its extension.
#ifndef DLISTA_IO_FORMATS_DETECT_H
#define DLISTA_IO_FORMATS_DETECT_H

#include "dlista/io/formats/data_file.h"
#include "dlista/util/file.h"

// Opens the file whose contents are `bytes`. The buffer may be replaced by its decoded text, and
// must outlive the result, which the caller closes with data_file_close().
[[nodiscard]] DataFile *data_file_detect(const char *path, ByteBuffer *bytes, Error *error);
// Like data_file_detect(), but reads a table as antenna positions.
[[nodiscard]] DataFile *data_file_detect_positions(const char *path, ByteBuffer *bytes,
                                                   Error *error);

#endif
