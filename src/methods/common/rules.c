// The variables of each rule, and the named thresholds.
#include "dlista/methods/common/rules.h"

#include "dlista/util/string_utils.h"
#include <string.h>

constexpr int MAX_VARIABLES = 5;

// A variable's index is its index in the inputs of expression_evaluate().
static const struct {
    const char *name, *variables[MAX_VARIABLES], *description;
} rules[RULE_COUNT] = {
    [RULE_ALPHA] = {"alpha",
                    {"t"},
                    "sparsity weight in iteration t; 3x is three times the default"},
    [RULE_MU] = {"mu",
                 {"t"},
                 "gain step in iteration t; 2x is twice the default, auto a line search"},
    [RULE_DELTA] = {"delta",
                    {"t"},
                    "atom step in iteration t; 2x is twice the default, auto a line search"},
    [RULE_BETA] = {"beta", {"t"}, "momentum in iteration t, such as 0.7 or (t - 1)/(t + 2)"},
    [RULE_THRESHOLD] = {"threshold",
                        {"b", "gamma", "g", "sigma", "t"},
                        "new |G| from b = |B|, gamma = αμ, g = old |G|, sigma = noise in G, and t"},
    [RULE_ATOM_UPDATE] = {"atom-update",
                          {"newton", "delta", "t"},
                          "an atom's step in radians, from newton = −slope/curvature, delta and t"},
};

const char *rule_get_name(RuleId rule) { return rules[rule].name; }

const char *rule_get_description(RuleId rule) { return rules[rule].description; }

const char *rule_expand_name(RuleId rule, const char *text)
{
    static const char *const thresholds[][2] = {
        {"soft", "max(b - gamma, 0)"},
        {"hard", "b*(b > gamma)"},
        {"garrote", "max(b - gamma^2/b, 0)"},
        {"reweighted", "max(b - gamma/(1 + g/(3*sigma)), 0)"},
    };
    for (int i = 0; rule == RULE_THRESHOLD && i < COUNT_OF(thresholds); i++)
        if (string_equals(text, thresholds[i][0]))
            return thresholds[i][1];
    return text;
}

static int count_variables(RuleId rule)
{
    int count = 0;
    while (count < MAX_VARIABLES && rules[rule].variables[count])
        count++;
    return count;
}

const Expression *rule_compile(Arena *arena, RuleId rule, const char *text,
                               const ParameterList *parameters, double default_value, Error *error)
{
    ExpressionScope scope = {.multiple_unit = rule < RULE_BETA ? &default_value : nullptr};
    for (int i = 0; i < count_variables(rule); i++)
        scope.names[scope.name_count++] = (ExpressionName){rules[rule].variables[i], i, 0};
    for (int i = 0; i < parameters->count; i++)
        scope.names[scope.name_count++] =
            (ExpressionName){parameters->names[i], NONE, parameters->values[i]};
    scope.names[scope.name_count++] = (ExpressionName){"pi", NONE, PI};
    const Expression *expression =
        expression_compile(arena, rule_expand_name(rule, text), &scope, error);
    if (!expression && rule == RULE_THRESHOLD && error->column == 1)
        LABEL_APPEND(error->text, "; the named thresholds are soft, hard, garrote, reweighted");
    else if (!expression && strstr(error->text, "unknown name"))
        LABEL_APPEND(error->text, "; --param NAME=VALUE defines another");
    return expression;
}

uint32_t rule_get_used_parameters(RuleId rule, const Expression *expression)
{
    return expression->used_names >> count_variables(rule);
}

double rule_evaluate_schedule(const Expression *schedule, int t)
{
    double value = 0;
    expression_evaluate(schedule, &(ExpressionInput){&(double){t}, true}, 1, &value);
    return value;
}

bool rule_evaluate_threshold(const Expression *threshold, const ThresholdArguments *arguments,
                             double *magnitudes)
{
    const ExpressionInput inputs[] = {{arguments->b, false},
                                      {&arguments->gamma, true},
                                      {arguments->g, false},
                                      {&arguments->sigma, true},
                                      {&arguments->t, true}};
    bool is_defined = true;
    expression_evaluate(threshold, inputs, arguments->count, magnitudes);
    for (int i = 0; i < arguments->count; i++) {
        const double b = arguments->b[i];
        if (!(magnitudes[i] < INFINITY) && b > 0 && isfinite(b + arguments->g[i]))
            is_defined = false;
        magnitudes[i] = b == 0 || magnitudes[i] < 0 ? 0 : magnitudes[i];
    }
    return is_defined;
}

bool rule_evaluate_atom_update(const Expression *update, const double *newton_steps, int count,
                               double delta, int t, double *updates)
{
    const ExpressionInput inputs[] = {{newton_steps, false}, {&delta, true}, {&(double){t}, true}};
    bool is_defined = true;
    expression_evaluate(update, inputs, count, updates);
    for (int i = 0; i < count; i++)
        is_defined &= !isnan(updates[i]) || !isfinite(newton_steps[i]);
    return is_defined;
}
