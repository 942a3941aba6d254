// Runs a sweep as a batch with one job per point and trial.
#include "dlista/experiment/sweep.h"

#include "dlista/model/crb.h"

#include <stdlib.h>

bool sweep_matches_experiment(const Sweep *sweep, const Experiment *experiment)
{
    const Experiment resolved = sweep_apply_defaults(experiment);
    for (int i = 0; i < resolved.methods.count; i++)
        if (sweep->method_generations[i] != method_get_generation(resolved.methods.items[i]))
            return false;
    return sweep_is_equivalent(&sweep->experiment, &resolved);
}

[[nodiscard]] static bool prepare_point(Sweep *sweep, int point, Error *error)
{
    Experiment *experiment = &sweep->experiments[point];
    SceneSource *source = &sweep->sources[point];
    if (point > 0)
        *source = source_ref(source - 1);
    if (!sweep_build_point_source(source, &sweep->experiment, point, experiment, error))
        return false;
    if (method_list_find_by_input(&experiment->methods, READS_STEPS))
        source_compute_default_mu(source);
    for (int i = 0; i < experiment->methods.count; i++) {
        const RunPlan plan = run_plan_create(source, experiment, experiment->methods.items[i]);
        if (!run_plan_check_cost(&plan, INFINITY, error))
            return false;
        sweep->thread_count = run_plan_limit_thread_count(&plan, sweep->thread_count);
    }
    return true;
}

// Uses the expected ‖H‖² if the entries of H have unit mean power, as in a simulation or a file
// with channel_power = 1, and otherwise the actual ‖H‖².
static void accumulate_references(SweepPoint *point, const Scene *scene)
{
    const Observation *data = &scene->data;
    const bool has_unit_power = data->channel_power == 1;
    const double energy = has_unit_power
                              ? (double)data->antenna_count * observation_count_columns(data)
                              : scene->channel_energy;
    const double bound = crb_compute_channel_error(scene);
    nmse_accumulator_add_trial(&point->ls, crb_compute_ls_error(data), energy, 0,
                               !has_unit_power && data->geometry->combiner.present);
    nmse_accumulator_add_trial(&point->bound, bound, energy, 0, isnan(bound));
}

static bool accumulate_result(Sweep *sweep, int point, int method, const Scene *scene,
                              const IterationRecord *result)
{
    NmseAccumulator *accumulator = &sweep->points[point].accumulators[method];
    const PathRecoveryScore score = result->score;
    const bool diverged = result->status == STATUS_DIVERGED;
    nmse_accumulator_add_trial(accumulator, result->nmse * scene->channel_energy,
                               scene->channel_energy, result->seconds, diverged);
    sweep->points[point].failed_counts[method] += trial_has_failed(result->status, result->nmse);
    if (!diverged && score.arrived != NONE) {
        exact_sum_add_term(&accumulator->found_count, score.found);
        exact_sum_add_term(&accumulator->arrived_count, score.arrived);
        exact_sum_add_term(&accumulator->path_count, scene->path_count);
    }
    return !sweep->extras.trial_results ||
           trial_results_insert_result(
               &sweep->points[point].trial_results[method],
               (TrialResult){scene->data.seed.trial, result->status, result->nmse, result->seconds,
                             convert_count_to_double(score.found) / scene->path_count,
                             convert_count_to_double(score.arrived) / scene->path_count});
}

// Adds all methods' results together, so that an interrupted sweep compares identical scenes.
[[nodiscard]] static bool accumulate_scene(Sweep *sweep, int point, const BatchJob *job,
                                           Error *error)
{
    bool has_memory = true;
    mutex_lock(sweep->lock);
    for (int i = 0; i < job->run_count; i++)
        has_memory &= accumulate_result(sweep, point, i, job->runs[i]->plan.scene,
                                        run_get_last_record(job->runs[i]));
    accumulate_references(&sweep->points[point], job->runs[0]->plan.scene);
    mutex_unlock(sweep->lock);
    sweep->completed_count++;
    task_notify_progress(&sweep->batch.task);
    return has_memory || FAIL_MEMORY(error);
}

