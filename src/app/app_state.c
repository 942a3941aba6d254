// Lifetime, derived values and the update loop of the application state.
#include "dlista/app/app_state.h"

#include "dlista/model/array_layout.h"
#include "dlista/settings/variants.h"
#include "dlista/util/platform.h"
#include <limits.h>

static_assert((int)SERIES_COLOUR_COUNT >= (int)MAX_METHODS, "every method needs a series colour");

static const double poll_interval_seconds = 0.1; // polling interval for external estimators

static const Focus default_focus = {.path = NONE,
                                    .user = AUTO_USER,
                                    .atom = NONE,
                                    .hyperparameter = NONE,
                                    .rule = RULE_THRESHOLD,
                                    .cell = {NONE, NONE}};

bool app_init(AppState *app, ViewTable views, Scheduler *scheduler, Error *error)
{
    *app = (AppState){.views = views, .run_manager.scheduler = scheduler, .playback.playing = true};
    settings_reset(&app->settings, GROUP_ALL);
    app_reset(app);
    const MethodList registry = experiment_get_registry(&app->settings.experiment);
    for (int i = 0; i < registry.count; i++)
        app->theme.series_names[i] = registry.items[i]->name;
    if (!theme_load(&app->theme, nullptr, error))
        return false;
    app->settings.experiment.method_pool = method_pool_create();
    app->last_valid_experiment = app->settings.experiment;
    return app->settings.experiment.method_pool || FAIL_MEMORY(error);
}

bool app_add_method(AppState *app, const Method *method, Error *error)
{
    Experiment *experiment = &app->settings.experiment;
    if (!experiment_add_method(experiment, method, error))
        return false;
    app->last_valid_experiment.added_methods = experiment->added_methods;
    app->theme.series_names[app_get_method_index(app, method)] = method->name;
    return true;
}

int app_get_method_index(const AppState *app, const Method *method)
{
    const MethodList registry = experiment_get_registry(&app->settings.experiment);
    return method_list_find_index(&registry, method);
}

void app_fork(AppState *fork, const AppState *app, Scheduler *scheduler)
{
    *fork = *app;
    fork->is_interactive = false;
    method_pool_ref(fork->settings.experiment.method_pool);
    fork->file_registry =
        (InputFileRegistry){.entries = app->file_registry.entries}; // entries are immutable
    fork->run_manager = (RunManager){.scheduler = scheduler};
    run_manager_inherit_results(&fork->run_manager, &app->run_manager);
    for (int i = 0; i < MAX_PINS; i++)
        run_ref(fork->pins[i].run);
}

void app_close(AppState *app)
{
    run_manager_close(&app->run_manager);
    arena_free(app->file_registry.arena);
    app_clear_pins(app);
    method_pool_unref(app->settings.experiment.method_pool);
}

void app_register_input_files(AppState *app)
{
    const SceneSettings *scene = &app->settings.experiment.scene;
    ArrayShapeSpec shape;
    Error unused;
    file_registry_add_file(&app->file_registry, FILE_INPUT, scene->input);
    if (layout_parse_shape(scene->array, &shape, &unused) && shape.kind == LAYOUT_FILE)
        file_registry_add_file(&app->file_registry, FILE_POSITIONS, scene->array);
    file_registry_add_resource(&app->file_registry, RESOURCE_THEME, app->settings.display.theme);
}

bool app_apply_setting(AppState *app, const Setting *setting, const char *text, Error *error)
{
    if (string_equals(setting->name, "theme") && !theme_load(&app->theme, text, error))
        return false;
    if (!(setting->group & GROUP_EXPERIMENT
              ? experiment_apply_setting(&app->settings.experiment, setting, text, 0, error)
              : setting_parse(setting, text, &app->settings, error)))
        return false;
    app->settings.command_line.has_theme |= string_equals(setting->name, "theme");
    if (setting->kind == SETTING_TEXT)
        app_register_input_files(app);
    return true;
}

AppSnapshot app_get_snapshot(const AppState *app)
{
    return (AppSnapshot){app->settings, app->theme, app->playback, app->focus};
}

void app_restore_snapshot(AppState *app, const AppSnapshot *snapshot)
{
    app->settings = snapshot->settings;
    app->theme = snapshot->theme;
    app->playback = snapshot->playback;
    app->focus = snapshot->focus;
}

