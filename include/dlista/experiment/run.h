// Runs one method on one scene, and diagnoses the result. The interactive views, `run`, `map` and
// `sweep` all use this code, so their results are identical. Other threads may read the records
// below record_count during the run.
#ifndef DLISTA_EXPERIMENT_RUN_H
#define DLISTA_EXPERIMENT_RUN_H

#include "dlista/experiment/diagnosis.h"
#include "dlista/experiment/iterate.h"
#include "dlista/experiment/path_metrics.h"
#include "dlista/experiment/scene_source.h"
#include "dlista/util/task.h"

typedef enum {
    HISTORY_RESULT,   // the final NMSE and iterate only
    HISTORY_METRICS,  // HISTORY_RESULT and the NMSE of every iteration
    HISTORY_ITERATES, // HISTORY_METRICS and every iterate
} HistoryLevel;

typedef struct {
    const Method *method;
    Scene *scene;
    // The scene's observation with the dictionaries of a variant; its geometry is nullptr if the
    // scene's own apply.
    Observation derived_data;
    Schedule schedule;
    DefaultHyperparameters defaults;
    double report_delay_seconds; // CPU time before progress is first reported
    uint64_t method_generation;  // identifies the version of an external estimator
    ParameterList parameters;
    int iteration_count, pick_count, thread_count;
    bool shares_support;
    bool is_out_of_memory; // `derived_data` could not be created, so the run fails
    HistoryLevel history_level;
    int first_stored_iteration; // iterations from 1 to this index (exclusive) store only F
    bool computes_stability;    // computes StepDiagnostics.stability (expensive)
    bool estimates_paths;       // estimates paths in each iteration with a stored NMSE
    bool computes_crb_regions;  // required for PathRecoveryScore.found
    bool in_batch;              // the run is part of a Batch
} RunPlan;

typedef struct {
    Task task;
    RunPlan plan;
    SceneSettings settings; // scene settings, used in labels
    int max_steps;
    IterationRecord *records;
    Iterate *iterates;
    const CrbRegion *crb_regions;   // set if plan.computes_crb_regions and record_count > 0
    CustomTraceNames custom_traces; // valid if record_count > 0
    atomic_int record_count;
    // Valid once the task has finished.
    Diagnosis diagnosis;
    char warning[160];
    char program_output[864]; // see Solver.program_output
    Error failure;
    bool has_rule_error; // `failure` is an invalid result of a rule

    // Private.
    Task *external_task;
    Solver *solver;
    CompiledRules rules;
    double seconds;
    Arena arena;
} Run;

constexpr int DEFAULT_ITERATIONS = 100;
#define MAX_INTERACTIVE_FLOPS 3e12 // one or two minutes of CPU time

// Creates a single-threaded plan with HISTORY_RESULT. The plan borrows its scene.
RunPlan run_plan_create(const SceneSource *source, const Experiment *experiment,
                        const Method *method);
// Whether plans `a` and `b` produce identical results.
bool run_plan_is_equivalent(const RunPlan *a, const RunPlan *b);
// Fails if the plan exceeds the available memory or `max_operations`.
[[nodiscard]] bool run_plan_check_cost(const RunPlan *plan, double max_operations, Error *error);
// Returns an equivalent plan for one thread that stores only the final result.
RunPlan run_plan_strip_history(const RunPlan *plan);
// The observation that the method receives, which points into `plan` or its scene.
const Observation *run_plan_get_data(const RunPlan *plan);
// The solver's input, which points into `plan` or its scene. It omits the rules.
Problem run_plan_get_problem(const RunPlan *plan);
// Estimates the memory in bytes and the floating-point operations of the whole run.
CostEstimate run_plan_estimate_cost(const RunPlan *plan);
// An upper bound on the number of iterations.
int run_plan_get_max_steps(const RunPlan *plan);
// Reduces `thread_count` to the number of runs of `plan` that fit in memory, with a minimum of 1.
int run_plan_limit_thread_count(const RunPlan *plan, int thread_count);

// Returns a run that has not started, or nullptr if allocation fails. The caller owns the
// reference, and the run references plan->scene.
Run *run_create(const RunPlan *plan);
// Marks a run that has not started as finished with the error `reason`.
void run_mark_failed(Run *run, const Error *reason);
// Increment and decrement the reference count. Both functions accept nullptr.
Run *run_ref(Run *run);
void run_unref(Run *run);

// Whether the run finished without an error. Accepts nullptr.
bool run_is_complete(const Run *run);
// The final NMSE, rounded to 0.1 dB as displayed; ∞ if the run diverged.
double run_get_final_nmse_db(const Run *run);
// Whether the run is complete with an NMSE over 0.5 dB below the Cramér-Rao bound.
bool run_is_under_bound(const Run *run);
// The stored iteration to display for `iteration`, clamped to the last iteration. −1 if no
// iteration is stored.
int run_get_nearest_iteration(const Run *run, int iteration);
// Returns a rule that differs from its default, or nullptr. The run owns it. Thread-safe.
const Expression *run_get_rule(const Run *run, RuleId rule);
// The name of the objective, which is the data term if the threshold is not the soft one.
const char *run_get_objective_name(const Run *run);
// The latest record. record_count must be positive.
const IterationRecord *run_get_last_record(const Run *run);

#endif
