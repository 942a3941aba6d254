// Implements --output: writes a scene and its runs as a MAT file that --input can read.
#ifndef DLISTA_IO_MAT_OUTPUT_H
#define DLISTA_IO_MAT_OUTPUT_H

#include "dlista/experiment/run.h"
#include "dlista/io/mat_variables.h"

// Writes the scene of `source` and `run_count` runs to `path`, atomically. Each run must be
// complete and must have retained its iteration records and its last iterate.
[[nodiscard]] bool mat_output_write(const char *path, const SceneSource *source, Run *const *runs,
                                    int run_count, Error *error);

// Adds the antenna array, the carrier, the search range and the true paths of `scene` to `list`.
void mat_output_add_geometry(MatVariableList *list, const Scene *scene);

// Fails if `path` has an extension other than .mat.
[[nodiscard]] bool mat_output_check_path(const char *path, Error *error);

#endif