void app_clear_pins(AppState *app)
{
    for (int i = 0; i < MAX_PINS; i++) {
        run_unref(app->pins[i].run);
        app->pins[i].run = nullptr;
    }
}

void app_reset(AppState *app)
{
    settings_reset(&app->settings, GROUP_EXPERIMENT | GROUP_VIEW);
    app->focus = default_focus;
    app_clear_pins(app);
    playback_seek(&app->playback, 0);
}

int app_count_custom_traces(const AppState *app)
{
    const Run *run = app_get_run(app, app_get_diagnostics_method(app));
    return run && run->record_count > 0 ? run->custom_traces.count : 0;
}

PaneList app_get_panes(const AppState *app)
{
    PaneList panes = view_list_panes(app->views, &app->settings);
    const int last = panes.count - 1;
    panes.count -= panes.items[last]->needs_custom_traces && app->focus.pane != last &&
                   app_count_custom_traces(app) == 0;
    return panes;
}

MethodList app_get_methods(const AppState *app)
{
    return experiment_get_methods(&app->settings.experiment);
}

MethodInputFlags app_get_input_flags(const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    MethodInputFlags input_flags =
        app_get_view(app)->needs_map ? app_get_mapped_method(app)->input_flags : 0;
    for (int i = 0; i < methods.count; i++)
        input_flags |= methods.items[i]->input_flags;
    return input_flags;
}

const Method *app_get_focused_method(const AppState *app)
{
    return app_get_methods(app)
        .items[min_int(app->focus.plane, view_count_planes(&app->settings.experiment) - 1)];
}

const Method *app_get_primary_method(const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    const Method *focused = app_get_focused_method(app);
    const Method *first = method_list_find_by_output(&methods, REPORTS_HALF_STEPS);
    return focused->output_flags & (REPORTS_HALF_STEPS | REPORTS_DESCENT) || !first ? focused
                                                                                    : first;
}

const Method *app_get_diagnostics_method(const AppState *app)
{
    const Method *primary = app_get_primary_method(app);
    return primary->output_flags & (REPORTS_HALF_STEPS | REPORTS_DESCENT)
               ? primary
               : app_get_mapped_method(app);
}

const Method *app_get_mapped_method(const AppState *app)
{
    const MethodList all = experiment_get_registry(&app->settings.experiment);
    const Method *primary = app_get_primary_method(app);
    return primary->input_flags & READS_STEPS ? primary
                                              : method_list_find_by_input(&all, READS_STEPS);
}

bool app_method_is_optional(const AppState *app, const Method *method)
{
    const MethodList methods = app_get_methods(app);
    return app->settings.experiment.methods.count == 0 &&
           method != method_list_find_by_input(&methods, READS_STEPS) && !method->base &&
           !experiment_is_added_method(&app->settings.experiment, method);
}

bool app_check_results(const AppState *app, Error *error)
{
    const MethodList methods = app_get_methods(app);
    const Batch *batch = app_get_view(app)->needs_sweep ? (Batch *)app->run_manager.sweep
                         : app_get_view(app)->needs_map ? (Batch *)app->run_manager.map
                                                        : nullptr;
    const Error *failure = task_is_finished((const Task *)batch) ? &batch->failure : nullptr;
    for (int i = 0; i < methods.count && !app_get_view(app)->needs_sweep; i++) {
        const Run *run = run_manager_get_finished_run(&app->run_manager, methods.items[i]);
        const bool was_skipped =
            run && !run->task.scheduler && app_method_is_optional(app, methods.items[i]);
        if (run && !run_is_complete(run) && !was_skipped)
            failure = &run->failure;
    }
    if (failure && failure->kind != ERROR_NONE)
        *error = *failure;
    return !failure || failure->kind == ERROR_NONE;
}

const MethodRuns *app_get_method_runs(const AppState *app, const Method *method)
{
    return run_manager_get_method_runs(&app->run_manager, method);
}

const Run *app_get_run(const AppState *app, const Method *method)
{
    return app_get_method_runs(app, method)->current;
}

