// Runs the parameter search as a batch, with one job per candidate, value and trial.
#include "dlista/experiment/tuner.h"

#include "dlista/experiment/sweep_points.h"
#include "dlista/settings/variants.h"

constexpr int BUDGET_FACTOR = 48; // the search's limit, in evaluations of one setting on all scenes
constexpr int MAX_TRIALS = 100000;
static const double change_penalty = 0.08; // dB

static const Method *get_method(const Tuner *tuner) { return tuner->experiment.methods.items[0]; }

static int count_dimensions(const RunPlan *plan)
{
    return DIMENSION_PARAMETER + plan->parameters.count;
}

static bool is_dimension_read(const RunPlan *plan, int dimension)
{
    return dimension < DIMENSION_PICKS
               ? hyperparameter_is_read((HyperparameterId)dimension, plan->method->input_flags)
               : dimension > DIMENSION_PICKS || plan->method->input_flags & READS_PICKS;
}

// A parameter takes precedence over a setting of the same name.
[[nodiscard]] static bool select_named_dimension(ParameterSearch *search, const RunPlan *plan,
                                                 const char *name, Error *error)
{
    int dimension = count_dimensions(plan) - 1;
    while (dimension >= 0 && !(is_dimension_read(plan, dimension) &&
                               string_equals(parameter_search_get_name(search, dimension), name)))
        dimension--;
    if (dimension < 0) {
        error_set(error, ERROR_USAGE, "%s has no parameter '%s'; it has", plan->method->name, name);
        for (int i = 0, count = 0; i < count_dimensions(plan); i++)
            if (is_dimension_read(plan, i))
                LABEL_APPEND(error->text, "%s %s", count++ ? "," : "",
                             parameter_search_get_name(search, i));
        LABEL_APPEND(error->text, ". To tune a number in a rule, name it with --param");
        return false;
    }
    search->is_searched[dimension] = true;
    return dimension < DIMENSION_PARAMETER || search->candidates[0].point.values[dimension] != 0 ||
           FAIL_USAGE(error,
                      "the parameter %s is 0, and the search scales a value by factors; start from "
                      "another value",
                      name);
}

[[nodiscard]] static bool select_dimensions(Tuner *tuner, const RunPlan *plan, Error *error)
{
    ParameterSearch *search = &tuner->search;
    const ShortString varied_name = experiment_get_sweep_variable_name(&tuner->experiment);
    for (char *rest = tuner->names[0] ? tuner->names : nullptr; rest;) {
        const char *name = string_split_token(&rest, ",");
        if (string_equals(name, varied_name.text))
            return FAIL_USAGE(error, "%s cannot be both tuned and varied", name);
        if (!select_named_dimension(search, plan, name, error))
            return false;
    }
    bool has_dimension = false;
    for (int dimension = 0; dimension < count_dimensions(plan); dimension++) {
        const bool is_switch =
            dimension == HYPERPARAMETER_LINE_SEARCH || dimension == HYPERPARAMETER_MOMENTUM;
        if (!tuner->names[0] && !is_switch && is_dimension_read(plan, dimension) &&
            !string_equals(parameter_search_get_name(search, dimension), varied_name.text))
            search->is_searched[dimension] = dimension < DIMENSION_PARAMETER ||
                                             search->candidates[0].point.values[dimension] != 0;
        has_dimension |= search->is_searched[dimension];
    }
    search->is_searched[HYPERPARAMETER_LINE_SEARCH] |=
        plan->schedule.hyperparameters[HYPERPARAMETER_LINE_SEARCH].is_automatic &&
        !method_is_external(plan->method);
    return has_dimension || FAIL_USAGE(error, "%s has no setting to tune", plan->method->name);
}

[[nodiscard]] static bool prepare_value(Tuner *tuner, int index, Error *error)
{
    SceneSource *source = &tuner->sources[index];
    if (index > 0)
        *source = source_ref(source - 1);
    if (!sweep_build_point_source(source, &tuner->experiment, index, &tuner->experiments[index],
                                  error))
        return false;
    if (get_method(tuner)->input_flags & READS_STEPS)
        source_compute_default_mu(source);
    const RunPlan plan = run_plan_create(source, &tuner->experiments[index], get_method(tuner));
    if (!run_plan_check_cost(&plan, INFINITY, error))
        return false;
    tuner->thread_count = run_plan_limit_thread_count(&plan, tuner->thread_count);
    if (index > 0)
        return true;
    parameter_search_init(&tuner->search, &plan, tuner->experiment.trial_count);
    tuner->search.change_penalty = change_penalty;
    tuner->search.scene_budget = BUDGET_FACTOR * max_int(tuner->experiment.trial_count, 4);
    return select_dimensions(tuner, &plan, error);
}

