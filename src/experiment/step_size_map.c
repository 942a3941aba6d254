// Computes the step-size map as a batch with one round per scene and one job per cell.
#include "dlista/experiment/step_size_map.h"

#include <stdlib.h>

constexpr int SETTLED_TRIAL_COUNT = 3;
static const double min_multiple = 0.05, max_multiple = 8;

double map_get_multiple(double index)
{
    return min_multiple * pow(max_multiple / min_multiple, index / (MAP_SIDE - 1));
}

int map_find_nearest_index(double multiple)
{
    const double index =
        (MAP_SIDE - 1) * log(multiple / min_multiple) / log(max_multiple / min_multiple);
    return (int)lround(clamp_double(index, 0, MAP_SIDE - 1));
}

// De-interleaves and reverses the bits of `job_index`, so that jobs visit every eighth cell, then
// every fourth, and so on.
static MapIndex get_cell_index(int job_index)
{
    MapIndex index = {0};
    for (int stride = MAP_SIDE / 2; stride > 0; stride /= 2, job_index /= 4) {
        index.mu += job_index & 1 ? stride : 0;
        index.delta += job_index & 2 ? stride : 0;
    }
    return index;
}

int map_get_trial(const StepSizeMap *map, int order)
{
    return map->first_trial +
           (map->source.settings.trial - map->first_trial + order) % map->trial_count;
}

static MapResult *get_result(const StepSizeMap *map, int order, MapIndex index)
{
    return &map->layers[map_get_trial(map, order) - map->first_trial]
                .results[index.mu][index.delta];
}

static void store_result(MapResult *result, RunStatus status, double objective, double nmse)
{
    result->status = status;
    result->objective = objective;
    result->nmse = nmse;
    result->ready = true;
}

static bool is_settled(const StepSizeMap *map, MapIndex index)
{
    bool has_failed = map->skips_failing_cells && map->completed_scene_count >= SETTLED_TRIAL_COUNT;
    for (int order = 0; has_failed && order < SETTLED_TRIAL_COUNT; order++)
        has_failed = trial_has_failed(get_result(map, order, index)->status,
                                      get_result(map, order, index)->nmse);
    return has_failed;
}

static bool plan_cell(Batch *batch, const BatchJob *job, RunPlan *plan)
{
    StepSizeMap *map = (StepSizeMap *)batch;
    const MapIndex index = get_cell_index(job->index);
    MapResult *result = get_result(map, map->completed_scene_count, index);
    if (job->run_count > 0) {
        const IterationRecord *record = run_get_last_record(job->runs[0]);
        store_result(result, record->status, record->objective, record->nmse);
        task_notify_progress(&batch->task);
    }
    if (result->ready || is_settled(map, index)) {
        map->completed_count++;
        return false;
    }
    *plan = map->round_plan;
    plan->schedule.hyperparameters[HYPERPARAMETER_MU].value = map_get_multiple(index.mu);
    plan->schedule.hyperparameters[HYPERPARAMETER_DELTA].value = map_get_multiple(index.delta);
    return scene_ref(plan->scene);
}

[[nodiscard]] static bool prepare_scene(StepSizeMap *map, int order, Error *error)
{
    SceneSource source = map->source;
    const int trial = map_get_trial(map, order);
    if (order > 0 && source_get_trial_count(&source) > 1 &&
        !source_check_trial(&map->source, trial, nullptr, error))
        return false;
    source.scene = order == 0
                       ? scene_ref(source.scene)
                       : source_create_trial_scene(&map->source, trial, &source.defaults, error);
    if (!source.scene)
        return false;
    map->round_plan = map_create_plan(&source, &map->experiment, map->plan.method);
    return run_plan_check_cost(&map->round_plan, INFINITY, error);
}

static void finish_round(Task *task)
{
    StepSizeMap *map = (StepSizeMap *)task;
    batch_release_jobs(task);
    scene_unref(map->round_plan.scene);
    map->round_plan.scene = nullptr;
}

