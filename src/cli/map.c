// dlista map: DL-ISTA's result in each cell of the (μ, δ) map, as CSV.
#include "cli.h"

// A step size is that of the current scene, in iteration 1.
static void print_map(const StepSizeMap *map, bool prints_trials)
{
    const MapSummary summary = map_summarise(map, false);
    const Hyperparameters units = run_plan_get_problem(&map->plan).hyperparameters;
    printf("mu,delta,objective,nmse,status%s\n", prints_trials ? ",trials,failed" : "");
    for (int i = 0; i < MAP_CELL_COUNT; i++) {
        const MapIndex index = {i / MAP_SIDE, i % MAP_SIDE};
        const MapCell *cell = &summary.cells[index.mu][index.delta];
        if (cell->trial_count == 0)
            continue;
        printf("%s,%s,%s,%s,%s", number_format_exact(units.mu * map_get_multiple(index.mu)).text,
               number_format_exact(units.delta * map_get_multiple(index.delta)).text,
               number_format_exact(cell->objective).text, number_format_exact(cell->nmse).text,
               run_status_get_name(cell->status));
        if (prints_trials)
            printf(",%d,%d", cell->trial_count, cell->failed_count);
        putchar('\n');
    }
}

// Without --methods, the map is of the first external estimator or variant that has step sizes.
static void select_custom_method(Experiment *experiment)
{
    const MethodList registry = experiment_get_registry(experiment);
    for (int i = method_registry_list_built_in().count;
         experiment->methods.count == 0 && i < registry.count; i++)
        if (registry.items[i]->input_flags & READS_STEPS)
            experiment->methods = (MethodList){{registry.items[i]}, 1};
}

bool cli_run_map(Invocation *invocation)
{
    AppState *app = invocation->app;
    Experiment *experiment = &app->settings.experiment;
    SceneSource *source = &app->run_manager.source;
    if (experiment->trial_count > MAX_MAP_TRIALS)
        return FAIL_USAGE(&invocation->error, "map accepts at most %d trials, not %d",
                          MAX_MAP_TRIALS, experiment->trial_count);
    select_custom_method(experiment);
    if (!load_scene(invocation))
        return false;
    source_compute_default_mu(source);
    const int trial_count = map_limit_trial_count(source, max_int(experiment->trial_count, 1));
    if (trial_count < experiment->trial_count)
        log_message("--trials is %d, but the input has only %d measured trials",
                    experiment->trial_count, trial_count);
    StepSizeMap *map = map_create(source, experiment, app_get_mapped_method(app), trial_count,
                                  settings_get_thread_count(&app->settings));
    if (!map)
        return FAIL_MEMORY(&invocation->error);
    task_unref((Task *)app->run_manager.map);
    app->run_manager.map = map;
    app->settings.display.view =
        app->settings.command_line.pane[0] ? app->settings.display.view : VIEW_MAP;
    if (!run_interruptible_task(invocation, &map->batch.task, &map->completed_count,
                                trial_count * MAP_CELL_COUNT, "cells"))
        return false;
    if (map->batch.task.finished && map->batch.failure.kind != ERROR_NONE) {
        invocation->error = map->batch.failure;
        return false;
    }
    print_map(map, experiment->trial_count > 0);
    return invocation->exit_signal || write_requested_figure(invocation);
}