static double compute_score(const Tuner *tuner, const TrialSums *sums, double *failed_fraction)
{
    const int count = tuner->experiment.values.count;
    double score = 0;
    int failed_count = 0;
    for (int i = 0; i < count; i++) {
        score += convert_to_db(nmse_accumulator_get_summary(&sums[i].accumulator).nmse) / count;
        failed_count += sums[i].failed_count;
    }
    *failed_fraction = (double)failed_count / count / sums->accumulator.trial_count;
    return score;
}

typedef struct {
    int candidate_index, value_index, trial;
    TrialSums *sums;
} Job;

static int get_first_trial(const ParameterSearch *search, const Candidate *candidate)
{
    return candidate->completed_stage_count
               ? search->scene_counts[candidate->completed_stage_count - 1]
               : 0;
}

static Job decode_job(const Tuner *tuner, int job_index)
{
    const int value_count = tuner->experiment.values.count;
    const int value_index = job_index % value_count;
    if (tuner->is_validating) {
        const int kind = job_index / value_count % SETTINGS_KIND_COUNT;
        return (Job){kind == SETTINGS_TUNED ? tuner->search.best_index : 0, value_index,
                     tuner->experiment.trial_count + job_index / value_count / SETTINGS_KIND_COUNT,
                     &tuner->validation[kind][value_index]};
    }
    int index = 0;
    while (tuner->first_jobs[index + 1] <= job_index)
        index++;
    return (Job){index, value_index,
                 get_first_trial(&tuner->search, &tuner->search.candidates[index]) +
                     (job_index - tuner->first_jobs[index]) / value_count,
                 &tuner->sums[index][value_index]};
}

static void accumulate_run(Tuner *tuner, TrialSums *sums, const Run *run)
{
    const double energy = run->plan.scene->channel_energy;
    const IterationRecord *record = run_is_complete(run) ? run_get_last_record(run) : nullptr;
    const bool has_failed = !record || trial_has_failed(record->status, record->nmse);
    mutex_lock(tuner->lock);
    nmse_accumulator_add_trial(&sums->accumulator, (has_failed ? 1 : record->nmse) * energy, energy,
                               0, false);
    sums->failed_count += has_failed;
    mutex_unlock(tuner->lock);
    tuner->completed_count++;
    task_notify_progress(&tuner->batch.task);
}

// The starting settings run on every trial, so their jobs also check the input and the rules.
static bool plan_trial(Batch *batch, const BatchJob *batch_job, RunPlan *plan)
{
    Tuner *tuner = (Tuner *)batch;
    const Job job = decode_job(tuner, batch_job->index);
    if (batch_job->run_count > 0) {
        if (job.candidate_index == 0 && !run_is_complete(batch_job->runs[0]))
            batch_fail_job(batch, batch_job, &batch_job->runs[0]->failure);
        accumulate_run(tuner, job.sums, batch_job->runs[0]);
        return false;
    }
    const SceneSource *first = &tuner->sources[job.value_index];
    SceneSource source = *first;
    Error error;
    const bool needs_check =
        job.candidate_index == 0 && job.value_index == 0 && source_get_trial_count(first) > 1;
    source.scene = !needs_check || source_check_trial(first, job.trial, nullptr, &error)
                       ? source_create_trial_scene(first, job.trial, &source.defaults, &error)
                       : nullptr;
    if (!source.scene) {
        batch_fail_job(batch, batch_job, &error);
        return false;
    }
    *plan = run_plan_create(&source, &tuner->experiments[job.value_index], get_method(tuner));
    parameter_search_apply_point(&tuner->search,
                                 &tuner->search.candidates[job.candidate_index].point, plan);
    return true;
}

// Returns the job count of the pending stages.
static int assign_jobs(Tuner *tuner)
{
    const ParameterSearch *search = &tuner->search;
    const int value_count = tuner->experiment.values.count;
    for (int i = 0; i < search->candidate_count; i++) {
        const Candidate *candidate = &search->candidates[i];
        const int trial_count = candidate->is_pending
                                    ? search->scene_counts[candidate->completed_stage_count] -
                                          get_first_trial(search, candidate)
                                    : 0;
        tuner->first_jobs[i + 1] = tuner->first_jobs[i] + trial_count * value_count;
        if (!tuner->sums[i])
            tuner->sums[i] = ARENA_NEW(&tuner->arena, TrialSums, value_count);
    }
    return tuner->first_jobs[search->candidate_count];
}

// One empty round prepares each value. The rounds of the search and of the validation follow.
static int start_next_round(Task *task)
{
    Tuner *tuner = (Tuner *)task;
    ParameterSearch *search = &tuner->search;
    const int value_count = tuner->experiment.values.count;
    if (tuner->prepared_count < value_count)
        return prepare_value(tuner, tuner->prepared_count++, &tuner->batch.failure)
                   ? batch_start_round(&tuner->batch, 0, 1)
                   : 0;
    if (tuner->batch.failed || tuner->is_validating)
        return 0;
    for (int i = 0; i < search->candidate_count; i++) {
        double failed_fraction = 0;
        if (!search->candidates[i].is_pending)
            continue;
        const double score = compute_score(tuner, tuner->sums[i], &failed_fraction);
        candidate_record_stage(&search->candidates[i], score, failed_fraction);
    }
    tuner->is_validating = !parameter_search_advance(search);
    const int job_count = tuner->is_validating
                              ? SETTINGS_KIND_COUNT * value_count * tuner->experiment.trial_count
                              : assign_jobs(tuner);
    return !tuner->arena.failed || FAIL_MEMORY(&tuner->batch.failure)
               ? batch_start_round(&tuner->batch, job_count, tuner->thread_count)
               : 0;
}

