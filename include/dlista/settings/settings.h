// All user settings. One table describes each setting, and is the source for flags, prompt
// commands, scripts, validation and help.
#ifndef DLISTA_SETTINGS_SETTINGS_H
#define DLISTA_SETTINGS_SETTINGS_H

#include "dlista/settings/command_line_options.h"
#include "dlista/settings/display_settings.h"
#include "dlista/settings/experiment_settings.h"
#include "dlista/util/string_utils.h"
#include <stdio.h>

// Changes within this interval, such as those from key repeat, are coalesced into one.
#define COALESCE_SECONDS 0.7

typedef struct {
    Experiment experiment;
    DisplaySettings display;
    CommandLineOptions command_line;
} Settings;

typedef enum {
    SETTING_INTEGER,
    SETTING_REAL,
    SETTING_SEED,
    SETTING_SCALABLE, // a number, a multiple or an expression
    SETTING_RULE,
    SETTING_VARIANT, // adds to a list; see variants.h
    SETTING_SWITCH,
    SETTING_SCALABLE_SWITCH,
    SETTING_CHOICE,
    SETTING_METHODS,
    SETTING_VALUES,
    SETTING_PARAMETERS,
    SETTING_VARY, // a choice, or a parameter's name
    SETTING_PAIR,
    SETTING_SIZE,
    SETTING_TEXT,
} SettingKind;

// Bit mask of the contexts that accept a setting.
typedef enum : unsigned {
    IN_INTERACTIVE = 1 << 0,
    IN_TOUR = 1 << 1,
    IN_RUN = 1 << 2,
    IN_MAP = 1 << 3,
    IN_SWEEP = 1 << 4,
    IN_MERGE = 1 << 5,
    IN_SCENE = 1 << 6, // dlista scene
    IN_COMPARE = 1 << 7,
    IN_TUNE = 1 << 8,
    AT_PROMPT = 1 << 9,
} SubcommandMask;

// Bit mask of the groups in which settings are saved and reset.
typedef enum : unsigned {
    GROUP_SCENE = 1 << 0, // a change rebuilds the scene
    GROUP_METHODS = 1 << 1,
    GROUP_SWEEP = 1 << 2,
    GROUP_VIEW = 1 << 3,
    GROUP_EXPERIMENT = GROUP_SCENE | GROUP_METHODS | GROUP_SWEEP,
    GROUP_ALL = 1 << 4, // for settings_reset(): includes settings with no group
} SettingGroup;

// Bit mask of the conditions under which a flag has an effect.
typedef enum : unsigned {
    NEEDS_RENDERING = 1 << 0,
    NEEDS_SCATTER_PANES = 1 << 1,
    NEEDS_PLANAR_ARRAY = 1 << 2,
    NEEDS_ANIMATION = 1 << 3,        // terminal UI or animated figure
    NEEDS_SINGLE_ITERATION = 1 << 4, // an output of one iteration, and a run that reaches it
    NEEDS_TERMINAL = 1 << 5,
    NEEDS_CHOICE_OF_VIEW = 1 << 6,
    NEEDS_CHOICE_OF_METHODS = 1 << 7,
    NEEDS_NO_LESSON = 1 << 8,
    NEEDS_ONE_PAGE = 1 << 9,
    NEEDS_TABLE = 1 << 10, // CSV of runs or of a sweep
    NEEDS_NO_PATH_ROWS = 1 << 11,
    NEEDS_UNSHARDED_SWEEP = 1 << 12, // no --shard
    NEEDS_SUMMARY = 1 << 13,         // summary rows of a sweep
    NEEDS_MULTIPLE_SCENES = 1 << 14,
    NEEDS_EXTERNAL_COMMAND = 1 << 15,
    NEEDS_SIMULATED_NOISE = 1 << 16,
    NEEDS_SIMULATED_PATHS = 1 << 17,
    NEEDS_UNKNOWN_PATH_COUNT = 1 << 18,
    NEEDS_PLAYBACK = 1 << 19, // terminal UI or web page
    NEEDS_WEB_PAGE = 1 << 20,
    NEEDS_FIXED_SIZE = 1 << 21, // excludes a web page with embedded WebAssembly
    NEEDS_TRIALS = 1 << 22,     // simulated noise, or several recordings
} SettingPreconditions;

typedef struct {
    const char *name;
    const char *argument;     // the unit, the choices as a|b|c, or the format of a pair
    const char *default_text; // "auto" stores zero
    const char *help;
    SettingKind kind;
    SubcommandMask subcommands;
    size_t offset, size;
    double minimum, maximum; // for a choice, `minimum` is the value of its first name
    SettingGroup group;
    MethodInputFlags
        method_inputs; // effective only if a method has one of these flags; 0 for always
    SettingPreconditions preconditions;
    bool preserves_paths; // a change preserves the scene's paths and atoms
    bool omit_if_default; // omitted at its default, so that older shards still match
} Setting;

// The lookup functions return static table entries, or nullptr for an unknown `index` or `name`.
const Setting *setting_get_by_index(int index);
const Setting *setting_find(const char *name);
const Setting *hyperparameter_get_setting(HyperparameterId hyperparameter);
// Returns true if `setting` is a hyperparameter, and stores its ID in `*hyperparameter`.
bool setting_get_hyperparameter(const Setting *setting, HyperparameterId *hyperparameter);
// Returns the rule that `setting` defines, or RULE_COUNT.
RuleId setting_get_rule(const Setting *setting);
bool setting_is_switch(const Setting *setting);
bool setting_is_choice(const Setting *setting);

