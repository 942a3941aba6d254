// The update rules of DL-ISTA and ISTA as expressions. docs/rules.md defines their variables.
#ifndef DLISTA_METHODS_COMMON_RULES_H
#define DLISTA_METHODS_COMMON_RULES_H

#include "dlista/expression/expression.h"

constexpr int MAX_PARAMETERS = 16;

// The names and values of --param, which rules and external estimators read.
typedef struct {
    int count;
    char names[MAX_PARAMETERS][24];
    double values[MAX_PARAMETERS];
} ParameterList;

// The first four are schedules: functions of the iteration alone.
typedef enum {
    RULE_ALPHA,
    RULE_MU,
    RULE_DELTA,
    RULE_BETA,
    RULE_THRESHOLD,
    RULE_ATOM_UPDATE,
    RULE_COUNT
} RuleId;

// The arguments of the threshold rule for `count` gains of one user.
typedef struct {
    const double *b, *g; // magnitudes after the gradient step, and before the iteration
    double gamma, sigma, t;
    int count;
} ThresholdArguments;

// Returns the name of the rule's setting, such as "atom-update".
const char *rule_get_name(RuleId rule);
// Returns one line on the rule's result and its variables.
const char *rule_get_description(RuleId rule);
// Returns the expression of a named threshold such as "garrote", or else `text`.
const char *rule_expand_name(RuleId rule, const char *text);
// Compiles `text` into `arena`. `default_value` is the value of 1x in a schedule of α, μ or δ.
// Returns nullptr on failure.
[[nodiscard]] const Expression *rule_compile(Arena *arena, RuleId rule, const char *text,
                                             const ParameterList *parameters, double default_value,
                                             Error *error);
// Returns a mask in which bit i is set if `expression` reads parameter i.
uint32_t rule_get_used_parameters(RuleId rule, const Expression *expression);

// Returns the value of a schedule in iteration `t`.
double rule_evaluate_schedule(const Expression *schedule, int t);
// Writes the new magnitudes, which are at least 0, and 0 where b is 0. Returns false if finite
// arguments gave NaN or +∞.
bool rule_evaluate_threshold(const Expression *threshold, const ThresholdArguments *arguments,
                             double *magnitudes);
// Writes the update for each of `count` Newton steps; both are in radians. Returns false if a
// finite step gave NaN.
bool rule_evaluate_atom_update(const Expression *update, const double *newton_steps, int count,
                               double delta, int t, double *updates);

#endif