static void finish_tuner(Task *task)
{
    Tuner *tuner = (Tuner *)task;
    batch_release_jobs(task);
    for (int i = 0; i < tuner->prepared_count; i++)
        source_unref(&tuner->sources[i]);
}

static void destroy_tuner(Task *task) { arena_free(((Tuner *)task)->arena); }

Experiment tuner_apply_defaults(const Experiment *experiment, const SceneSource *source)
{
    Experiment resolved = sweep_apply_source_defaults(experiment, source);
    if (resolved.sweep_variable == VARY_NONE) {
        resolved.sweep_variable = VARY_SNR;
        resolved.values = (ValueList){{resolved.scene.snr}, .count = 1};
    }
    resolved.trial_count = experiment->trial_count;
    resolved = sweep_apply_defaults(&resolved);
    if (source_get_trial_count(source) > 1)
        resolved.trial_count = min_int(resolved.trial_count, source_get_trial_count(source) / 2);
    return resolved;
}

Tuner *tuner_create(const Experiment *experiment, const Method *method, const char *names,
                    int thread_count, Error *error)
{
    static const TaskOps task_ops = {start_next_round, batch_step_thread, finish_tuner,
                                     destroy_tuner};
    Experiment resolved = *experiment;
    resolved.methods = (MethodList){{method}, 1};
    const int value_count = resolved.values.count;
    Experiment first_point;
    if (!sweep_get_point_experiment(&resolved, 0, &first_point, error) ||
        !(resolved.trial_count <= MAX_TRIALS ||
          FAIL_USAGE(error, "tune accepts at most %d trials, not %d", MAX_TRIALS,
                     resolved.trial_count)))
        return nullptr;
    Arena arena = {0};
    Tuner *tuner = ARENA_NEW(&arena, Tuner, 1);
    if (tuner) {
        tuner->lock = mutex_create(&arena);
        tuner->sources = ARENA_NEW(&arena, SceneSource, value_count);
        tuner->experiments = ARENA_NEW(&arena, Experiment, value_count);
        for (SettingsKind kind = 0; kind < SETTINGS_KIND_COUNT; kind++)
            tuner->validation[kind] = ARENA_NEW(&arena, TrialSums, value_count);
    }
    if (!tuner || arena.failed
            ? !FAIL_MEMORY(error)
            : !(STRING_COPY(tuner->names, names) ||
                FAIL_USAGE(error, "the parameter list exceeds %d bytes", PATH_SIZE - 1))) {
        arena_free(arena);
        return nullptr;
    }
    tuner->arena = arena;
    tuner->batch =
        (Batch){task_create(&task_ops), .plan_next_run = plan_trial, .tolerates_rule_errors = true};
    tuner->experiment = resolved;
    tuner->thread_count = thread_count;
    tuner->max_run_count =
        (BUDGET_FACTOR + SETTINGS_KIND_COUNT) * max_int(resolved.trial_count, 4) * value_count;
    return tuner;
}

double tuner_get_validated_score(const Tuner *tuner, SettingsKind kind)
{
    double failed_fraction = 0;
    return compute_score(tuner, tuner->validation[kind], &failed_fraction);
}

const SearchPoint *tuner_get_result(const Tuner *tuner)
{
    const bool is_rejected =
        tuner->batch.task.finished && !(tuner_get_validated_score(tuner, SETTINGS_TUNED) <
                                        tuner_get_validated_score(tuner, SETTINGS_STARTING));
    return &tuner->search.candidates[is_rejected ? 0 : tuner->search.best_index].point;
}

// Every searched setting is set, so that the result does not depend on "auto" or on shared values.
bool tuner_apply_result(const Tuner *tuner, Experiment *experiment, const Method *method,
                        Error *error)
{
    const SearchPoint *point = tuner_get_result(tuner);
    for (int dimension = 0; dimension < MAX_SEARCH_DIMENSIONS; dimension++) {
        if (!tuner->search.is_searched[dimension] &&
            !parameter_search_sets_dimension(&tuner->search, point, dimension))
            continue;
        const SettingChange change =
            parameter_search_format_change(&tuner->search, point, dimension);
        if (!(method->base ? variant_set_setting(experiment, method, change.setting,
                                                 change.value.text, error)
                           : experiment_apply_setting(experiment, change.setting, change.value.text,
                                                      0, error)))
            return false;
    }
    return true;
}