const Run *app_get_best_run(const AppState *app, const Run *excluded)
{
    const MethodList methods = app_get_methods(app);
    const Run *best = nullptr;
    for (int i = 0; i < methods.count; i++) {
        const Run *run = run_manager_get_finished_run(&app->run_manager, methods.items[i]);
        if (run != excluded && run_is_complete(run) && run->plan.scene == app_get_scene(app) &&
            run_get_final_nmse_db(run) < (best ? run_get_final_nmse_db(best) : INFINITY))
            best = run;
    }
    return best;
}

const TuningRecommendation *app_get_recommendation(const AppState *app)
{
    const TuningRecommendation *recommendation = app->run_manager.recommendation;
    const Run *run = app_get_run(app, app_get_primary_method(app));
    return task_is_finished((const Task *)recommendation) && run &&
                   run_plan_is_equivalent(&recommendation->run->plan, &run->plan)
               ? recommendation
               : nullptr;
}

const Scene *app_get_scene(const AppState *app) { return app->run_manager.source.scene; }

const Method *app_get_edited_method(const AppState *app)
{
    const Method *focused = app_get_focused_method(app);
    return focused->base || focused->input_flags & READS_ALPHA ? focused
                                                               : app_get_primary_method(app);
}

Experiment app_get_edited_experiment(const AppState *app)
{
    return experiment_resolve_method(&app->settings.experiment, app_get_edited_method(app));
}

DefaultHyperparameters app_get_defaults(const AppState *app)
{
    const Method *method = app_get_edited_method(app);
    const Run *run = method->base ? app_get_run(app, method) : nullptr;
    return run && run->plan.scene == app_get_scene(app) ? run->plan.defaults
                                                        : app->run_manager.source.defaults;
}

Hyperparameters app_get_hyperparameters(const AppState *app)
{
    const int next = min_int(app->playback.iteration, INT_MAX - 1) + 1;
    const Experiment experiment = app_get_edited_experiment(app);
    const DefaultHyperparameters defaults = app_get_defaults(app);
    return schedule_get_hyperparameters(&experiment.schedule, &defaults, &experiment.parameters,
                                        next);
}

Hyperparameters app_get_applied_hyperparameters(const AppState *app)
{
    Hyperparameters hyperparameters = app_get_hyperparameters(app);
    if (app_get_view(app)->needs_sweep) {
        hyperparameters.line_search = sweep_uses_line_search(&app->settings.experiment);
        return hyperparameters;
    }
    const MethodList methods = app_get_methods(app);
    const Method *method = app_get_edited_method(app)->input_flags & READS_LINE_SEARCH
                               ? app_get_edited_method(app)
                               : method_list_find_by_input(&methods, READS_LINE_SEARCH);
    const Run *run = method ? app_get_run(app, method) : nullptr;
    const int iteration = run ? run_get_nearest_iteration(run, app->playback.iteration) : 0;
    hyperparameters.line_search &= method != nullptr;
    if (hyperparameters.line_search && iteration > 0 &&
        run->records[iteration].hyperparameters.line_search) {
        hyperparameters.mu = run->records[iteration].diagnostics.mu;
        hyperparameters.delta = run->records[iteration].diagnostics.delta;
    }
    return hyperparameters;
}

double app_get_step_multiple(const AppState *app, HyperparameterId step)
{
    const Experiment experiment = app_get_edited_experiment(app);
    const DefaultHyperparameters defaults = app_get_defaults(app);
    const ScaledValue value = schedule_get_value(&experiment.schedule, step,
                                                 min_int(app->playback.iteration, INT_MAX - 1) + 1);
    return value.value / (value.is_multiple ? 1 : hyperparameter_get_default(&defaults, step));
}

MapIndex app_get_map_cursor(const AppState *app)
{
    return app->focus.cell.mu != NONE
               ? app->focus.cell
               : (MapIndex){
                     map_find_nearest_index(app_get_step_multiple(app, HYPERPARAMETER_MU)),
                     map_find_nearest_index(app_get_step_multiple(app, HYPERPARAMETER_DELTA))};
}

bool app_is_seeking_recommendation(const AppState *app)
{
    return app->computes_recommendations && !app->settings.display.hides_recommendations &&
           recommendation_is_applicable(app_get_run(app, app_get_primary_method(app))) &&
           !app_get_recommendation(app);
}

