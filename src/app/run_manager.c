// Starts, reuses and cancels the background tasks for the current settings.
#include "dlista/app/run_manager.h"

#include "dlista/util/platform.h"
#include <stdlib.h>

// The axis limits depend on a run's final values, so a run shorter than fast_run_seconds is
// displayed only after it finishes.
static const double fast_run_seconds = 0.08;
// A stale run is not cancelled until it has run for slow_run_seconds, so that key repeat still
// produces frames. A slower run gets a preview if the displayed iteration is at least
// MIN_PREVIEW_ITERATION.
static const double slow_run_seconds = 0.15;
constexpr int MIN_PREVIEW_ITERATION = 10;
static const double slow_run_operation_count = 2e10; // operation count for about 1 s of CPU time

struct SceneBuilder {
    Task task;
    SceneSettings settings;
    bool find_mu;
    SceneSource source;
    Error failure;
};

// The first step builds the scene, and the second computes its default μ.
static bool step_builder(Task *task, int thread_index)
{
    (void)thread_index;
    SceneBuilder *builder = (SceneBuilder *)task;
    SceneSource *source = &builder->source;
    if (!source->scene || !scene_settings_are_equal(&source->settings, &builder->settings))
        return source_apply_settings(source, &builder->settings, &builder->failure);
    if (builder->find_mu)
        source_compute_default_mu(source);
    return false;
}

static void destroy_builder(Task *task)
{
    source_unref(&((SceneBuilder *)task)->source);
    free(task);
}

// A running build is never cancelled, so that key repeat still produces frames.
[[nodiscard]] static bool update_source(RunManager *manager, const ComputeRequest *request,
                                        Error *error)
{
    const SceneSettings *requested = &request->experiment->scene;
    const bool needs_mu = request->map || method_list_find_by_input(&request->methods, READS_STEPS);
    SceneBuilder *builder = manager->builder;
    bool built = true;
    if (task_is_finished((Task *)builder)) {
        if (builder->failure.kind == ERROR_NONE) {
            manager->has_loaded_file |= builder->source.input != manager->source.input ||
                                        builder->source.array_file != manager->source.array_file;
            source_unref(&manager->source);
            manager->source = source_ref(&builder->source);
        } else if (scene_settings_are_equal(&builder->settings, requested)) {
            *error = builder->failure;
            built = false;
        }
        task_unref(&builder->task);
        builder = nullptr;
    }
    manager->source_is_current = manager->source.scene &&
                                 scene_settings_are_equal(&manager->source.settings, requested) &&
                                 !(needs_mu && isnan(manager->source.defaults.mu));
    if (built && !builder && !manager->source_is_current) {
        static const TaskOps kind = {.step = step_builder, .destroy = destroy_builder};
        builder = malloc(sizeof *builder);
        built = builder || FAIL_MEMORY(error);
        if (builder)
            *builder = (SceneBuilder){task_create(&kind), *requested, needs_mu,
                                      .source = source_ref(&manager->source)};
    }
    manager->builder = builder;
    task_slot_assign(&manager->builder_slot, (Task *)builder, manager->scheduler);
    return built;
}

static void clear_run(Run **run)
{
    run_unref(*run);
    *run = nullptr;
}

static void clear_slot(MethodRuns *slot)
{
    clear_run(&slot->current);
    clear_run(&slot->pending);
    clear_run(&slot->previous);
}

static bool satisfies_plan(const Run *run, const RunPlan *plan)
{
    return run && run_plan_is_equivalent(&run->plan, plan) &&
           run->plan.computes_stability >= plan->computes_stability &&
           (run->task.finished || !run->task.cancelled);
}

