// The cause of a run's failure and the recommended settings, both verified by candidate runs on the
// run's scene.
#ifndef DLISTA_EXPERIMENT_TUNING_RECOMMENDATION_H
#define DLISTA_EXPERIMENT_TUNING_RECOMMENDATION_H

#include "dlista/experiment/batch.h"
#include "dlista/experiment/parameter_search.h"

// The last iteration of a candidate's run.
typedef struct {
    double objective, nmse;
    RunStatus status;
    FailureMode failure_mode;
} CandidateResult;

typedef struct {
    Batch batch;
    Run *run;
    int thread_count;
    ParameterSearch search;
    CandidateResult results[MAX_CANDIDATES]; // by candidate index

    // Valid once the task has finished.
    int recommended_index; // the candidate with the recommended settings, or NONE
    int isolating_index;   // the best candidate that changed only `cause`, or NONE
    HyperparameterId cause;
    char flags[2 * PATH_SIZE]; // the recommended settings as command-line flags
} TuningRecommendation;

// Whether `run` is complete, has a failure mode, and permits a search. Accepts nullptr.
bool recommendation_is_applicable(const Run *run);
// Returns a task that has not started and references `run`, or nullptr if allocation fails. The
// caller owns the task's reference.
TuningRecommendation *recommendation_create(Run *run, int thread_count);

#endif
