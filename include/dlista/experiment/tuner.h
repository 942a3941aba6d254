// Tunes one method over many scenes, and then compares the starting and the tuned settings on as
// many other scenes. A failed trial counts as NMSE 1. The result does not depend on the thread
// count.
#ifndef DLISTA_EXPERIMENT_TUNER_H
#define DLISTA_EXPERIMENT_TUNER_H

#include "dlista/experiment/batch.h"
#include "dlista/experiment/nmse_accumulator.h"
#include "dlista/experiment/parameter_search.h"

// The trials of one setting at one value of the sweep variable.
typedef struct {
    NmseAccumulator accumulator;
    int failed_count;
} TrialSums;

typedef enum { SETTINGS_STARTING, SETTINGS_TUNED, SETTINGS_KIND_COUNT } SettingsKind;

typedef struct {
    Batch batch;
    Experiment experiment; // with a sweep's defaults applied, and only the tuned method
    ParameterSearch search;
    int max_run_count;          // an upper estimate, for progress reports
    atomic_int completed_count; // runs

    // Valid once the task has finished: the sums over the other scenes, for each value.
    TrialSums *validation[SETTINGS_KIND_COUNT];

    // Private.
    int thread_count, prepared_count;
    bool is_validating;
    char names[PATH_SIZE];
    SceneSource *sources; // `sources` and `experiments` have one element per value
    Experiment *experiments;
    TrialSums *sums[MAX_CANDIDATES];
    int first_jobs[MAX_CANDIDATES + 1]; // each candidate's first job in the current round
    Mutex *lock;                        // guards the sums
    Arena arena;
} Tuner;

// Applies a sweep's defaults, with one point at the current settings if there is no sweep variable.
// Of an input with several trials, at most half are tuned on, so that the others are new.
Experiment tuner_apply_defaults(const Experiment *experiment, const SceneSource *source);
// Returns a task that has not started; the caller owns the reference. `experiment` is a result of
// tuner_apply_defaults(). `names` lists the settings and parameters to search, or is empty for the
// default set.
[[nodiscard]] Tuner *tuner_create(const Experiment *experiment, const Method *method,
                                  const char *names, int thread_count, Error *error);
// Returns the mean over the values of the NMSE in dB, on the other scenes. The task must be
// finished.
double tuner_get_validated_score(const Tuner *tuner, SettingsKind kind);
// Returns the tuned settings, or the starting ones if they are no worse on the other scenes. After
// a cancellation, returns the best settings so far. The task must have ended.
const SearchPoint *tuner_get_result(const Tuner *tuner);
// Applies the result to the tuned method: to a variant's own settings, or else to the shared ones.
[[nodiscard]] bool tuner_apply_result(const Tuner *tuner, Experiment *experiment,
                                      const Method *method, Error *error);

#endif
