// Evaluation, modification and comparison of hyperparameter schedules.
#include "dlista/settings/schedule.h"

#include "dlista/methods/common/defaults.h"
#include <string.h>

double hyperparameter_get_default(const DefaultHyperparameters *defaults,
                                  HyperparameterId hyperparameter)
{
    return (double[HYPERPARAMETER_COUNT]){defaults->alpha, defaults->mu, DEFAULT_DELTA, 0,
                                          0}[hyperparameter];
}

const char *hyperparameter_get_symbol(HyperparameterId hyperparameter)
{
    return (const char *[HYPERPARAMETER_COUNT]){"α", "μ", "δ", "line search",
                                                "momentum"}[hyperparameter];
}

ScaledValue schedule_get_value(const Schedule *schedule, HyperparameterId hyperparameter,
                               int iteration)
{
    ScaledValue value = schedule->hyperparameters[hyperparameter];
    for (int i = 0; i < schedule->change_count && schedule->changes[i].after_iteration < iteration;
         i++)
        if (schedule->changes[i].hyperparameter == hyperparameter)
            value = schedule->changes[i].value;
    return value;
}

bool schedule_uses_line_search(const Schedule *schedule, int iteration)
{
    const ScaledValue line_search =
        schedule_get_value(schedule, HYPERPARAMETER_LINE_SEARCH, iteration);
    return line_search.is_automatic
               ? schedule_get_value(schedule, HYPERPARAMETER_MU, iteration).is_automatic &&
                     schedule_get_value(schedule, HYPERPARAMETER_DELTA, iteration).is_automatic
               : line_search.value != 0;
}

Schedule schedule_copy_with_fixed_steps(const Schedule *schedule)
{
    Schedule fixed = *schedule;
    if (fixed.hyperparameters[HYPERPARAMETER_LINE_SEARCH].is_automatic)
        fixed.hyperparameters[HYPERPARAMETER_LINE_SEARCH] = (ScaledValue){.value = 0};
    return fixed;
}

bool schedule_compile_rules(const Schedule *schedule, const DefaultHyperparameters *defaults,
                            const ParameterList *parameters, Arena *arena, CompiledRules *rules,
                            Error *error)
{
    *rules = (CompiledRules){0};
    for (RuleId rule = 0; rule < RULE_COUNT; rule++) {
        const char *text = schedule->rules[rule];
        const char *default_text =
            rule < RULE_BETA ? "" : setting_find(rule_get_name(rule))->default_text;
        if (!text[0] || string_equals(text, default_text))
            continue;
        const double unit =
            rule < RULE_BETA ? hyperparameter_get_default(defaults, (HyperparameterId)rule) : 0;
        const Expression *expression = rule_compile(arena, rule, text, parameters, unit, error);
        if (!expression)
            return FAIL_WITHIN(error, "%s", rule_get_name(rule));
        const Expression *default_expression =
            default_text[0] ? rule_compile(arena, rule, default_text, parameters, unit, error)
                            : nullptr;
        if (!default_expression || !expression_equals(expression, default_expression))
            rules->items[rule] = expression;
    }
    return true;
}

Hyperparameters schedule_evaluate_rules(const Schedule *schedule,
                                        const DefaultHyperparameters *defaults,
                                        const CompiledRules *rules, int iteration)
{
    const int t = max_int(iteration, 1);
    double values[HYPERPARAMETER_COUNT];
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_COUNT;
         hyperparameter++) {
        const ScaledValue value = schedule_get_value(schedule, hyperparameter, iteration);
        const Expression *rule = value.scales_rule ? rules->items[hyperparameter] : nullptr;
        values[hyperparameter] =
            value.value * (rule ? rule_evaluate_schedule(rule, t)
                           : value.is_multiple
                               ? hyperparameter_get_default(defaults, hyperparameter)
                               : 1);
    }
    return (Hyperparameters){
        values[HYPERPARAMETER_ALPHA],
        values[HYPERPARAMETER_MU],
        values[HYPERPARAMETER_DELTA],
        schedule_uses_line_search(schedule, iteration),
        values[HYPERPARAMETER_MOMENTUM] != 0,
        rules->items[RULE_BETA] ? rule_evaluate_schedule(rules->items[RULE_BETA], t) : 0};
}

