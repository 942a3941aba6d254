// Runs a setting as a command.
#include "command_handlers.h"

#include "dlista/settings/variants.h"
#include <string.h>

static void warn_if_setting_unused(const CommandContext *context, const Setting *setting)
{
    const Method *focused = app_get_focused_method(context->app);
    const MethodList methods = app_get_methods(context->app);
    const Experiment *experiment = &context->app->settings.experiment;
    const Method *reader = experiment_find_reader(experiment, &methods, setting);
    Message *message = &context->session->message;
    if (is_in_script(context) || !setting->method_inputs ||
        experiment_find_reader(experiment, &(MethodList){{focused}, 1}, setting))
        return;
    message_set_info(message, "%s has no effect on %s", setting->name, focused->short_title);
    if (reader)
        LABEL_APPEND(message->text, "; the setting affects %s", reader->short_title);
    else if (setting->kind == SETTING_PARAMETERS)
        LABEL_APPEND(message->text, " until a rule uses the name");
}

// Changes the edited variant's own value if it has one, and otherwise the shared value. A script
// always changes the shared value, so that its result does not depend on the focus.
static bool change_method_setting(const CommandContext *context, const Setting *setting,
                                  const char *text)
{
    AppState *app = context->app;
    Experiment *experiment = &app->settings.experiment;
    const Method *method = app_get_edited_method(app);
    HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
    const bool is_hyperparameter = setting_get_hyperparameter(setting, &hyperparameter);
    const int after = is_hyperparameter && app->settings.display.applies_changes_mid_run
                          ? app->playback.iteration
                          : 0;
    const Run *run = run_manager_get_finished_run(&app->run_manager, app_get_primary_method(app));
    if (is_hyperparameter) {
        app->focus.cell.mu = NONE;
        app->focus.hyperparameter = is_in_script(context) ? NONE : (int)hyperparameter;
    }
    if (!is_in_script(context) && variant_has_setting(experiment, method, setting, text))
        return variant_set_setting(experiment, method, setting, text, context->error);
    if (after > 0 && !is_in_script(context) && run && run_is_complete(run) &&
        after >= run->record_count - 1)
        return FAIL_USAGE(context->error,
                          "the run ends at iteration %d; step back first, or press w to apply the "
                          "value from iteration 0",
                          run->record_count - 1);
    if (is_hyperparameter && !text[0]) { // inverts the value at the displayed iteration
        const ScaledValue value =
            schedule_get_value(&experiment->schedule, hyperparameter, app->playback.iteration + 1);
        text = value.value != 0 && !value.is_automatic ? "off" : "on";
    }
    if (!experiment_apply_setting(experiment, setting, text, after, context->error))
        return false;
    warn_if_setting_unused(context, setting);
    return true;
}

bool change_hyperparameter(const CommandContext *context, HyperparameterId hyperparameter,
                           ScaledValue value)
{
    const Experiment experiment = get_changed_experiment(context);
    return change_method_setting(
        context, hyperparameter_get_setting(hyperparameter),
        schedule_format_value(&experiment.schedule, hyperparameter, value).text);
}

// Resolves a relative `path` against the directory of `script`, if the file exists there.
[[nodiscard]] static bool resolve_input_path(const char *script, char path[static PATH_SIZE],
                                             Error *error)
{
    const char *slash = script ? strrchr(script, '/') : nullptr;
    char resolved[2 * PATH_SIZE];
    if (!slash || !path[0] || path[0] == '/')
        return true;
    const bool fits = STRING_FORMAT(resolved, "%.*s/%s", (int)(slash - script), script, path);
    if (fits && !file_exists(resolved))
        return true;
    return (fits && string_copy(path, PATH_SIZE, resolved)) ||
           FAIL(error, "the input path is longer than %d bytes with the script's directory",
                PATH_SIZE - 1);
}

bool change_setting(const CommandContext *context, const Setting *setting, const char *text)
{
    AppState *app = context->app;
    Error *error = context->error;
    SceneSettings *scene = &app->settings.experiment.scene;
    if (!text[0] && !setting_is_switch(setting) && setting->kind != SETTING_TEXT)
        return FAIL_USAGE(error, "requires a value: %s", setting->argument);
    if (string_equals(setting->name, "snr") && !is_in_script(context) && scene->input[0] &&
        source_is_recorded(&app->run_manager.source))
        return FAIL_USAGE(error, "the input file has a measured Y, so its noise is fixed");
    if (setting->method_inputs)
        return change_method_setting(context, setting, text);
    if (!app_apply_setting(app, setting, text, error))
        return false;
    if (string_equals(setting->name, "input") &&
        !resolve_input_path(context->session->script.path, scene->input, error))
        return false;
    if (string_equals(setting->name, "array") && scene_settings_has_files(scene) &&
        !resolve_input_path(context->session->script.path, scene->array, error))
        return false;
    app_register_input_files(app);
    // At the prompt, an array shape that implies an antenna count overrides the previous count.
    if (string_equals(setting->name, "array") && !is_in_script(context) &&
        (scene_settings_has_files(scene) || strchr(text, 'x')))
        scene->antenna_count = 0;
    if (string_equals(setting->name, "view"))
        app->focus.pane = app_get_panes(app).planes[0] != NONE ? app->focus.plane : 0;
    if (string_equals(setting->name, "vary"))
        app->settings.experiment.values.count = 0;
    return true;
}
