// Accumulates the trials of one sweep point. The sums are exact, so merge order has no effect.
#ifndef DLISTA_EXPERIMENT_NMSE_ACCUMULATOR_H
#define DLISTA_EXPERIMENT_NMSE_ACCUMULATOR_H

#include "dlista/util/exact_sum.h"

// e is a trial's squared error, and h is the energy of its channel.
typedef enum { SUM_E, SUM_H, SUM_EE, SUM_EH, SUM_HH, SUM_SECONDS, SUM_COUNT } SumId;

typedef struct {
    int trial_count, diverged_count;
    ExactSum found_count, arrived_count, path_count; // true paths, in trials that did not diverge
    ExactSum sums[SUM_COUNT];                        // only SUM_SECONDS includes diverged trials
} NmseAccumulator;

// A statistic is NaN if trial_count is too small to compute the statistic.
typedef struct {
    int trial_count, diverged_count;
    double nmse, low, high; // Σe/Σh and its 95% confidence interval
    double seconds;         // mean CPU time per trial
    double found, arrived;  // fractions of the true paths
} NmseSummary;

// Adds a trial with squared error `error` and channel energy `energy`.
void nmse_accumulator_add_trial(NmseAccumulator *accumulator, double error, double energy,
                                double seconds, bool diverged);
// Adds all sums and counts of `other` to `accumulator`.
void nmse_accumulator_merge_sums(NmseAccumulator *accumulator, const NmseAccumulator *other);
// Computes the NMSE as a linear ratio, its confidence interval and the means.
NmseSummary nmse_accumulator_get_summary(const NmseAccumulator *accumulator);

#endif
