// The per-trial results of one method at one sweep point, and their quantiles.
#ifndef DLISTA_EXPERIMENT_TRIAL_RESULTS_H
#define DLISTA_EXPERIMENT_TRIAL_RESULTS_H

#include "dlista/experiment/diagnosis.h"

typedef struct {
    int trial;
    RunStatus status;
    double nmse, seconds;
    double found, arrived; // fractions of the true paths, or NaN
} TrialResult;

// Sorted by trial index. A zeroed struct is a valid empty list.
typedef struct {
    TrialResult *items;
    int count, capacity;
} TrialResults;

// Inserts `result` in trial order. Returns false if allocation fails.
bool trial_results_insert_result(TrialResults *results, TrialResult result);
// Frees the items and empties the list.
void trial_results_destroy(TrialResults *results);

// The NMSE, or ∞ for a diverged trial, so that diverged trials rank last.
static inline double trial_result_get_score(const TrialResult *result)
{
    return result->status == STATUS_DIVERGED ? INFINITY : result->nmse;
}

typedef struct {
    double median, p10, p90; // linearly interpolated quantiles; NaN with no trials
} Quantiles;

// The quantiles of trial_result_get_score().
Quantiles trial_results_compute_quantiles(const TrialResults *results);

#endif
