// Monte Carlo NMSE as a function of one setting. A trial depends only on the seed and its index.
#ifndef DLISTA_EXPERIMENT_SWEEP_H
#define DLISTA_EXPERIMENT_SWEEP_H

#include "dlista/experiment/batch.h"
#include "dlista/experiment/nmse_accumulator.h"
#include "dlista/experiment/sweep_points.h"
#include "dlista/experiment/trial_results.h"

typedef struct {
    NmseAccumulator ls, bound;                 // expected errors; counted as diverged if unknown
    NmseAccumulator accumulators[MAX_METHODS]; // in the order of the experiment's methods
    TrialResults trial_results[MAX_METHODS];
    int failed_counts[MAX_METHODS]; // only the diverged trials, for a shard without trial results
} SweepPoint;

// Optional results of a sweep, in addition to the error sums.
typedef struct {
    bool found, arrived, trial_results;
} SweepExtras;

typedef struct {
    Batch batch;
    Experiment experiment; // with all defaults applied
    IntPair shard;
    SweepExtras extras; // set before the task starts
    bool omits_bound;   // set before the task starts; skips fitting L paths to each input trial
    int thread_count, scene_count;
    atomic_int completed_count; // number of completed scenes

    Mutex *lock; // guards `points`
    SweepPoint points[MAX_SWEEP_VALUES];

    // Private.
    SceneSource *sources; // `sources` and `experiments` have one element per point
    Experiment *experiments;
    uint64_t method_generations[MAX_METHODS]; // values at the creation of the sweep
    int prepared_point_count;
    double *unexplained; // Scene.unexplained, for each trial of the input
    Arena arena;
} Sweep;

// Whether `sweep` computes the results of `experiment` with the current external estimators.
bool sweep_matches_experiment(const Sweep *sweep, const Experiment *experiment);
// Returns a task that has not started; the caller owns the reference. `shard` is i/n, or zeroed for
// all trials.
[[nodiscard]] Sweep *sweep_create(const Experiment *experiment, IntPair shard, int thread_count,
                                  Error *error);

typedef struct {
    double ls, bound; // NMSE; NaN if unknown in any trial
    NmseSummary methods[MAX_METHODS];
    int failed_counts[MAX_METHODS];

    // Valid with SweepExtras.trial_results.
    Quantiles quantiles[MAX_METHODS];
    TrialResult worst[MAX_METHODS];
} SweepRow;

// Summarises the completed trials at index `point`. Thread-safe.
SweepRow sweep_get_row(Sweep *sweep, int point);

#endif
