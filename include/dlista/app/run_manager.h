// Schedules the tasks that compute the scene, runs, map and sweep for the current settings. Stale
// tasks are cancelled, and results that a change does not affect are reused.
#ifndef DLISTA_APP_RUN_MANAGER_H
#define DLISTA_APP_RUN_MANAGER_H

#include "dlista/experiment/step_size_map.h"
#include "dlista/experiment/sweep.h"
#include "dlista/experiment/tuner.h"
#include "dlista/experiment/tuning_recommendation.h"

typedef struct {
    const Method *method;
    TaskSlot task_slot;
    Run *current;
    Run *pending;        // replaces `current` on reaching the displayed iteration
    Run *previous;       // the run that `current` replaced
    bool keeps_previous; // `current` becomes `previous` when it is replaced
    double replaced_at;  // clock_get_seconds() of the last replacement
} MethodRuns;

typedef struct SceneBuilder SceneBuilder;

typedef struct {
    Scheduler *scheduler;
    SceneSource source;
    bool source_is_current;
    bool has_loaded_file; // set when a file is loaded; cleared by the session
    SceneBuilder *builder;
    MethodRuns slots[MAX_METHODS]; // in method registry order
    StepSizeMap *map;
    Sweep *sweep;
    Run *recomputed_run;                  // ComputeRequest.run_to_recompute, with stability values
    TuningRecommendation *recommendation; // for ComputeRequest.recommendation_method
    Sweep *monte_carlo_check;             // sweep of subsequent trials; reset by setting changes
    Tuner
        *tuner; // started by a command; cancelled once the settings differ from `tuned_experiment`
    Experiment tuned_experiment;
    TaskSlot tuner_slot, recommendation_slot, monte_carlo_slot, builder_slot, map_slot, sweep_slot,
        recompute_slot;
} RunManager;

typedef struct {
    const Experiment *experiment;
    MethodList methods;
    const Method *map_method;            // method whose step sizes the map varies
    const Method *recommendation_method; // method that needs a recommendation, or nullptr
    const Run *run_to_recompute;         // pinned run that lacks stability values, or nullptr
    int iteration, thread_count, map_trial_count;
    bool stability, map, sweep, is_interactive;
} ComputeRequest;

// Cancels all tasks and releases all results.
void run_manager_close(RunManager *manager);
// Takes references to the finished results of `from`, and to its sweep even if the sweep is
// unfinished. Copies its map once the current scene is complete.
void run_manager_inherit_results(RunManager *manager, const RunManager *from);

// Releases every previous run, and prevents the current runs from becoming previous runs.
void run_manager_clear_previous_runs(RunManager *manager);

// Number of additional trials in a Monte Carlo check.
constexpr int MONTE_CARLO_CHECK_TRIALS = 20;
// Starts a Monte Carlo check of `methods` on the subsequent trials, unless an equivalent check
// exists.
void run_manager_start_monte_carlo_check(RunManager *manager, Experiment experiment,
                                         MethodList methods, int thread_count);

// Replaces the tuner, and takes ownership of `tuner`, which may be nullptr.
void run_manager_set_tuner(RunManager *manager, Tuner *tuner, const Experiment *experiment);

// Call after every change and every wakeup. Fails if the scene or the sweep cannot be created.
[[nodiscard]] bool run_manager_update(RunManager *manager, const ComputeRequest *request,
                                      Error *error);
// Returns true if any displayed run was replaced after `time`, a value of clock_get_seconds().
bool run_manager_has_replaced_run_since(const RunManager *manager, double time);
// Returns the runs of `method`, or an empty entry; never nullptr.
const MethodRuns *run_manager_get_method_runs(const RunManager *manager, const Method *method);

// Returns the finished run of `method` for the current settings, or nullptr. The run is borrowed.
Run *run_manager_get_finished_run(const RunManager *manager, const Method *method);

#endif