static void promote_pending_run(MethodRuns *slot)
{
    const bool compatible =
        slot->current &&
        scene_settings_are_compatible(&slot->current->settings, &slot->pending->settings);
    const double now = clock_get_seconds();
    const bool coalesces = now < slot->replaced_at + COALESCE_SECONDS;
    slot->replaced_at = now;
    if (!compatible ||
        (slot->previous && run_plan_is_equivalent(&slot->previous->plan, &slot->pending->plan)))
        clear_run(&slot->previous);
    if (compatible && slot->keeps_previous && !(slot->previous && coalesces) &&
        run_is_complete(slot->current) &&
        !run_plan_is_equivalent(&slot->current->plan, &slot->pending->plan)) {
        clear_run(&slot->previous);
        slot->previous = run_ref(slot->current);
    }
    clear_run(&slot->current);
    slot->current = slot->pending;
    slot->pending = nullptr;
    slot->keeps_previous = true;
}

static Run *start_run(const RunManager *manager, const RunPlan *plan)
{
    Run *run = run_create(plan);
    Error reason;
    if (run)
        run->settings = manager->source.settings;
    if (run && !run_plan_check_cost(plan, MAX_INTERACTIVE_FLOPS, &reason))
        run_mark_failed(run, &reason);
    return run;
}

static bool is_preview(const Run *run) { return run && run->plan.first_stored_iteration > 0; }

// Returns the iteration to preview, or 0. If recording an iteration costs as much as computing it,
// a preview run that skips recording reaches the requested iteration in half the time. The full run
// follows, and provides the curves and the atom trails.
static int choose_preview_iteration(const MethodRuns *slot, const RunPlan *plan,
                                    const RunManager *manager, int iteration)
{
    const Run *current = slot->current;
    const int requested = min_int(iteration, run_plan_get_max_steps(plan));
    const bool needs_preview =
        current && current->record_count > 0 &&
        !(plan->method->output_flags & (REPORTS_TERMS | REPORTS_DESCENT)) &&
        !run_plan_is_equivalent(&current->plan, plan) && requested >= MIN_PREVIEW_ITERATION &&
        scene_settings_are_compatible(&current->settings, &manager->source.settings) &&
        (is_preview(current) || run_get_last_record(current)->seconds > slow_run_seconds);
    return needs_preview ? requested : 0;
}

// Excludes external estimators, which may hang and report no progress.
static bool is_runtime_below(const Run *run, double seconds)
{
    return run && run->task.scheduler && !run->task.cancelled &&
           !method_is_external(run->plan.method) &&
           (run->record_count == 0 || run_get_last_record(run)->seconds < seconds);
}

static bool should_finish_stale_run(const MethodRuns *slot, const RunManager *manager)
{
    return slot->keeps_previous && is_runtime_below(slot->pending, slow_run_seconds) &&
           scene_settings_are_compatible(&slot->pending->settings, &manager->source.settings);
}

static void plan_slot(const RunManager *manager, const ComputeRequest *request, MethodRuns *slot)
{
    const Method *method = slot->method;
    RunPlan plan = run_plan_create(&manager->source, request->experiment, method);
    plan.history_level = HISTORY_ITERATES;
    plan.estimates_paths = plan.computes_crb_regions = true;
    plan.computes_stability = request->stability && method->compute_stability;
    plan.thread_count = request->thread_count;
    if (satisfies_plan(slot->current, &plan) && !is_preview(slot->current)) {
        clear_run(&slot->pending);
        slot->keeps_previous = true;
    } else if (!satisfies_plan(slot->pending, &plan) && !should_finish_stale_run(slot, manager)) {
        clear_run(&slot->pending);
        plan.first_stored_iteration =
            choose_preview_iteration(slot, &plan, manager, request->iteration);
        const bool replaces =
            slot->current &&
            scene_settings_are_compatible(&slot->current->settings, &manager->source.settings);
        plan.report_delay_seconds = replaces && !plan.first_stored_iteration ? fast_run_seconds : 0;
        slot->pending = start_run(manager, &plan);
    }
}

