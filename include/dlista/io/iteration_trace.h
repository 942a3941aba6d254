// Reads the iterates of an external estimator from a data file.
#ifndef DLISTA_IO_ITERATION_TRACE_H
#define DLISTA_IO_ITERATION_TRACE_H

#include "dlista/methods/method.h"
#include "dlista/util/string_utils.h"

#define CUSTOM_TRACE_PREFIX "trace_"

// Iteration t (1-based) is page t − 1 of each array.
typedef struct {
    int iteration_count, atom_count, column_count;
    int first_invalid_iteration; // First iteration with a non-finite value, or 0.
    ShortString invalid_reason;  // The variable and the value, as in "gains has a NaN".
    bool is_single_precision;    // Every gain is representable as a float.
    Location *locations;   // Q×T atom locations, or nullptr if the file has H instead of gains.
    double complex *gains; // Q×column_count×T gains, or H as M×column_count×T.
    double *objective;     // Objective of each of the T iterations, or nullptr.
    double *mu, *delta;    // Reported step sizes of each iteration, or nullptr.
    CustomTraceNames custom_trace_names;
    double *custom_traces[MAX_CUSTOM_TRACES]; // The T values of each trace_NAME.
    double task_id;                           // NaN if the file has no task_id.
    Arena arena;
} IterationTrace;

// Reads `path` into `*trace`. Fails unless the array sizes match `data`. On success the caller
// frees `trace->arena`.
[[nodiscard]] bool iteration_trace_read(IterationTrace *trace, const char *path,
                                        const Observation *data, Error *error);

// Returns the atom locations at iteration `t` (1-based).
static inline const Location *iteration_trace_get_locations(const IterationTrace *trace, int t)
{
    return trace->locations + get_matrix_offset(0, t - 1, trace->atom_count);
}

// Returns the gains at iteration `t` (1-based).
static inline const double complex *iteration_trace_get_gains(const IterationTrace *trace, int t)
{
    return trace->gains +
           get_matrix_offset(0, t - 1, trace->atom_count) * (size_t)trace->column_count;
}

#endif
