// Commands that change and tune α, μ and δ, and pin runs for comparison.
#include "command_handlers.h"
#include "dlista/experiment/diagnosis_text.h"
#include "dlista/settings/variants.h"

#include <string.h>

// Scales by 2^(±1/4). The exponent is rounded so that repeated steps reach exactly 1x, 2x and 4x.
static ScaledValue scale_value(ScaledValue value, int direction, const Setting *setting)
{
    const double quarters = 4 * log2(value.value) + direction;
    if (value.value == 0)
        return direction > 0 ? (ScaledValue){.value = 0x1p-6, .is_multiple = true} : value;
    value.is_automatic = false;
    value.value = exp2((fabs(quarters - round(quarters)) < 1e-9 ? round(quarters) : quarters) / 4);
    value.value = clamp_double(value.value, setting->minimum, setting->maximum);
    return value;
}

static bool adjust_value(const CommandContext *context, int direction)
{
    AppState *app = context->app;
    const Setting *setting = setting_find(context->arguments);
    HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
    if (setting && string_equals(setting->name, "snr")) {
        const double snr = clamp_double(app->settings.experiment.scene.snr + direction,
                                        setting->minimum, setting->maximum);
        return change_setting(context, setting, short_string_format("%.15g", snr).text) ||
               FAIL_WITHIN(context->error, "snr");
    }
    if (!setting || !setting_get_hyperparameter(setting, &hyperparameter) ||
        hyperparameter_is_switch(hyperparameter))
        return FAIL_USAGE(context->error, "NAME must be snr, alpha, mu or delta, not '%s'",
                          context->arguments);
    const Experiment experiment = get_changed_experiment(context);
    const ScaledValue current =
        schedule_get_value(&experiment.schedule, hyperparameter, app->playback.iteration + 1);
    return change_hyperparameter(context, hyperparameter, scale_value(current, direction, setting));
}

bool handle_raise_command(const CommandContext *context) { return adjust_value(context, 1); }

bool handle_lower_command(const CommandContext *context) { return adjust_value(context, -1); }

bool handle_invert_command(const CommandContext *context)
{
    const Setting *setting = setting_find(context->arguments);
    const Hyperparameters hyperparameters = app_get_hyperparameters(context->app);
    HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
    if (!setting || !setting_get_hyperparameter(setting, &hyperparameter) ||
        !hyperparameter_is_switch(hyperparameter))
        return FAIL_USAGE(context->error, "NAME must be line-search or momentum, not '%s'",
                          context->arguments);
    return change_hyperparameter(
        context, hyperparameter,
        (ScaledValue){.value = hyperparameters_get_value(&hyperparameters, hyperparameter) == 0});
}

bool handle_defaults_command(const CommandContext *context)
{
    AppState *app = context->app;
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_COUNT;
         hyperparameter++)
        if (!change_setting(context, hyperparameter_get_setting(hyperparameter), "default"))
            return false;
    for (RuleId rule = RULE_BETA; rule < RULE_COUNT; rule++)
        if (!change_setting(context, setting_find(rule_get_name(rule)), "default"))
            return false;
    context->session->message.text[0] = '\0';
    return app->settings.display.applies_changes_mid_run ||
           app_apply_setting(app, setting_find("snr"), "default", context->error);
}

bool handle_at_command(const CommandContext *context)
{
    char *rest = context->arguments;
    ScheduleEntry change = {0};
    if (!parse_integer_argument(split_next_token(&rest), 0, 1000000, &change.after_iteration,
                                context->error))
        return false;
    const Setting *setting = setting_find(split_next_token(&rest));
    if (!setting || !rest || !setting_get_hyperparameter(setting, &change.hyperparameter))
        return FAIL_USAGE(
            context->error,
            "expected N NAME VALUE, where NAME is alpha, mu, delta, line-search or momentum");
    return experiment_apply_setting(&context->app->settings.experiment, setting, string_trim(rest),
                                    change.after_iteration, context->error) ||
           FAIL_WITHIN(context->error, "%s", setting->name);
}

static Run *wait_for_primary_run(const CommandContext *context)
{
    if (!wait_for_result(context, RESULT_PRIMARY_RUN))
        return nullptr;
    Run *run = run_manager_get_finished_run(&context->app->run_manager,
                                            app_get_primary_method(context->app));
    if (run_is_complete(run))
        return run;
    *context->error = run->failure;
    return nullptr;
}