// Returns true if a new run became current. With `defers_start`, no new task is started.
static bool update_slot(RunManager *manager, const ComputeRequest *request, MethodRuns *slot,
                        bool defers_start)
{
    if (!method_list_has_method(&request->methods, slot->method))
        clear_slot(slot);
    else if (manager->source_is_current)
        plan_slot(manager, request, slot);
    const Run *next = slot->pending;
    const bool has_reached_iteration =
        next &&
        next->record_count > max_int(request->iteration, next->plan.first_stored_iteration) &&
        (is_preview(next) || next->records[next->record_count - 1].seconds > fast_run_seconds);
    const bool promoted =
        next && (next->task.finished || has_reached_iteration || !slot->current ||
                 !scene_settings_are_compatible(&slot->current->settings, &next->settings));
    if (promoted)
        promote_pending_run(slot);
    if (slot->current && !slot->pending && manager->source_is_current)
        plan_slot(manager, request, slot); // the current run may be a preview, or stale
    Task *task = (Task *)(slot->pending ? slot->pending : slot->current);
    if (task && !task->scheduler)
        task->is_low_priority = slot->method != request->methods.items[0];
    task_slot_assign(&slot->task_slot, task && (task->scheduler || !defers_start) ? task : nullptr,
                     manager->scheduler);
    return promoted;
}

// The other methods are deferred until the first method's new run is displayed, if that run is
// fast. During key repeat they then start alongside its next run, at a lower priority.
static void update_slots(RunManager *manager, const ComputeRequest *request)
{
    const MethodList registry = experiment_get_registry(request->experiment);
    for (int index = 0; index < MAX_METHODS; index++) {
        MethodRuns *slot = &manager->slots[index];
        const Method *method = index < registry.count ? registry.items[index] : nullptr;
        if (slot->method != method) { // a variant was added or removed
            clear_slot(slot);
            task_slot_cancel(&slot->task_slot);
        }
        slot->method = method;
    }
    MethodRuns *first =
        &manager->slots[method_list_find_index(&registry, request->methods.items[0])];
    const bool defers_others = !update_slot(manager, request, first, false) &&
                               is_runtime_below(first->pending, fast_run_seconds);
    for (MethodRuns *slot = manager->slots; slot < manager->slots + registry.count; slot++)
        if (slot != first)
            update_slot(manager, request, slot, defers_others);
}

static void update_recomputed_run(RunManager *manager, const Run *run_to_recompute)
{
    if (manager->recomputed_run &&
        !(run_to_recompute &&
          run_plan_is_equivalent(&manager->recomputed_run->plan, &run_to_recompute->plan)))
        clear_run(&manager->recomputed_run);
    if (run_to_recompute && !manager->recomputed_run) {
        RunPlan plan = run_to_recompute->plan;
        plan.computes_stability = true;
        manager->recomputed_run = run_create(&plan);
        if (manager->recomputed_run)
            manager->recomputed_run->settings = run_to_recompute->settings;
    }
    task_slot_assign(&manager->recompute_slot, (Task *)manager->recomputed_run, manager->scheduler);
}

static bool is_slow_run(const MethodRuns *slot)
{
    const Run *run = slot->pending ? slot->pending : slot->current;
    return run && !run->task.finished &&
           run_plan_estimate_cost(&run->plan).operations > slow_run_operation_count;
}

// Candidate runs start after the fast runs of the displayed methods, which have higher priority.
static void update_recommendation(RunManager *manager, const ComputeRequest *request)
{
    Run *run = request->recommendation_method
                   ? run_manager_get_finished_run(manager, request->recommendation_method)
                   : nullptr;
    bool others_done = true;
    for (int i = 0; i < request->methods.count; i++)
        others_done &=
            run_manager_get_finished_run(manager, request->methods.items[i]) != nullptr ||
            is_slow_run(run_manager_get_method_runs(manager, request->methods.items[i]));
    if (manager->recommendation &&
        !(run && run_plan_is_equivalent(&manager->recommendation->run->plan, &run->plan))) {
        task_unref(&manager->recommendation->batch.task);
        manager->recommendation = nullptr;
    }
    if (!manager->recommendation && others_done && recommendation_is_applicable(run))
        manager->recommendation = recommendation_create(run, request->thread_count);
    task_slot_assign(&manager->recommendation_slot, (Task *)manager->recommendation,
                     manager->scheduler);
}

