// Hyperparameter schedules: α, μ, δ, line search and momentum as functions of the iteration.
#ifndef DLISTA_SETTINGS_SCHEDULE_H
#define DLISTA_SETTINGS_SCHEDULE_H

#include "dlista/settings/settings.h"

// The default α and μ of one scene, which "1x" denotes.
typedef struct {
    double alpha, mu;
} DefaultHyperparameters;

// Returns the value of "1x" for `hyperparameter`, or 0 for a switch.
double hyperparameter_get_default(const DefaultHyperparameters *defaults,
                                  HyperparameterId hyperparameter);
// Returns a static display name, such as "α".
const char *hyperparameter_get_symbol(HyperparameterId hyperparameter);
// Returns true if a method with `input_flags` uses `hyperparameter`.
bool hyperparameter_is_read(HyperparameterId hyperparameter, MethodInputFlags input_flags);
// Returns the value that applies to the step that produces `iteration`.
ScaledValue schedule_get_value(const Schedule *schedule, HyperparameterId hyperparameter,
                               int iteration);
// Returns the line-search switch at `iteration`. "auto" is on while both μ and δ are "auto".
bool schedule_uses_line_search(const Schedule *schedule, int iteration);
// Returns a copy in which "line-search auto" is off, as in the paper's iteration.
Schedule schedule_copy_with_fixed_steps(const Schedule *schedule);

// A schedule's rules as code. A rule that is absent, or parses to its default, is nullptr.
typedef struct {
    const Expression *items[RULE_COUNT];
} CompiledRules;

// Compiles the rules into `arena`. Fails if a rule reads a name that `parameters` lacks.
[[nodiscard]] bool schedule_compile_rules(const Schedule *schedule,
                                          const DefaultHyperparameters *defaults,
                                          const ParameterList *parameters, Arena *arena,
                                          CompiledRules *rules, Error *error);
// Returns the absolute values at `iteration`, with multiples resolved against `defaults` or
// `rules`. Iteration 0 has the rules' values of iteration 1.
Hyperparameters schedule_evaluate_rules(const Schedule *schedule,
                                        const DefaultHyperparameters *defaults,
                                        const CompiledRules *rules, int iteration);
// Compiles and evaluates the rules for one iteration. A rule that does not compile counts as
// absent.
Hyperparameters schedule_get_hyperparameters(const Schedule *schedule,
                                             const DefaultHyperparameters *defaults,
                                             const ParameterList *parameters, int iteration);
// Returns the text of `rule` at `iteration`, as its setting accepts it.
ValueText schedule_format_rule(const Schedule *schedule, RuleId rule, int iteration);
// Returns a value of α, μ or δ that is `factor` times its rule, or times its default if it has no
// rule.
ScaledValue schedule_make_multiple(const Schedule *schedule, HyperparameterId hyperparameter,
                                   double factor);
// Returns one member of `hyperparameters`; a switch is 0 or 1.
double hyperparameters_get_value(const Hyperparameters *hyperparameters,
                                 HyperparameterId hyperparameter);

// Adds `change` and removes the same hyperparameter's entries at or after its iteration. Iteration
// 0 sets the initial value. Fails if the schedule already has MAX_SCHEDULE_ENTRIES entries.
[[nodiscard]] bool schedule_add_entry(Schedule *schedule, ScheduleEntry change, Error *error);
// Parses `text` into `setting`. A hyperparameter changes after iteration `after_iteration`, and its
// later changes are removed. On failure `experiment` is unchanged.
[[nodiscard]] bool experiment_apply_setting(Experiment *experiment, const Setting *setting,
                                            const char *text, int after_iteration, Error *error);
// Like experiment_apply_setting() at iteration 0, for a value that it has accepted before.
void experiment_restore_setting(Experiment *experiment, const Setting *setting, const char *text);
// Returns a copy with only the values and entries that a method with `input_flags` uses.
Schedule schedule_filter_for_method(const Schedule *schedule, MethodInputFlags input_flags);
// Returns true if the initial values, the entries and the rules are equal.
bool schedule_equals(const Schedule *a, const Schedule *b);

#endif
