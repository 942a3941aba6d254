// Reads NumPy's .npy arrays and .npz archives.
#ifndef DLISTA_IO_FORMATS_NPY_H
#define DLISTA_IO_FORMATS_NPY_H

#include "dlista/io/formats/data_file.h"

// `data` must outlive the result, which the caller closes with data_file_close().
[[nodiscard]] DataFile *npy_open(const char *data, size_t size, Error *error);
[[nodiscard]] DataFile *npz_open(const char *data, size_t size, Error *error);

// Parses the first `available_size` of the `size` bytes of a .npy file into `node`. If the entire
// file is available, `node` also refers to the elements in `data`.
[[nodiscard]] bool npy_parse(const char *data, size_t available_size, double size, DataNode *node,
                             Error *error);

#endif