Hyperparameters schedule_get_hyperparameters(const Schedule *schedule,
                                             const DefaultHyperparameters *defaults,
                                             const ParameterList *parameters, int iteration)
{
    Arena arena = {0};
    CompiledRules rules;
    Error unused;
    (void)schedule_compile_rules(schedule, defaults, parameters, &arena, &rules, &unused);
    const Hyperparameters hyperparameters =
        schedule_evaluate_rules(schedule, defaults, &rules, iteration);
    arena_free(arena);
    return hyperparameters;
}

ScaledValue schedule_make_multiple(const Schedule *schedule, HyperparameterId hyperparameter,
                                   double factor)
{
    return (ScaledValue){.value = factor,
                         .is_multiple = true,
                         .scales_rule = schedule->rules[hyperparameter][0] != '\0'};
}

double hyperparameters_get_value(const Hyperparameters *hyperparameters,
                                 HyperparameterId hyperparameter)
{
    return (double[HYPERPARAMETER_COUNT]){hyperparameters->alpha, hyperparameters->mu,
                                          hyperparameters->delta, hyperparameters->line_search,
                                          hyperparameters->momentum}[hyperparameter];
}

bool schedule_add_entry(Schedule *schedule, ScheduleEntry change, Error *error)
{
    int kept_count = 0;
    for (int i = 0; i < schedule->change_count; i++)
        if (schedule->changes[i].hyperparameter != change.hyperparameter ||
            schedule->changes[i].after_iteration < change.after_iteration)
            schedule->changes[kept_count++] = schedule->changes[i];
    schedule->change_count = kept_count;
    if (change.after_iteration == 0) {
        schedule->hyperparameters[change.hyperparameter] = change.value;
        if (!hyperparameter_is_switch(change.hyperparameter) && !change.value.scales_rule)
            schedule->rules[change.hyperparameter][0] = '\0';
        return true;
    }
    if (kept_count == MAX_SCHEDULE_ENTRIES)
        return FAIL_USAGE(error,
                          "cannot change %s at iteration %d: the limit is %d schedule entries",
                          hyperparameter_get_setting(change.hyperparameter)->name,
                          change.after_iteration, MAX_SCHEDULE_ENTRIES);
    int index = schedule->change_count++;
    for (; index > 0 && schedule->changes[index - 1].after_iteration > change.after_iteration;
         index--)
        schedule->changes[index] = schedule->changes[index - 1];
    schedule->changes[index] = change;
    return true;
}

bool hyperparameter_is_read(HyperparameterId hyperparameter, MethodInputFlags input_flags)
{
    return input_flags & (MethodInputFlags[HYPERPARAMETER_COUNT]){READS_ALPHA, READS_STEPS,
                                                                  READS_STEPS, READS_LINE_SEARCH,
                                                                  READS_MOMENTUM}[hyperparameter];
}

Schedule schedule_filter_for_method(const Schedule *schedule, MethodInputFlags input_flags)
{
    Schedule used = {0};
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_COUNT;
         hyperparameter++)
        if (hyperparameter_is_read(hyperparameter, input_flags))
            used.hyperparameters[hyperparameter] = schedule->hyperparameters[hyperparameter];
    for (int i = 0; i < schedule->change_count; i++)
        if (input_flags & READS_SCHEDULED_CHANGES &&
            hyperparameter_is_read(schedule->changes[i].hyperparameter, input_flags))
            used.changes[used.change_count++] = schedule->changes[i];
    for (RuleId rule = 0; rule < RULE_COUNT; rule++)
        if (input_flags & setting_find(rule_get_name(rule))->method_inputs)
            LABEL_COPY(used.rules[rule], schedule->rules[rule]);
    return used;
}

static bool are_scaled_values_equal(ScaledValue a, ScaledValue b)
{
    return a.value == b.value && a.is_multiple == b.is_multiple &&
           a.is_automatic == b.is_automatic && a.scales_rule == b.scales_rule;
}

bool schedule_equals(const Schedule *a, const Schedule *b)
{
    bool equal = a->change_count == b->change_count;
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_COUNT;
         hyperparameter++)
        equal &= are_scaled_values_equal(a->hyperparameters[hyperparameter],
                                         b->hyperparameters[hyperparameter]);
    for (RuleId rule = 0; rule < RULE_COUNT; rule++)
        equal &= string_equals(a->rules[rule], b->rules[rule]);
    for (int i = 0; equal && i < a->change_count; i++)
        equal = a->changes[i].after_iteration == b->changes[i].after_iteration &&
                a->changes[i].hyperparameter == b->changes[i].hyperparameter &&
                are_scaled_values_equal(a->changes[i].value, b->changes[i].value);
    return equal;
}
