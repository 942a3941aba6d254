// Commands for the sweep view.
#include "command_handlers.h"

// Opens the trial with the largest ratio of its NMSE to the median NMSE of its sweep point.
bool handle_worst_command(const CommandContext *context)
{
    AppState *app = context->app;
    if (is_in_script(context) && !wait_for_result(context, RESULT_ALL))
        return false;
    Sweep *sweep = app->run_manager.sweep;
    if (!sweep || sweep->completed_count == 0)
        return FAIL_USAGE(
            context->error,
            "requires a sweep with at least one finished trial; key 6 starts a sweep");
    const Experiment *sweep_settings = &sweep->experiment;
    const int method =
        context->arguments[0]
            ? method_list_find_index(
                  &sweep_settings->methods,
                  method_list_find_by_name(&sweep_settings->methods, context->arguments))
            : 0;
    if (method == NONE)
        return FAIL_USAGE(context->error, "the sweep has no method '%s'", context->arguments);
    int point = 0;
    int trial = 0;
    double maximum = 0;
    for (int p = 0; p < sweep_settings->values.count; p++) {
        const SweepRow row = sweep_get_row(sweep, p);
        const double level = trial_result_get_score(&row.worst[method]);
        const double excess = isinf(level) ? level : level / row.quantiles[method].median;
        if (excess > maximum) {
            maximum = excess;
            point = p;
            trial = row.worst[method].trial;
        }
    }
    Experiment *experiment = &app->settings.experiment;
    const Experiment before = *experiment;
    if (!sweep_get_point_experiment(sweep_settings, point, experiment, context->error))
        return false;
    experiment->scene.trial = trial;
    experiment->methods.items[method] = sweep_settings->methods.items[0];
    experiment->methods.items[0] = sweep_settings->methods.items[method];
    if (method == 0)
        experiment->methods = before.methods;
    app->settings.display.view = VIEW_MAIN;
    app->focus.pane = app->focus.plane = 0;
    message_set_info(&context->session->message, "%s's worst: trial %d, at %s %s",
                     sweep_settings->methods.items[method]->short_title, trial,
                     experiment_get_sweep_variable_name(sweep_settings).text,
                     value_list_format_item(&sweep_settings->values, point).text);
    return handle_last_command(context);
}
