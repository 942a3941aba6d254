// Applies a setting to an experiment, from iteration 0 or as a scheduled change.
#include "dlista/settings/schedule.h"

#include <string.h>

typedef bool SettingParser(const Setting *setting, const char *text, Settings *settings,
                           Error *error);

[[nodiscard]] static bool apply_setting(Experiment *experiment, const Setting *setting,
                                        const char *text, int after_iteration,
                                        SettingParser *parse_text, Error *error)
{
    Settings parsed = {.experiment = *experiment};
    Schedule *schedule = &parsed.experiment.schedule;
    HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
    const bool is_hyperparameter = setting_get_hyperparameter(setting, &hyperparameter);
    if (is_hyperparameter) // a switch without a value inverts the value in force
        schedule->hyperparameters[hyperparameter] =
            schedule_get_value(schedule, hyperparameter, after_iteration + 1);
    if (!parse_text(setting, text, &parsed, error))
        return false;
    if (!is_hyperparameter) {
        *experiment = parsed.experiment;
        return true;
    }
    const ScaledValue value = schedule->hyperparameters[hyperparameter];
    char *rule = experiment->schedule.rules[hyperparameter];
    if (value.scales_rule && after_iteration > 0 &&
        !string_equals(rule, schedule->rules[hyperparameter]))
        return FAIL_USAGE(error,
                          "a new expression applies from iteration 0, not after %d; use t in the "
                          "expression, as in 1x + 2x*(t > %d)",
                          after_iteration, after_iteration);
    if (value.scales_rule)
        memcpy(rule, schedule->rules[hyperparameter], sizeof schedule->rules[0]);
    return schedule_add_entry(&experiment->schedule,
                              (ScheduleEntry){after_iteration, hyperparameter, value}, error);
}

bool experiment_apply_setting(Experiment *experiment, const Setting *setting, const char *text,
                              int after_iteration, Error *error)
{
    return apply_setting(experiment, setting, text, after_iteration, setting_parse, error);
}

void experiment_restore_setting(Experiment *experiment, const Setting *setting, const char *text)
{
    Error unused;
    (void)apply_setting(experiment, setting, text, 0, setting_parse_unchecked, &unused);
}