// For a method with its own stopping rule, uses the length of the displayed run until the new run
// finishes.
static int estimate_run_length(const MethodRuns *slot, const Run *run)
{
    if (!(run->plan.method->output_flags & REPORTS_TERMINATION))
        return run->max_steps;
    return run->task.finished               ? run->record_count - 1
           : run_is_complete(slot->current) ? slot->current->record_count - 1
           : run->plan.iteration_count      ? run->plan.iteration_count
                                            : run->max_steps;
}

// A diverged run does not shorten the timeline, so the playback position is preserved until a
// smaller step size is set. Playback waits only for the fastest method.
PlaybackConfig app_get_playback_config(const AppState *app)
{
    const Settings *settings = &app->settings;
    const MethodList methods = app_get_methods(app);
    PlaybackConfig config = {.speed = settings->display.speed,
                             .half_steps = settings->display.half_steps,
                             .loop = settings->display.loop,
                             .interpolates = settings->display.presenter_mode || app->interpolates};
    for (int i = 0; i < methods.count; i++) {
        const MethodRuns *slot = app_get_method_runs(app, methods.items[i]);
        const Run *run = slot->pending ? slot->pending : slot->current;
        if (!run)
            continue;
        const bool finished = run->task.finished;
        const bool was_rejected = finished && run->record_count == 0;
        config.last_iteration =
            max_int(config.last_iteration, was_rejected ? 0 : estimate_run_length(slot, run));
        config.last_ready_iteration =
            max_int(config.last_ready_iteration, was_rejected ? 0
                                                 : finished   ? INT_MAX
                                                              : run->record_count - 1);
    }
    const Run *focused = app_get_run(app, app_get_focused_method(app));
    if (run_is_complete(focused) && focused->diagnosis.status == STATUS_DIVERGED)
        config.divergence_iteration = focused->record_count - 1;
    return config;
}

double app_advance_playback(AppState *app, double now)
{
    const PlaybackConfig config = app_get_playback_config(app);
    const MethodList methods = app_get_methods(app);
    double wait =
        config.last_iteration > 0 ? playback_advance_time(&app->playback, &config, now) : INFINITY;
    for (int i = 0; i < methods.count; i++)
        wait = method_is_external(methods.items[i]) ? fmin(wait, poll_interval_seconds) : wait;
    return wait;
}

static void clamp_focus_and_playback(AppState *app)
{
    Focus *focus = &app->focus;
    focus->pane = min_int(focus->pane, app_get_panes(app).count - 1);
    focus->plane = min_int(focus->plane, view_count_planes(&app->settings.experiment) - 1);
    const MethodList methods = app_get_methods(app);
    const int primary = method_list_find_index(&methods, app_get_primary_method(app));
    if (app_get_view(app)->follows_primary_method && primary < MAX_PLANES)
        focus->plane = primary;
    if (!app->settings.display.half_steps)
        app->playback.phase = PHASE_COMPLETE;
    if (!app->run_manager.source_is_current)
        return;
    if (focus->path >= app_get_scene(app)->path_count)
        focus->path = NONE;
    if (focus->user >= app_get_scene(app)->data.user_count)
        focus->user = AUTO_USER;
    app->playback.iteration =
        min_int(app->playback.iteration, app_get_playback_config(app).last_iteration);
}

// Returns a pinned run that lacks the stability values for the diagnostics view, or nullptr. Runs
// of external estimators are excluded, because the program may have changed.
static const Run *find_pin_to_recompute(AppState *app)
{
    Run *recomputed = app->run_manager.recomputed_run;
    for (PinnedRun *pin = app->pins; pin < app->pins + MAX_PINS && pin->run; pin++) {
        if (run_is_complete(recomputed) && !pin->run->plan.computes_stability &&
            run_plan_is_equivalent(&recomputed->plan, &pin->run->plan)) {
            run_unref(pin->run);
            pin->run = run_ref(recomputed);
        }
        if (app_get_view(app)->needs_stability && pin->run->plan.method->compute_stability &&
            !pin->run->plan.computes_stability && !method_is_external(pin->run->plan.method))
            return pin->run;
    }
    return nullptr;
}

