// Writes a run's iterations as CSV.
#ifndef DLISTA_EXPERIMENT_RUN_CSV_H
#define DLISTA_EXPERIMENT_RUN_CSV_H

#include "dlista/experiment/run.h"

#include <stdio.h>

// Writes the header, with the optional columns of --timing, --found and --arrived.
void run_csv_write_header(FILE *stream, const Settings *settings);
// Writes one row per iteration, with the columns of run_csv_write_header().
void run_csv_write_rows(FILE *stream, const Run *run, const Settings *settings);

#endif
