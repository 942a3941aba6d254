// Commands that change the channel or the selected methods.
#include "command_handlers.h"

bool handle_reseed_command(const CommandContext *context)
{
    SceneSettings *scene = &context->app->settings.experiment.scene;
    if (scene->input[0] && is_in_script(context) && !wait_for_result(context, RESULT_SCENE))
        return false;
    const int trial_count = source_get_trial_count(&context->app->run_manager.source);
    if (scene->input[0] && trial_count > 1) {
        scene->trial = (scene->trial + 1) % trial_count;
        return handle_restart_command(context);
    }
    if (source_is_recorded(&context->app->run_manager.source) && scene->input[0])
        return FAIL_USAGE(context->error,
                          "the input file has a measured Y, so no new channel can be generated");
    scene->seed++;
    scene->trial = 0;
    scene->path_override_count = 0;
    return handle_restart_command(context);
}

bool handle_path_command(const CommandContext *context)
{
    SceneSettings *scene = &context->app->settings.experiment.scene;
    char *rest = context->arguments;
    double user = 0;
    double path = 0;
    PathOverride path_override = {0};
    if (scene->input[0])
        return FAIL_USAGE(context->error,
                          "the paths of a channel from an input file cannot be moved");
    // A script may contain path overrides for a scene with more users or paths.
    const bool strict = !is_in_script(context);
    if (!parse_real_argument(&rest, "USER", 1,
                             strict ? scene_settings_get_user_count(scene) : MAX_USERS, &user,
                             context->error) ||
        !parse_real_argument(&rest, "PATH", 1,
                             strict ? scene_settings_get_path_count(scene) : MAX_PATHS, &path,
                             context->error) ||
        !parse_real_argument(&rest, "COS", -1, 1, &path_override.cos, context->error) ||
        !parse_real_argument(&rest, "METRES", 1e-6, INFINITY, &path_override.r, context->error) ||
        (rest && !parse_real_argument(&rest, "GAIN", 0, 1e6, &path_override.gain, context->error)))
        return false;
    path_override.has_up = rest != nullptr;
    if (rest && !parse_real_argument(&rest, "UP", -1, 1, &path_override.up, context->error))
        return false;
    if (square(path_override.cos) + square(path_override.up) > 1 + 1e-9 ||
        (path_override.gain > 0 && path_override.gain < 1e-6))
        return FAIL_USAGE(
            context->error,
            "COS %g and UP %g must lie in the unit disc, and GAIN %g must be 0 or at least 1e-6",
            path_override.cos, path_override.up, path_override.gain);
    if (rest || user != floor(user) || path != floor(path))
        return FAIL_USAGE(context->error,
                          "expected USER PATH COS METRES [GAIN [UP]], with integer USER and PATH");
    path_override.user = (int)user - 1;
    path_override.path = (int)path - 1;

    int index = 0;
    while (index < scene->path_override_count &&
           (scene->path_overrides[index].user != path_override.user ||
            scene->path_overrides[index].path != path_override.path))
        index++;
    if (index == MAX_PATH_OVERRIDES)
        return FAIL_USAGE(context->error, "at most %d paths can be overridden", MAX_PATH_OVERRIDES);
    if (index < scene->path_override_count && path_override.gain == 0)
        path_override.gain = scene->path_overrides[index].gain;
    if (index < scene->path_override_count && !path_override.has_up) {
        path_override.up =
            clamp_double(scene->path_overrides[index].up, -sqrt(1 - square(path_override.cos)),
                         sqrt(1 - square(path_override.cos)));
        path_override.has_up = scene->path_overrides[index].has_up;
    }
    scene->path_overrides[index] = path_override;
    scene->path_override_count = max_int(scene->path_override_count, index + 1);
    return true;
}

// Multiplies or divides the range of the highlighted path by 2^(1/4), about 19%.
bool handle_move_command(const CommandContext *context)
{
    const AppState *app = context->app;
    const int direction =
        string_equals(context->arguments, "further") - string_equals(context->arguments, "nearer");
    if (direction == 0)
        return FAIL_USAGE(context->error, "the direction must be nearer or further, not '%s'",
                          context->arguments);
    if (!wait_for_result(context, RESULT_SCENE))
        return false;
    if (app_get_highlighted_path(app) == NONE)
        return FAIL_USAGE(context->error, "no true path is shown");
    const Scene *scene = app_get_scene(app);
    const AntennaArray *array = &scene->data.geometry->array;
    const int index = app_get_highlighted_path(app);
    const Path *path = &scene->paths[index];
    const double max_range =
        array_has_infinite_range(array) ? 1e3 * array_get_fraunhofer_distance(array) : array->r_max;
    const double r =
        clamp_double(exp2(direction / 4.0) / path->location.u, array->r_min, max_range);
    char arguments[128];
    if (!is_in_script(context) && (r == array->r_min || r == max_range))
        message_set_info(&context->session->message,
                         "the search range ends at %s m; use :%s to extend the range",
                         number_format_rounded(r, 3).text, direction < 0 ? "r-min" : "r-max");
    LABEL_FORMAT(arguments, "%d %d %.17g %.6g", path->user + 1,
                 scene_get_user_path_index(scene, index) + 1, path->location.cos, r);
    return handle_path_command(
        &(CommandContext){context->session, context->app, arguments, context->error});
}

// Swaps the two methods if the new one is already selected. Without an argument, cycles through the
// methods that have no plane.
bool handle_method_command(const CommandContext *context)
{
    AppState *app = context->app;
    const MethodList all = experiment_get_registry(&app->settings.experiment);
    MethodList methods = app_get_methods(app);
    MethodList in_planes = methods;
    in_planes.count = view_count_planes(&app->settings.experiment);
    const Method *old_method = app_get_focused_method(app);
    const Method *new_method =
        context->arguments[0] ? method_list_find_by_name(&all, context->arguments) : old_method;
    if (!new_method)
        return FAIL_USAGE(context->error, "unknown method '%s'", context->arguments);
    while (!context->arguments[0] && method_list_has_method(&in_planes, new_method))
        new_method = all.items[wrap_int(method_list_find_index(&all, new_method) - 1, all.count)];
    for (int i = 0; i < methods.count; i++)
        methods.items[i] = methods.items[i] == old_method   ? new_method
                           : methods.items[i] == new_method ? old_method
                                                            : methods.items[i];
    app->settings.experiment.methods = methods;
    app->focus.atom = NONE;
    return true;
}

bool handle_undo_command(const CommandContext *context)
{
    const ShortString undone =
        undo_stack_revert_change(&context->session->undo_stack, &context->app->settings.experiment);
    message_set_info(&context->session->message, "%s%s",
                     undone.text[0] ? "undone: " : "there is nothing to undo", undone.text);
    context->app->focus.cell.mu = NONE;
    return true;
}

bool handle_reset_command(const CommandContext *context)
{
    if (string_equals(context->arguments, "settings"))
        settings_reset(&context->app->settings, GROUP_EXPERIMENT);
    else if (context->arguments[0])
        return FAIL_USAGE(context->error, "expected no argument or 'settings', not '%s'",
                          context->arguments);
    else
        app_reset(context->app);
    return true;
}
