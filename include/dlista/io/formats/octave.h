// Reads Octave's text format, the default of its `save` command.
#ifndef DLISTA_IO_FORMATS_OCTAVE_H
#define DLISTA_IO_FORMATS_OCTAVE_H

#include "dlista/io/formats/data_file.h"

bool is_octave_text(const char *text);
// Parses all variables of `text`. The caller closes the result with data_file_close().
[[nodiscard]] DataFile *octave_open(const char *text, Error *error);

#endif