static int start_next_round(Task *task)
{
    StepSizeMap *map = (StepSizeMap *)task;
    map->completed_scene_count += map->round_plan.scene && !map->batch.failed;
    finish_round(task);
    task_notify_progress(task);
    return map->completed_scene_count < map->scene_limit && !map->batch.failed &&
                   prepare_scene(map, map->completed_scene_count, &map->batch.failure)
               ? batch_start_round(&map->batch, MAP_CELL_COUNT,
                                   run_plan_limit_thread_count(&map->plan, map->thread_count))
               : 0;
}

static void destroy_map(Task *task)
{
    StepSizeMap *map = (StepSizeMap *)task;
    source_unref(&map->source);
    free(map->layers);
    free(map);
}

RunPlan map_create_plan(const SceneSource *source, const Experiment *experiment,
                        const Method *method)
{
    RunPlan plan = run_plan_create(source, experiment, method);
    Error unused;
    for (HyperparameterId step = HYPERPARAMETER_MU; step <= HYPERPARAMETER_DELTA; step++)
        (void)schedule_add_entry(
            &plan.schedule,
            (ScheduleEntry){0, step, schedule_make_multiple(&plan.schedule, step, 1)}, &unused);
    return plan;
}

int map_limit_trial_count(const SceneSource *source, int trial_count)
{
    return min_int(trial_count,
                   source_is_recorded(source) ? source_get_trial_count(source) : MAX_MAP_TRIALS);
}

StepSizeMap *map_create(const SceneSource *source, const Experiment *experiment,
                        const Method *method, int trial_count, int thread_count)
{
    static const TaskOps task_ops = {start_next_round, batch_step_thread, finish_round,
                                     destroy_map};
    StepSizeMap *map = calloc(1, sizeof *map);
    MapLayer *layers = calloc((size_t)trial_count, sizeof *layers);
    if (!map || !layers) {
        free(map);
        free(layers);
        return nullptr;
    }
    map->batch = (Batch){task_create(&task_ops), .plan_next_run = plan_cell};
    map->plan = map_create_plan(source, experiment, method);
    map->first_trial = source->settings.trial / trial_count * trial_count;
    if (source_is_recorded(
            source)) // recordings do not repeat, so the last block overlaps the previous one
        map->first_trial = min_int(map->first_trial, source_get_trial_count(source) - trial_count);
    map->scene_limit = map->trial_count = trial_count;
    map->layers = layers;
    map->source = source_ref(source);
    map->experiment = *experiment;
    map->thread_count = thread_count;
    return map;
}

// A plan on another trial differs only in its scene, and in the geometry if the input's trials do.
void map_inherit_results(StepSizeMap *map, const StepSizeMap *previous)
{
    SceneSettings settings = previous->source.settings;
    RunPlan plan = previous->plan;
    settings.trial = map->source.settings.trial;
    plan.scene = map->plan.scene;
    if (!scene_settings_are_equal(&settings, &map->source.settings) ||
        !run_plan_is_equivalent(&plan, &map->plan))
        return;
    const int end =
        min_int(map->first_trial + map->trial_count, previous->first_trial + previous->trial_count);
    for (int trial = max_int(map->first_trial, previous->first_trial); trial < end; trial++)
        for (int i = 0; i < MAP_CELL_COUNT; i++) {
            const MapResult *result = &previous->layers[trial - previous->first_trial]
                                           .results[i / MAP_SIDE][i % MAP_SIDE];
            if (result->ready)
                store_result(
                    &map->layers[trial - map->first_trial].results[i / MAP_SIDE][i % MAP_SIDE],
                    result->status, result->objective, result->nmse);
        }
}

StepSizeMap *map_copy_results(const StepSizeMap *map)
{
    StepSizeMap *copy =
        map_create(&map->source, &map->experiment, map->plan.method, map->trial_count, 1);
    if (copy) {
        copy->completed_scene_count = copy->scene_limit = map->completed_scene_count;
        map_inherit_results(copy, map);
        copy->batch.task.finished = copy->batch.task.ended = true;
    }
    return copy;
}