// Parses `text` into the setting's field. Empty text toggles a switch, and "default" restores any
// setting except a text setting. On failure `settings` is unchanged, and the caller prefixes the
// message with the setting's name.
[[nodiscard]] bool setting_parse(const Setting *setting, const char *text, Settings *settings,
                                 Error *error);
// Like setting_parse(), but accepts any expression, so that a missing --param fails the run
// instead.
[[nodiscard]] bool setting_parse_unchecked(const Setting *setting, const char *text,
                                           Settings *settings, Error *error);
// Formats the setting's value as setting_parse() accepts it. 2 * PATH_SIZE bytes hold any value.
void setting_format(const Setting *setting, const Settings *settings, char *text, size_t size);
// Restores the defaults of the settings in `groups`.
void settings_reset(Settings *settings, SettingGroup groups);

// Writes the settings in `groups` to `stream` as script lines.
void settings_write(const Settings *settings, SettingGroup groups, FILE *stream);
// These functions compare all settings of their type, except for the added methods.
bool experiment_equals(const Experiment *a, const Experiment *b);
bool scene_settings_are_equal(const SceneSettings *a, const SceneSettings *b);
// Returns true if the scenes differ only in path overrides and in settings with `preserves_paths`,
// so that the display can interpolate between them.
bool scene_settings_are_compatible(const SceneSettings *a, const SceneSettings *b);
// Returns the selected methods, or else the interactive defaults and the added methods.
MethodList experiment_get_methods(const Experiment *experiment);
// Returns the selected methods, or else `default_methods` and the added methods.
MethodList experiment_get_methods_or_default(const Experiment *experiment,
                                             MethodList default_methods);

// Returns the built-in methods, the added methods and the variants. A method's index determines its
// colour.
MethodList experiment_get_registry(const Experiment *experiment);
// Returns the registered method `name`, or nullptr.
const Method *experiment_find_method(const Experiment *experiment, const char *name);
// Like experiment_find_method(), but sets `error` to a list of the valid names.
[[nodiscard]] const Method *experiment_parse_method(const Experiment *experiment, const char *name,
                                                    Error *error);
// Returns true if `method` is an added method, or a variant of one.
bool experiment_is_added_method(const Experiment *experiment, const Method *method);
// Returns the parameters that `method` reads, itself or through its rules.
ParameterList experiment_get_used_parameters(const Experiment *experiment, const Method *method);
// Returns the first of `methods` that depends on `setting`, or nullptr.
const Method *experiment_find_reader(const Experiment *experiment, const MethodList *methods,
                                     const Setting *setting);
// Returns true if `method` selects one set of atoms for all users.
bool experiment_shares_support(const Experiment *experiment, const Method *method);
// Returns the short title of `method`, followed by "shared" if it shares its support. The weaker
// baseline must never be shown without that word.
ShortString experiment_format_method_label(const Experiment *experiment, const Method *method);
// Registers `method`, which the caller owns and which must outlive `experiment`. Fails on a
// duplicate name or a full registry.
[[nodiscard]] bool experiment_add_method(Experiment *experiment, const Method *method,
                                         Error *error);

// Adds or updates the parameters in a list such as "tau=0.3,keep=5". A space may replace "=".
// Modifies `text`.
[[nodiscard]] bool parameters_parse(char *text, ParameterList *parameters, Error *error);
// Appends the parameters to `text`, sorted by name.
void parameters_format(const ParameterList *parameters, char *text, size_t size);
// Returns the index of parameter `name`, or NONE.
int parameters_find_index(const ParameterList *parameters, const char *name);
// Returns true if both lists have the same names and values in the same order.
bool parameters_are_equal(const ParameterList *a, const ParameterList *b);

// Returns --threads, or else the core count.
int settings_get_thread_count(const Settings *settings);

// Formats `value` as "auto", a number, or a multiple such as "4x".
ShortString scaled_value_format(ScaledValue value);
// Formats `value` as "on", "off" or "auto".
ShortString scaled_value_format_switch(ScaledValue value);

typedef struct {
    char text[2 * PATH_SIZE];
} ValueText;

// Formats a value of `hyperparameter` as its setting accepts it. A scaled rule is "2*(RULE)".
ValueText schedule_format_value(const Schedule *schedule, HyperparameterId hyperparameter,
                                ScaledValue value);
// Returns the name of the setting or parameter that a sweep varies.
ShortString experiment_get_sweep_variable_name(const Experiment *experiment);
// Returns the setting that a sweep varies; "param" for a parameter.
const Setting *experiment_get_sweep_setting(const Experiment *experiment);
// Parses a comma-separated list of numbers, multiples, names or expressions. Modifies `text`.
[[nodiscard]] bool value_list_parse(char *text, ValueList *list, Error *error);
bool value_lists_are_equal(const ValueList *a, const ValueList *b);
// Formats one sweep value as the varied setting accepts it.
ShortString value_list_format_item(const ValueList *list, int index);
// Returns the name of the choice with value `index`, or "" if it is out of range.
ShortString setting_get_choice_name(const Setting *setting, int index);

#endif