// Implemented as a one-point sweep. The shard index selects its first trial.
void run_manager_start_monte_carlo_check(RunManager *manager, Experiment experiment,
                                         MethodList methods, int thread_count)
{
    Error unused;
    experiment.methods = methods;
    experiment.sweep_variable = VARY_ITERATIONS;
    experiment.values = (ValueList){
        {experiment.iteration_count ? experiment.iteration_count : DEFAULT_ITERATIONS}, .count = 1};
    experiment.trial_count = experiment.scene.trial + 1 + MONTE_CARLO_CHECK_TRIALS;
    if (manager->monte_carlo_check &&
        sweep_matches_experiment(manager->monte_carlo_check, &experiment))
        return;
    task_unref((Task *)manager->monte_carlo_check);
    manager->monte_carlo_check =
        sweep_create(&experiment, (IntPair){experiment.scene.trial + 2, 1}, thread_count, &unused);
}

// A map that is not displayed stops after its current scene, and continues when it is displayed
// again. One that another AppState copied keeps its scenes.
static void update_map(RunManager *manager, const ComputeRequest *request)
{
    StepSizeMap *map = manager->map;
    if (map && !request->map && !map->batch.task.finished)
        map->scene_limit = 1;
    if (manager->source_is_current && request->map) {
        const RunPlan plan =
            map_create_plan(&manager->source, request->experiment, request->map_method);
        const int trial_count = map_limit_trial_count(&manager->source, request->map_trial_count);
        const bool is_current =
            map && run_plan_is_equivalent(&map->plan, &plan) &&
            (map->batch.task.scheduler == manager->scheduler
                 ? map->trial_count == trial_count && map->scene_limit == trial_count
                 : map->completed_scene_count >= trial_count || !map->batch.task.finished);
        if (!is_current &&
            (manager->map = map_create(&manager->source, request->experiment, request->map_method,
                                       trial_count, request->thread_count))) {
            manager->map->skips_failing_cells = manager->map->batch.task.is_low_priority =
                request->is_interactive;
            if (map)
                map_inherit_results(manager->map, map);
        }
        task_unref(is_current ? nullptr : (Task *)map);
    }
    task_slot_assign(&manager->map_slot, (Task *)manager->map, manager->scheduler);
}

void run_manager_set_tuner(RunManager *manager, Tuner *tuner, const Experiment *experiment)
{
    task_unref((Task *)manager->tuner);
    manager->tuner = tuner;
    manager->tuned_experiment = *experiment;
    if (tuner)
        tuner->batch.task.is_low_priority = true;
}

// A sweep takes minutes, so an unfinished sweep is cancelled when its view is closed.
[[nodiscard]] static bool update_sweep(RunManager *manager, const ComputeRequest *request,
                                       Error *error)
{
    Sweep *sweep = manager->sweep;
    if (request->experiment->scene.input[0] && !manager->source_is_current)
        return true; // the input file determines the trial count
    const Experiment experiment =
        sweep_apply_source_defaults(request->experiment, &manager->source);
    if (sweep && (!sweep_matches_experiment(sweep, &experiment) ||
                  (!request->sweep && !sweep->batch.task.finished))) {
        task_unref(&sweep->batch.task);
        manager->sweep = nullptr;
    }
    if (request->sweep && !manager->sweep) {
        manager->sweep = sweep_create(&experiment, (IntPair){0}, request->thread_count, error);
        if (manager->sweep)
            manager->sweep->extras.trial_results = true;
    }
    task_slot_assign(&manager->sweep_slot, (Task *)manager->sweep, manager->scheduler);
    return !request->sweep || manager->sweep;
}

