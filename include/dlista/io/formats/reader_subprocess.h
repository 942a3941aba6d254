// Reads a file in a child process. matio and HDF5 do not validate their input, so a corrupt file
// can cause a crash or an infinite loop, which affects only the child process.
#ifndef DLISTA_IO_FORMATS_READER_SUBPROCESS_H
#define DLISTA_IO_FORMATS_READER_SUBPROCESS_H

#include "dlista/io/formats/mat.h"

// Calls `open_file` in a child process, and returns a proxy that the caller closes with
// data_file_close(). The arrays that `open_file` loads must be contiguous and column-major, with
// separate real and imaginary parts.
[[nodiscard]] DataFile *data_file_open_in_subprocess(DataFile *(*open_file)(const MatFile *file,
                                                                            Error *error),
                                                     const MatFile *file, Error *error);

#endif
