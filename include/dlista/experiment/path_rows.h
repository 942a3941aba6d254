// Converts an estimated path to a row of CSV or MAT output.
#ifndef DLISTA_EXPERIMENT_PATH_ROWS_H
#define DLISTA_EXPERIMENT_PATH_ROWS_H

#include "dlista/experiment/run.h"

#define PATH_ROW_HEADER "user,cos,up,r,gain,atoms,path,found"
constexpr int PATH_ROW_LENGTH = 8;

typedef struct {
    double fields[PATH_ROW_LENGTH + 1]; // the last field is `arrived`; NaN for an empty field
} PathRow;

// Indices are 1-based, r is in metres, and the gain is relative to a path of mean power.
PathRow path_row_create(const Scene *scene, const EstimatedPath *estimate);

#endif