bool handle_fix_command(const CommandContext *context)
{
    if (context->app->settings.display.hides_recommendations) {
        message_set_info(&context->session->message, "recommendations are disabled by no-advice");
        return true;
    }
    if (!wait_for_result(context, RESULT_RECOMMENDATION))
        return false;
    const Run *run = wait_for_primary_run(context);
    const TuningRecommendation *recommendation = app_get_recommendation(context->app);
    if (!run)
        return false;
    if (!recommendation || recommendation->recommended_index == NONE) {
        const DiagnosisText diagnosis = recommendation
                                            ? diagnosis_format_report(run, recommendation)
                                            : diagnosis_format_line(run, nullptr);
        message_set_info(&context->session->message, "nothing to apply%s%s",
                         diagnosis.text[0] ? ": " : "", diagnosis.text);
        return true;
    }
    const ParameterSearch *search = &recommendation->search;
    const SearchPoint *point = &search->candidates[recommendation->recommended_index].point;
    for (int dimension = 0; dimension < HYPERPARAMETER_COUNT; dimension++) {
        const SettingChange change = parameter_search_format_change(search, point, dimension);
        if (parameter_search_sets_dimension(search, point, dimension) &&
            !(run->plan.method->base
                  ? variant_set_setting(&context->app->settings.experiment, run->plan.method,
                                        change.setting, change.value.text, context->error)
                  : change_setting(context, change.setting, change.value.text)))
            return false;
    }
    message_set_info(&context->session->message, "applied %s", recommendation->flags);
    return true;
}

// On screen the displayed SNR and iteration count apply, and not the sweep's.
static bool start_tuner(const CommandContext *context)
{
    AppState *app = context->app;
    if (!wait_for_result(context, RESULT_SCENE))
        return false;
    Experiment experiment = app->settings.experiment;
    experiment.sweep_variable =
        app_get_view(app)->needs_sweep ? experiment.sweep_variable : VARY_NONE;
    experiment.iteration_count = experiment.iteration_count || app_get_view(app)->needs_sweep
                                     ? experiment.iteration_count
                                     : DEFAULT_ITERATIONS;
    experiment.trial_count = experiment.trial_count ? experiment.trial_count : INTERACTIVE_TRIALS;
    experiment = tuner_apply_defaults(&experiment, &app->run_manager.source);
    Tuner *tuner = tuner_create(&experiment, app_get_focused_method(app), context->arguments,
                                settings_get_thread_count(&app->settings), context->error);
    run_manager_set_tuner(&app->run_manager, tuner, &app->settings.experiment);
    return tuner != nullptr;
}

static bool apply_tuned_settings(const CommandContext *context, const Tuner *tuner)
{
    const Method *method = tuner->experiment.methods.items[0];
    Message *message = &context->session->message;
    if (tuner->batch.failure.kind != ERROR_NONE) {
        *context->error = tuner->batch.failure;
        return false;
    }
    const double starting_score = tuner_get_validated_score(tuner, SETTINGS_STARTING);
    if (tuner_get_result(tuner) == &tuner->search.candidates[0].point) {
        message_set_info(message,
                         "no better settings for %s: these give %.1f dB on %d other scenes",
                         method->short_title, starting_score, tuner->experiment.trial_count);
        return true;
    }
    int failed_counts[SETTINGS_KIND_COUNT] = {0};
    for (int i = 0; i < SETTINGS_KIND_COUNT * tuner->experiment.values.count; i++)
        failed_counts[i % SETTINGS_KIND_COUNT] +=
            tuner->validation[i % SETTINGS_KIND_COUNT][i / SETTINGS_KIND_COUNT].failed_count;
    message_set_info(message, "tuned %s: %.1f dB, was %.1f, on %d other scenes; %d fail, were %d",
                     method->short_title, tuner_get_validated_score(tuner, SETTINGS_TUNED),
                     starting_score, tuner->experiment.trial_count, failed_counts[SETTINGS_TUNED],
                     failed_counts[SETTINGS_STARTING]);
    return tuner_apply_result(tuner, &context->app->settings.experiment, method, context->error);
}

// Outside a script the command returns at once, and session_update() repeats it when the tuner has
// finished.
bool handle_tune_command(const CommandContext *context)
{
    RunManager *manager = &context->app->run_manager;
    if (context->app->settings.display.hides_recommendations)
        return FAIL_USAGE(context->error, "tuning is disabled by no-advice");
    if (context->session->script.is_validating)
        return true;
    if (!manager->tuner && !start_tuner(context))
        return false;
    if (!is_in_script(context) && !task_is_finished(&manager->tuner->batch.task))
        return true;
    if (!wait_for_result(context, RESULT_TUNING))
        return false;
    const bool is_applied = !manager->tuner || apply_tuned_settings(context, manager->tuner);
    run_manager_set_tuner(manager, nullptr, &context->app->settings.experiment);
    return is_applied;
}

bool handle_pin_command(const CommandContext *context)
{
    Run *run = wait_for_primary_run(context);
    PinnedRun *pins = context->app->pins;
    if (!run)
        return false;
    int index = 0;
    while (index < MAX_PINS && pins[index].run &&
           !run_plan_is_equivalent(&pins[index].run->plan, &run->plan))
        index++;
    if (index == MAX_PINS)
        return FAIL_USAGE(context->error,
                          "%d runs are pinned, the maximum; P or :unpin removes all pins",
                          MAX_PINS);
    if (!pins[index].run) {
        pins[index] = (PinnedRun){run_ref(run), context->app->settings.experiment};
        pins[index].experiment.methods = (MethodList){{run->plan.method}, 1};
    }
    message_set_info(&context->session->message, "pinned as %d", index + 1);
    return true;
}

bool handle_unpin_command(const CommandContext *context)
{
    app_clear_pins(context->app);
    run_manager_clear_previous_runs(&context->app->run_manager);
    return true;
}
