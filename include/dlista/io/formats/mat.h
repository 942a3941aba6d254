// Reads and writes MAT files: versions 4 to 7 with matio, and version 7.3 directly with HDF5.
#ifndef DLISTA_IO_FORMATS_MAT_H
#define DLISTA_IO_FORMATS_MAT_H

#include "dlista/io/formats/data_file.h"

typedef struct {
    const char *path;
    double size;
    int variable_count; // Variable count from mat_check_structure().
} MatFile;

// Reads `data` in place, which avoids a subprocess and two copies. Returns nullptr unless the file
// contains only valid, uncompressed floating-point arrays. `data` must outlive the result.
DataFile *mat_open_uncompressed(const char *data, size_t size);
// Readers for data_file_open_in_subprocess(): versions 4 to 7, and version 7.3.
[[nodiscard]] DataFile *mat_open(const MatFile *file, Error *error);
[[nodiscard]] DataFile *mat_hdf5_open(const MatFile *file, Error *error);

// Writes a version 5 file atomically. Supports real and complex double arrays of up to four
// dimensions, character matrices and scalar structs.
[[nodiscard]] bool mat_write(const char *path, const DataNode *variables, int variable_count,
                             Error *error);

#endif
