// Classifies a run's convergence from its records. tuning_recommendation.h finds the cause.
#ifndef DLISTA_EXPERIMENT_DIAGNOSIS_H
#define DLISTA_EXPERIMENT_DIAGNOSIS_H

#include "dlista/experiment/path_metrics.h"
#include "dlista/settings/settings.h"

typedef enum {
    STATUS_RUNNING,
    STATUS_CONVERGED,
    STATUS_DONE,
    STATUS_SLOW,
    STATUS_OSCILLATING,
    STATUS_DIVERGED
} RunStatus;

// The status as written in CSV output and in shards; a static string.
const char *run_status_get_name(RunStatus status);

// A trial has failed if it diverged, oscillates, or ends with an NMSE above 1.
static inline bool trial_has_failed(RunStatus status, double nmse)
{
    return status >= STATUS_OSCILLATING || nmse > 1;
}

// The metrics of one iteration.
typedef struct {
    double objective;
    double nmse;              // NaN without a true channel
    double residual;          // ‖Ĥ·P − y‖²/‖y‖²
    double seconds;           // cumulative CPU time
    EstimatedPaths estimates; // empty unless RunPlan.estimates_paths is set
    int active_count;
    PathRecoveryScore score;
    RunStatus status;
    int phase_step;
    bool follows_change; // a mid-run change of a hyperparameter takes effect in this iteration
    Hyperparameters hyperparameters;
    StepDiagnostics diagnostics;
    const char *phase;
} IterationRecord;

// In order of increasing severity.
typedef enum {
    FAILURE_MODE_NONE,
    FAILURE_MODE_UNFINISHED,
    FAILURE_MODE_OVERFIT,
    FAILURE_MODE_UNDERFIT,
    FAILURE_MODE_WORSE_THAN_LS,
    FAILURE_MODE_NO_ATOMS,
    FAILURE_MODE_WORSE_THAN_ZERO,
    FAILURE_MODE_SLOW,
    FAILURE_MODE_OSCILLATING,
    FAILURE_MODE_DIVERGED
} FailureMode;

typedef struct {
    RunStatus status;
    bool is_improving;        // F was still decreasing at the last iteration
    int onset_iteration;      // first iteration of the failure, or 0
    const char *worse_than;   // "LS", "guessing zero", or nullptr
    FailureMode failure_mode; // the most severe failure mode detected
    char description[80];     // text for failure_mode; empty for FAILURE_MODE_NONE
} Diagnosis;

// Returns STATUS_RUNNING, STATUS_CONVERGED or STATUS_DIVERGED from records 0 to `last`.
RunStatus diagnosis_get_interim_status(const IterationRecord *records, int last);

// Diagnoses a complete run from records 0 to `last`. `fitted_sample_count` is
// iterate_count_fitted_samples() of the last iterate.
Diagnosis diagnose_run(const IterationRecord *records, int last, const Scene *scene,
                       const Method *method, double fitted_sample_count);

#endif