bool app_update(AppState *app, Error *error)
{
    Settings *settings = &app->settings;
    const ComputeRequest request = {
        .experiment = &settings->experiment,
        .methods = app_get_methods(app),
        .map_method = app_get_mapped_method(app),
        .recommendation_method =
            app->computes_recommendations && !settings->display.hides_recommendations
                ? app_get_primary_method(app)
                : nullptr,
        .run_to_recompute = find_pin_to_recompute(app),
        .iteration = app->playback.iteration,
        .thread_count = settings_get_thread_count(&app->settings),
        .map_trial_count = settings->experiment.trial_count ? settings->experiment.trial_count
                           : app->is_interactive            ? INTERACTIVE_TRIALS
                                                            : 1,
        .is_interactive = app->is_interactive,
        .stability = app_get_view(app)->needs_stability,
        .map = app_get_view(app)->needs_map,
        .sweep = app_get_view(app)->needs_sweep,
    };
    const bool updated = run_manager_update(&app->run_manager, &request, error);
    if (!updated) {
        const bool is_sweep_error = app->run_manager.source_is_current;
        settings->experiment = app->last_valid_experiment;
        settings->display.view =
            is_sweep_error && request.sweep ? VIEW_MAIN : settings->display.view;
        app_wake_scheduler(app);
    } else if (app->run_manager.source_is_current) {
        app->last_valid_experiment = settings->experiment;
    }
    clamp_focus_and_playback(app);
    return updated;
}

bool app_has_result(const AppState *app, ResultKind result_kind)
{
    const RunManager *manager = &app->run_manager;
    const MethodList methods = app_get_methods(app);
    const Sweep *sweep = manager->sweep;
    bool is_ready = manager->source_is_current;
    const Run *primary = run_manager_get_finished_run(manager, app_get_primary_method(app));
    if (result_kind == RESULT_PRIMARY_RUN || result_kind == RESULT_RECOMMENDATION)
        is_ready &= primary != nullptr;
    if (result_kind == RESULT_RECOMMENDATION)
        is_ready &= app->settings.display.hides_recommendations ||
                    !recommendation_is_applicable(primary) || app_get_recommendation(app);
    if (result_kind == RESULT_MONTE_CARLO_CHECK && manager->monte_carlo_check)
        is_ready &= task_is_finished(&manager->monte_carlo_check->batch.task);
    if (result_kind >= RESULT_MAP && app_get_view(app)->needs_map)
        is_ready &= task_is_finished((Task *)manager->map) ||
                    (manager->map && manager->map->completed_scene_count > 0 &&
                     app->settings.experiment.trial_count == 0);
    if (result_kind == RESULT_TUNING && manager->tuner)
        is_ready &= task_is_finished(&manager->tuner->batch.task);
    for (int i = 0; result_kind == RESULT_ALL && i < methods.count; i++)
        is_ready &= run_manager_get_finished_run(manager, methods.items[i]) != nullptr;
    if (result_kind == RESULT_ALL && manager->recomputed_run)
        is_ready &= task_is_finished(&manager->recomputed_run->task) &&
                    !run_is_complete(manager->recomputed_run);
    // An unfinished sweep inherited from another AppState counts as ready.
    if (result_kind == RESULT_ALL && sweep && !sweep->batch.task.finished)
        is_ready &=
            sweep->batch.task.scheduler && sweep->batch.task.scheduler != manager->scheduler;
    return is_ready;
}

void app_wake_scheduler(const AppState *app)
{
    app->run_manager.scheduler->wake(app->run_manager.scheduler);
}

bool app_wait_for_result(AppState *app, ResultKind result_kind, double timeout_seconds,
                         Error *error)
{
    const double deadline = clock_get_seconds() + timeout_seconds;
    app->computes_recommendations |= result_kind == RESULT_RECOMMENDATION;
    while (app_update(app, error)) {
        const double remaining_seconds = deadline - clock_get_seconds();
        if (app_has_result(app, result_kind) || remaining_seconds <= 0) {
            app_wake_scheduler(app); // wakes any other waiting thread
            return true;
        }
        app->run_manager.scheduler->wait(app->run_manager.scheduler, remaining_seconds);
    }
    return false;
}