// Jobs are in trial-major order: trial 0 of every point precedes trial 1 of any point.
static int get_job_trial(const Sweep *sweep, int job)
{
    return sweep->shard.first - 1 + job / sweep->experiment.values.count * sweep->shard.second;
}
static bool plan_trial(Batch *batch, const BatchJob *job, RunPlan *plan)
{
    Sweep *sweep = (Sweep *)batch;
    const MethodList *methods = &sweep->experiment.methods;
    const int point = job->index % sweep->experiment.values.count;
    Error error;
    if (job->run_count == methods->count) {
        if (!accumulate_scene(sweep, point, job, &error))
            batch_fail_job(batch, job, &error);
        return false;
    }
    SceneSource source = sweep->sources[point];
    if (job->run_count > 0)
        source.defaults = job->runs[0]->plan.defaults;
    source.scene = job->run_count > 0 ? scene_ref(job->runs[0]->plan.scene)
                                      : source_create_trial_scene(&sweep->sources[point],
                                                                  get_job_trial(sweep, job->index),
                                                                  &source.defaults, &error);
    if (!source.scene) {
        batch_fail_job(batch, job, &error);
        return false;
    }
    if (job->run_count == 0 && source.input && source.scene->path_count == 0)
        source.scene->unexplained_fraction =
            sweep->unexplained[get_job_trial(sweep, job->index) % source_get_trial_count(&source)];
    *plan = run_plan_create(&source, &sweep->experiments[point], methods->items[job->run_count]);
    plan->computes_crb_regions = sweep->extras.found;
    plan->estimates_paths = plan->computes_crb_regions || sweep->extras.arrived;
    return true;
}

// job->index is a trial of the input. If several trials fail, the error with the lowest trial index
// is kept.
static bool check_input_trial(Batch *batch, const BatchJob *job, RunPlan *plan)
{
    (void)plan;
    Sweep *sweep = (Sweep *)batch;
    Error error;
    bool is_in_shard = false;
    for (int trial = job->index; !is_in_shard && trial < sweep->experiment.trial_count;
         trial += source_get_trial_count(sweep->sources))
        is_in_shard = trial % sweep->shard.second == sweep->shard.first - 1;
    double *unexplained = &sweep->unexplained[job->index];
    *unexplained = NAN;
    if (!is_in_shard || source_check_trial(sweep->sources, job->index,
                                           sweep->omits_bound ? nullptr : unexplained, &error))
        return false;
    mutex_lock(sweep->lock);
    if (!atomic_exchange(&batch->failed, true) || job->index < batch->failed_job_index) {
        batch->failure = error;
        batch->failed_job_index = job->index;
    }
    mutex_unlock(sweep->lock);
    return false;
}

static int start_input_check(Sweep *sweep)
{
    const int trial_count =
        min_int(source_get_trial_count(sweep->sources), sweep->experiment.trial_count);
    sweep->batch.plan_next_run = check_input_trial;
    sweep->unexplained = ARENA_NEW(&sweep->arena, double, trial_count);
    return sweep->unexplained || FAIL_MEMORY(&sweep->batch.failure)
               ? batch_start_round(&sweep->batch, trial_count, sweep->thread_count)
               : 0;
}

// One empty round prepares each point, the next checks the input, and the last runs all trials.
static int start_next_round(Task *task)
{
    Sweep *sweep = (Sweep *)task;
    if (sweep->prepared_point_count < sweep->experiment.values.count)
        return prepare_point(sweep, sweep->prepared_point_count++, &sweep->batch.failure)
                   ? batch_start_round(&sweep->batch, 0, 1)
                   : 0;
    if (sweep->sources->input && !sweep->unexplained)
        return start_input_check(sweep);
    if (sweep->batch.failed || sweep->completed_count == sweep->scene_count)
        return 0;
    sweep->batch.plan_next_run = plan_trial;
    return batch_start_round(&sweep->batch, sweep->scene_count, sweep->thread_count);
}