bool run_manager_update(RunManager *manager, const ComputeRequest *request, Error *error)
{
    if (!update_source(manager, request, error))
        return false;
    update_slots(manager, request);
    update_recomputed_run(manager, request->run_to_recompute);
    update_recommendation(manager, request);
    if (manager->monte_carlo_check &&
        !run_manager_get_finished_run(manager,
                                      manager->monte_carlo_check->experiment.methods.items[0])) {
        task_unref(&manager->monte_carlo_check->batch.task);
        manager->monte_carlo_check = nullptr;
    }
    task_slot_assign(&manager->monte_carlo_slot, (Task *)manager->monte_carlo_check,
                     manager->scheduler);
    if (manager->tuner && !experiment_equals(&manager->tuned_experiment, request->experiment))
        run_manager_set_tuner(manager, nullptr, request->experiment);
    task_slot_assign(&manager->tuner_slot, (Task *)manager->tuner, manager->scheduler);
    update_map(manager, request);
    return update_sweep(manager, request, error);
}

bool run_manager_has_replaced_run_since(const RunManager *manager, double time)
{
    for (int index = 0; index < MAX_METHODS; index++)
        if (manager->slots[index].replaced_at > time)
            return true;
    return false;
}

const MethodRuns *run_manager_get_method_runs(const RunManager *manager, const Method *method)
{
    static const MethodRuns empty;
    for (const MethodRuns *slot = manager->slots; slot < manager->slots + MAX_METHODS; slot++)
        if (slot->method == method)
            return slot;
    return &empty;
}

Run *run_manager_get_finished_run(const RunManager *manager, const Method *method)
{
    const MethodRuns *slot = run_manager_get_method_runs(manager, method);
    return manager->source_is_current && !slot->pending &&
                   task_is_finished((Task *)slot->current) && !is_preview(slot->current)
               ? slot->current
               : nullptr;
}

void run_manager_clear_previous_runs(RunManager *manager)
{
    for (int index = 0; index < MAX_METHODS; index++) {
        clear_run(&manager->slots[index].previous);
        manager->slots[index].keeps_previous = false;
    }
}

void run_manager_inherit_results(RunManager *manager, const RunManager *from)
{
    manager->source = source_ref(&from->source);
    for (int index = 0; index < MAX_METHODS; index++) {
        if (task_is_finished((Task *)from->slots[index].current) &&
            !is_preview(from->slots[index].current))
            manager->slots[index].current = run_ref(from->slots[index].current);
        manager->slots[index].method = from->slots[index].method;
        manager->slots[index].previous = run_ref(from->slots[index].previous);
    }
    if (task_is_finished((Task *)from->recommendation))
        manager->recommendation =
            (TuningRecommendation *)task_ref(&from->recommendation->batch.task);
    if (from->map && from->map->completed_scene_count > 0)
        manager->map = map_copy_results(from->map);
    if (from->sweep && from->sweep->batch.task.scheduler)
        manager->sweep = (Sweep *)task_ref(&from->sweep->batch.task);
}

void run_manager_close(RunManager *manager)
{
    TaskSlot *others[] = {&manager->tuner_slot,      &manager->builder_slot,
                          &manager->map_slot,        &manager->sweep_slot,
                          &manager->recompute_slot,  &manager->recommendation_slot,
                          &manager->monte_carlo_slot};
    for (int i = 0; i < COUNT_OF(others); i++)
        task_slot_cancel(others[i]);
    for (int index = 0; index < MAX_METHODS; index++) {
        task_slot_cancel(&manager->slots[index].task_slot);
        clear_slot(&manager->slots[index]);
    }
    clear_run(&manager->recomputed_run);
    task_unref((Task *)manager->builder);
    task_unref((Task *)manager->recommendation);
    task_unref((Task *)manager->monte_carlo_check);
    task_unref((Task *)manager->tuner);
    task_unref((Task *)manager->map);
    task_unref((Task *)manager->sweep);
    source_unref(&manager->source);
}
