// Commands for the map of μ and δ.
#include "command_handlers.h"

bool handle_cursor_command(const CommandContext *context)
{
    const MapIndex cell = app_get_map_cursor(context->app);
    const int mu_offset =
        string_equals(context->arguments, "right") - string_equals(context->arguments, "left");
    const int delta_offset =
        string_equals(context->arguments, "up") - string_equals(context->arguments, "down");
    if (!mu_offset && !delta_offset)
        return FAIL_USAGE(context->error, "DIRECTION must be left, right, up or down, not '%s'",
                          context->arguments);
    context->app->focus.cell = (MapIndex){clamp_int(cell.mu + mu_offset, 0, MAP_SIDE - 1),
                                          clamp_int(cell.delta + delta_offset, 0, MAP_SIDE - 1)};
    return true;
}

// A cell's run starts at iteration 0, so its step sizes apply from there in midway mode too.
static bool load_cell(const CommandContext *context, MapIndex cell)
{
    AppState *app = context->app;
    const Experiment experiment = get_changed_experiment(context);
    const bool is_midway = app->settings.display.applies_changes_mid_run;
    app->settings.display.applies_changes_mid_run = false;
    const bool is_loaded =
        change_hyperparameter(context, HYPERPARAMETER_MU,
                              schedule_make_multiple(&experiment.schedule, HYPERPARAMETER_MU,
                                                     map_get_multiple(cell.mu))) &&
        change_hyperparameter(context, HYPERPARAMETER_DELTA,
                              schedule_make_multiple(&experiment.schedule, HYPERPARAMETER_DELTA,
                                                     map_get_multiple(cell.delta)));
    app->settings.display.applies_changes_mid_run = is_midway;
    app->focus.hyperparameter = NONE;
    return is_loaded;
}

// A script keeps its scene, because the map may be incomplete when the line runs.
bool handle_pick_command(const CommandContext *context)
{
    AppState *app = context->app;
    const MapIndex index = app_get_map_cursor(app);
    const StepSizeMap *map =
        app_get_view(app)->needs_map && !is_in_script(context) ? app->run_manager.map : nullptr;
    const MapCell cell =
        map ? map_summarise(map, app->settings.display.maps_one_scene).cells[index.mu][index.delta]
            : (MapCell){.failed_trial = NONE};
    if (!load_cell(context, index))
        return false;
    if (cell.failed_trial != NONE && cell.trial_count > 1) {
        app->settings.experiment.scene.trial = cell.failed_trial;
        message_set_info(&context->session->message,
                         "%d of %d scenes fail with these steps; this is one, trial %d",
                         cell.failed_count, cell.trial_count, cell.failed_trial);
    }
    return true;
}

// A script without `trials` uses the current scene alone, so that its result is reproducible.
bool handle_best_command(const CommandContext *context)
{
    AppState *app = context->app;
    app->settings.display.view = VIEW_MAP;
    if (!wait_for_result(context, RESULT_MAP))
        return false;
    const bool is_one_scene = app->settings.display.maps_one_scene ||
                              (is_in_script(context) && app->settings.experiment.trial_count == 0);
    const MapSummary summary = map_summarise(app->run_manager.map, is_one_scene);
    MapIndex best;
    if (!map_find_best_cell(&summary, &best))
        return FAIL(
            context->error,
            "no cell of the map is safe: each fails in a scene, or is next to one that does");
    return load_cell(context, best);
}