static void finish_sweep(Task *task)
{
    Sweep *sweep = (Sweep *)task;
    batch_release_jobs(task);
    const ValueList *values = &sweep->experiment.values;
    if (sweep->batch.failed && sweep->batch.plan_next_run == plan_trial)
        error_prefix(
            &sweep->batch.failure, "trial %d, at %s = %s",
            get_job_trial(sweep, sweep->batch.failed_job_index),
            experiment_get_sweep_variable_name(&sweep->experiment).text,
            value_list_format_item(values, sweep->batch.failed_job_index % values->count).text);
    for (int point = 0; point < sweep->prepared_point_count; point++)
        source_unref(&sweep->sources[point]);
}

static void destroy_sweep(Task *task)
{
    Sweep *sweep = (Sweep *)task;
    for (int i = 0; i < MAX_SWEEP_VALUES * MAX_METHODS; i++)
        trial_results_destroy(&sweep->points[i / MAX_METHODS].trial_results[i % MAX_METHODS]);
    arena_free(sweep->arena);
}

Sweep *sweep_create(const Experiment *experiment, IntPair shard, int thread_count, Error *error)
{
    const Experiment resolved = sweep_apply_defaults(experiment);
    Experiment point_experiment;
    for (int i = 0; i < max_int(resolved.values.count, 1); i++)
        if (!sweep_get_point_experiment(&resolved, i, &point_experiment, error))
            return nullptr;
    static const TaskOps task_ops = {start_next_round, batch_step_thread, finish_sweep,
                                     destroy_sweep};
    Arena arena = {0};
    Sweep *sweep = ARENA_NEW(&arena, Sweep, 1);
    if (sweep) {
        sweep->lock = mutex_create(&arena);
        sweep->sources = ARENA_NEW(&arena, SceneSource, resolved.values.count);
        sweep->experiments = ARENA_NEW(&arena, Experiment, resolved.values.count);
    }
    if (!sweep || arena.failed) {
        arena_free(arena);
        (void)FAIL_MEMORY(error);
        return nullptr;
    }
    sweep->arena = arena;
    sweep->batch = (Batch){task_create(&task_ops), .plan_next_run = plan_trial};
    sweep->experiment = resolved;
    sweep->shard = shard.second ? shard : (IntPair){1, 1};
    for (int i = 0; i < resolved.methods.count; i++)
        sweep->method_generations[i] = method_get_generation(resolved.methods.items[i]);
    sweep->thread_count = thread_count;
    sweep->scene_count =
        resolved.values.count *
        ((resolved.trial_count - sweep->shard.first + sweep->shard.second) / sweep->shard.second);
    return sweep;
}

static double get_reference_nmse(const NmseAccumulator *accumulator)
{
    return accumulator->diverged_count ? nan("") : nmse_accumulator_get_summary(accumulator).nmse;
}

SweepRow sweep_get_row(Sweep *sweep, int point)
{
    mutex_lock(sweep->lock);
    const SweepPoint *sums = &sweep->points[point];
    SweepRow row = {.ls = get_reference_nmse(&sums->ls), .bound = get_reference_nmse(&sums->bound)};
    for (int i = 0; i < sweep->experiment.methods.count; i++) {
        const TrialResults *results = &sums->trial_results[i];
        row.methods[i] = nmse_accumulator_get_summary(&sums->accumulators[i]);
        row.failed_counts[i] = sums->failed_counts[i];
        row.quantiles[i] = trial_results_compute_quantiles(results);
        for (int j = 0; j < results->count; j++)
            if (j == 0 ||
                trial_result_get_score(&results->items[j]) > trial_result_get_score(&row.worst[i]))
                row.worst[i] = results->items[j];
    }
    mutex_unlock(sweep->lock);
    return row;
}
