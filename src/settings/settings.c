// Parsing, formatting, resetting and comparison of settings, driven by the setting table.
#include "dlista/settings/settings.h"

#include "dlista/settings/schedule.h"
#include "dlista/settings/variants.h"
#include "dlista/util/platform.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

constexpr int VALUE_SIZE = sizeof(ValueText);

// Temporary storage for the value of any setting.
typedef union {
    int integer;
    double real;
    uint64_t seed;
    ScaledValue scaled_value;
    bool on;
    MethodList methods;
    ParameterList parameters;
    ValueList values;
    IntPair pair;
    FigureSize size;
    char text[sizeof(ValueList)]; // the largest member
} SettingValue;

static SettingValue read_field(const Setting *setting, const Settings *settings)
{
    SettingValue field = {.text = ""};
    memcpy(&field, (const char *)settings + setting->offset, setting->size);
    return field;
}

bool setting_is_switch(const Setting *setting)
{
    return setting->kind == SETTING_SWITCH || setting->kind == SETTING_SCALABLE_SWITCH;
}

bool setting_is_choice(const Setting *setting)
{
    return setting->kind == SETTING_CHOICE || setting->kind == SETTING_VARY;
}

static bool parse_in_range(const Setting *setting, const char *text, bool requires_integer,
                           double *value)
{
    return number_parse(text, value) && *value >= setting->minimum && *value <= setting->maximum &&
           (!requires_integer || *value == floor(*value));
}

[[nodiscard]] static bool report_range_error(const Setting *setting, const char *text,
                                             const char *expected_description, Error *error)
{
    if (strchr(text, ','))
        return FAIL_USAGE(error,
                          "'%s' has a comma; expected a single value, with a decimal point and no "
                          "thousands separator",
                          text);
    return FAIL_USAGE(error, "value must be %s from %s to %s, not '%s'", expected_description,
                      number_format_rounded(setting->minimum, 6).text,
                      number_format_rounded(setting->maximum, 6).text, text);
}

// Returns the RULE of "FACTOR*(RULE)" and sets `factor`, or else returns `text`. Modifies `text`.
static char *split_rule_factor(const Setting *setting, char *text, double *factor)
{
    double value = 0;
    char *rule = text + (number_scan(text, &value) - text);
    if (rule == text || !string_starts_with(rule, "*(") ||
        !(value > 0 && value <= setting->maximum))
        return text;
    rule += strlen("*(");
    char *end = rule;
    for (int depth = 1; *end && (depth += (*end == '(') - (*end == ')')) > 0;)
        end++;
    if (!*end || end[1] || end == rule)
        return text;
    *end = '\0';
    *factor = value;
    return rule;
}

// If `text` is neither a number nor a multiple, the value scales the rule in `*rule`, which points
// into `copy`.
[[nodiscard]] static bool parse_scaled_value(const Setting *setting, const char *text, char *copy,
                                             ScaledValue *scaled_value, const char **rule,
                                             Error *error)
{
    ShortString number = short_string_format("%s", text);
    *scaled_value = (ScaledValue){.is_multiple = string_has_suffix(number.text, "x")};
    number.text[strlen(number.text) - scaled_value->is_multiple] = '\0';
    if (parse_in_range(setting, number.text, false, &scaled_value->value))
        return true;
    if (number_parse(number.text, &scaled_value->value) ||
        (strchr(text, ',') && !strchr(text, '(')))
        return report_range_error(setting, text,
                                  "a number, or a multiple of the default such as 4x,", error);
    *scaled_value = (ScaledValue){.value = 1, .is_multiple = true, .scales_rule = true};
    *rule = split_rule_factor(setting, string_strip_quotes(copy), &scaled_value->value);
    return true;
}

[[nodiscard]] static bool check_rule(RuleId rule, const char *text, const ParameterList *parameters,
                                     Error *error)
{
    Arena arena = {0};
    const bool is_valid = rule_compile(&arena, rule, text, parameters, 1, error) != nullptr;
    arena_free(arena);
    return is_valid;
}

[[nodiscard]] static bool parse_switch(const char *text, bool *on, Error *error)
{
    if (text[0] && !string_equals(text, "on") && !string_equals(text, "off"))
        return FAIL_USAGE(error, "value must be on or off, not '%s'", text);
    *on = text[0] ? string_equals(text, "on") : !*on;
    return true;
}

[[nodiscard]] static bool parse_choice(const Setting *setting, const char *text, int *index,
                                       Error *error)
{
    for (*index = (int)setting->minimum; setting_get_choice_name(setting, *index).text[0]; ++*index)
        if (string_equals(setting_get_choice_name(setting, *index).text, text))
            return true;
    return FAIL_USAGE(error, "value must be one of %s, not '%s'", setting->argument, text);
}

[[nodiscard]] static bool parse_sweep_variable(const Setting *setting, const char *text,
                                               const ParameterList *parameters, int *index,
                                               Error *error)
{
    *index = VARY_PARAMETER + parameters_find_index(parameters, text);
    return parameters_find_index(parameters, text) != NONE ||
           parse_choice(setting, text, index, error) ||
           FAIL_USAGE(error, "value must be one of %s or the name of a --param, not '%s'",
                      setting->argument, text);
}

[[nodiscard]] static bool parse_methods(char *text, const Experiment *experiment, MethodList *list,
                                        Error *error)
{
    *list = (MethodList){0};
    while (text) {
        const Method *method =
            experiment_parse_method(experiment, string_split_token(&text, ","), error);
        if (!method)
            return false;
        if (!method_list_has_method(list, method))
            list->items[list->count++] = method;
    }
    return true;
}

[[nodiscard]] static bool parse_pair(const Setting *setting, const char *text, char *copy,
                                     IntPair *pair, Error *error)
{
    const char separator[] = {setting->argument[1], '\0'};
    double first = 0;
    double second = 0;
    if (!parse_in_range(setting, string_split_token(&copy, separator), true, &first) || !copy ||
        !parse_in_range(setting, copy, true, &second))
        return report_range_error(
            setting, text, short_string_format("%s, each an integer", setting->argument).text,
            error);
    *pair = (IntPair){(int)first, (int)second};
    return separator[0] != '/' || first <= second ||
           FAIL_USAGE(error, "shard must be I/N with I from 1 to N, not '%s'", text);
}

[[nodiscard]] static bool parse_size(const Setting *setting, const char *text, char *copy,
                                     FigureSize *size, Error *error)
{
    static const struct {
        const char *name;
        double points;
    } units[] = {{"in", 72}, {"cm", 72 / 2.54}, {"mm", 72 / 25.4}, {"pt", 1}};
    const double minimum = 36;
    const double maximum = 24 * 72;
    for (int i = 0; i < COUNT_OF(units); i++) {
        if (!string_has_suffix(copy, units[i].name))
            continue;
        copy[strlen(copy) - strlen(units[i].name)] = '\0';
        char *first = string_split_token(&copy, "x");
        if (string_has_suffix(first, units[i].name))
            first[strlen(first) - strlen(units[i].name)] = '\0';
        const bool parsed = number_parse(first, &size->width) && copy &&
                            number_parse(string_trim(copy), &size->height);
        *size = (FigureSize){size->width * units[i].points, size->height * units[i].points, true};
        return (parsed && fmin(size->width, size->height) >= minimum &&
                fmax(size->width, size->height) <= maximum) ||
               FAIL_USAGE(error,
                          "size must be WIDTHxHEIGHT with a unit, as in 3.5x2.5in, with each "
                          "dimension from 0.5 to 24 inches, not '%s'",
                          text);
    }
    IntPair pixels = {0};
    if (!parse_pair(setting, text, copy, &pixels, error)) {
        LABEL_APPEND(error->text, "; for a physical size append in, cm or mm, as in 3.5x2.5in");
        return false;
    }
    *size = (FigureSize){pixels.first, pixels.second, false};
    return true;
}

[[nodiscard]] static bool parse_seed(const char *text, uint64_t *seed, Error *error)
{
    errno = 0;
    *seed = strtoull(text, nullptr, 10);
    return (text[0] && !text[strspn(text, "0123456789")] && errno == 0) ||
           FAIL_USAGE(error, "seed must be an integer from 0 to %" PRIu64 ", not '%s'", UINT64_MAX,
                      text);
}

// Sets `*rule` to the expression in `text`, if there is one. That pointer is into `copy`.
[[nodiscard]] static bool parse_field(const Setting *setting, const char *text,
                                      char copy[static VALUE_SIZE], const Settings *settings,
                                      SettingValue *field, const char **rule, Error *error)
{
    const size_t capacity = setting->kind == SETTING_TEXT ? setting->size : VALUE_SIZE;
    if (!string_copy(copy, capacity, text))
        return FAIL_USAGE(error, "value has %zu bytes; the limit for %s is %zu", strlen(text),
                          setting->name, capacity - 1);
    double number = 0;
    bool on = false;
    switch (setting->kind) {
    case SETTING_INTEGER:
        if (!parse_in_range(setting, text, true, &number))
            return report_range_error(setting, text, "an integer", error);
        field->integer = (int)number;
        return true;
    case SETTING_REAL:
        return parse_in_range(setting, text, false, &field->real) ||
               report_range_error(setting, text, "a number", error);
    case SETTING_SEED:
        return parse_seed(text, &field->seed, error);
    case SETTING_SCALABLE:
        return parse_scaled_value(setting, text, copy, &field->scaled_value, rule, error);
    case SETTING_RULE:
        *rule = string_strip_quotes(copy);
        return true;
    case SETTING_VARIANT:
        break;
    case SETTING_SWITCH:
        return parse_switch(text, &field->on, error);
    case SETTING_SCALABLE_SWITCH:
        on = field->scaled_value.value != 0 && !field->scaled_value.is_automatic;
        if (!parse_switch(text, &on, error))
            return false;
        field->scaled_value = (ScaledValue){.value = on};
        return true;
    case SETTING_CHOICE:
        return parse_choice(setting, text, &field->integer, error);
    case SETTING_METHODS:
        return parse_methods(copy, &settings->experiment, &field->methods, error);
    case SETTING_VALUES:
        return value_list_parse(copy, &field->values, error);
    case SETTING_PARAMETERS:
        return parameters_parse(copy, &field->parameters, error);
    case SETTING_VARY:
        return parse_sweep_variable(setting, text, &settings->experiment.parameters,
                                    &field->integer, error);
    case SETTING_PAIR:
        return parse_pair(setting, text, copy, &field->pair, error);
    case SETTING_SIZE:
        return parse_size(setting, text, copy, &field->size, error);
    case SETTING_TEXT:
        (void)STRING_COPY(field->text, text); // length checked above
        return !strchr(text, '\n') ||
               FAIL_USAGE(error, "value of %s must not contain a newline", setting->name);
    }
    return false;
}

[[nodiscard]] static bool parse_setting(const Setting *setting, const char *text, bool checks_rule,
                                        Settings *settings, Error *error)
{
    SettingValue field = read_field(setting, settings);
    char copy[VALUE_SIZE];
    const char *rule = nullptr;
    const RuleId rule_id = setting_get_rule(setting);
    if (setting->kind != SETTING_TEXT && string_equals(text, "default"))
        text = setting->default_text;
    if (setting->kind == SETTING_VARIANT)
        return variant_parse_definition(&settings->experiment, text, error);
    if (string_equals(text, "auto") && string_equals(setting->default_text, "auto"))
        field = setting->kind == SETTING_SCALABLE || setting->kind == SETTING_SCALABLE_SWITCH
                    ? (SettingValue){.scaled_value = {.value = 1,
                                                      .is_multiple = true,
                                                      .is_automatic = true}}
                    : (SettingValue){.text = ""};
    else if (!parse_field(setting, text, copy, settings, &field, &rule, error))
        return false;
    if (rule && checks_rule &&
        !check_rule(rule_id, rule, &settings->experiment.parameters, error)) {
        error->column += error->column ? (int)(rule - copy) : 0;
        return false;
    }
    memcpy((char *)settings + setting->offset, &field, setting->size);
    if (rule_id != RULE_COUNT) // check_rule() has checked the length
        LABEL_COPY(settings->experiment.schedule.rules[rule_id], rule ? rule : "");
    return true;
}

bool setting_parse(const Setting *setting, const char *text, Settings *settings, Error *error)
{
    return parse_setting(setting, text, true, settings, error);
}

bool setting_parse_unchecked(const Setting *setting, const char *text, Settings *settings,
                             Error *error)
{
    return parse_setting(setting, text, false, settings, error);
}

ShortString scaled_value_format(ScaledValue value)
{
    return value.is_automatic ? (ShortString){"auto"}
                              : short_string_format("%s%s", number_format_exact(value.value).text,
                                                    value.is_multiple ? "x" : "");
}

ShortString scaled_value_format_switch(ScaledValue value)
{
    return short_string_format("%s", value.is_automatic ? "auto" : value.value != 0 ? "on" : "off");
}

ValueText schedule_format_value(const Schedule *schedule, HyperparameterId hyperparameter,
                                ScaledValue value)
{
    ValueText result;
    if (hyperparameter_is_switch(hyperparameter))
        LABEL_COPY(result.text, scaled_value_format_switch(value).text);
    else if (!value.scales_rule)
        LABEL_COPY(result.text, scaled_value_format(value).text);
    else if (value.value == 1)
        LABEL_COPY(result.text, schedule->rules[hyperparameter]);
    else
        LABEL_FORMAT(result.text, "%s*(%s)", number_format_exact(value.value).text,
                     schedule->rules[hyperparameter]);
    return result;
}

ValueText schedule_format_rule(const Schedule *schedule, RuleId rule, int iteration)
{
    if (rule < RULE_BETA)
        return schedule_format_value(
            schedule, (HyperparameterId)rule,
            schedule_get_value(schedule, (HyperparameterId)rule, iteration));
    ValueText result;
    LABEL_COPY(result.text, rule_expand_name(rule, schedule->rules[rule]));
    return result;
}

static ShortString format_scalar_field(const Setting *setting, const SettingValue *field)
{
    switch (setting->kind) {
    case SETTING_INTEGER:
        return short_string_format("%d", field->integer);
    case SETTING_REAL:
        return number_format_exact_or_inf(field->real);
    case SETTING_SEED:
        return short_string_format("%" PRIu64, field->seed);
    case SETTING_SWITCH:
        return short_string_format("%s", field->on ? "on" : "off");
    case SETTING_CHOICE:
        return setting_get_choice_name(setting, field->integer);
    case SETTING_PAIR:
        return short_string_format("%d%c%d", field->pair.first, setting->argument[1],
                                   field->pair.second);
    case SETTING_SIZE:
        return field->size.width > 0
                   ? short_string_format("%gx%g%s", field->size.width, field->size.height,
                                         field->size.physical ? "pt" : "")
                   : (ShortString){""};
    default:
        return (ShortString){""};
    }
}

void setting_format(const Setting *setting, const Settings *settings, char *text, size_t size)
{
    const SettingValue field = read_field(setting, settings);
    label_copy(text, size,
               setting->kind == SETTING_TEXT || setting->kind == SETTING_RULE
                   ? field.text
                   : format_scalar_field(setting, &field).text);
    HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
    if (setting_get_hyperparameter(setting, &hyperparameter))
        label_copy(text, size,
                   schedule_format_value(&settings->experiment.schedule, hyperparameter,
                                         field.scaled_value)
                       .text);
    for (int i = 0; setting->kind == SETTING_METHODS && i < field.methods.count; i++)
        label_append(text, size, "%s%s", i ? "," : "", field.methods.items[i]->name);
    for (int i = 0; setting->kind == SETTING_VALUES && i < field.values.count; i++)
        label_append(text, size, "%s%s", i ? "," : "",
                     value_list_format_item(&field.values, i).text);
    if (setting->kind == SETTING_PARAMETERS)
        parameters_format(&field.parameters, text, size);
    if (setting->kind == SETTING_VARY && field.integer != VARY_NONE)
        label_copy(text, size, experiment_get_sweep_variable_name(&settings->experiment).text);
    if (string_equals(setting->default_text, "auto") &&
        (!text[0] || (string_equals(text, "0") && setting->kind != SETTING_VALUES &&
                      setting->kind != SETTING_SCALABLE)))
        label_copy(text, size, "auto");
}

void settings_reset(Settings *settings, SettingGroup groups)
{
    Error unused;
    for (int i = 0; setting_get_by_index(i); i++)
        if ((setting_get_by_index(i)->group | GROUP_ALL) & groups)
            (void)setting_parse(setting_get_by_index(i), setting_get_by_index(i)->default_text,
                                settings, &unused);
    if (groups & GROUP_SCENE)
        settings->experiment.scene.path_override_count = 0;
    if (groups & GROUP_METHODS)
        settings->experiment.schedule.change_count = 0;
}

static bool are_scene_fields_equal(const SceneSettings *a, const SceneSettings *b,
                                   bool ignores_path_preserving)
{
    for (int i = 0; setting_get_by_index(i); i++) {
        const Setting *setting = setting_get_by_index(i);
        if (!(setting->group & GROUP_SCENE) ||
            (setting->preserves_paths && ignores_path_preserving))
            continue;
        const size_t offset = setting->offset - offsetof(Settings, experiment.scene);
        const char *first = (const char *)a + offset;
        const char *second = (const char *)b + offset;
        if (setting->kind == SETTING_TEXT ? !string_equals(first, second)
                                          : memcmp(first, second, setting->size) != 0)
            return false;
    }
    return true;
}

bool scene_settings_are_compatible(const SceneSettings *a, const SceneSettings *b)
{
    return are_scene_fields_equal(a, b, true);
}

bool experiment_equals(const Experiment *a, const Experiment *b)
{
    bool equal = scene_settings_are_equal(&a->scene, &b->scene) &&
                 schedule_equals(&a->schedule, &b->schedule) &&
                 a->iteration_count == b->iteration_count && a->pick_count == b->pick_count &&
                 a->support == b->support && parameters_are_equal(&a->parameters, &b->parameters) &&
                 a->sweep_variable == b->sweep_variable && a->trial_count == b->trial_count &&
                 a->methods.count == b->methods.count &&
                 value_lists_are_equal(&a->values, &b->values) && variants_are_equal(a, b);
    for (int i = 0; equal && i < a->methods.count; i++)
        equal = a->methods.items[i] == b->methods.items[i];
    return equal;
}

bool scene_settings_are_equal(const SceneSettings *a, const SceneSettings *b)
{
    bool equal =
        are_scene_fields_equal(a, b, false) && a->path_override_count == b->path_override_count;
    for (int i = 0; equal && i < a->path_override_count; i++) {
        const PathOverride *p = &a->path_overrides[i];
        const PathOverride *q = &b->path_overrides[i];
        equal = p->user == q->user && p->path == q->path && p->cos == q->cos && p->r == q->r &&
                p->gain == q->gain && p->has_up == q->has_up && p->up == q->up;
    }
    return equal;
}

int settings_get_thread_count(const Settings *settings)
{
    return settings->command_line.thread_count ? settings->command_line.thread_count
                                               : system_get_core_count();
}

ShortString experiment_get_sweep_variable_name(const Experiment *experiment)
{
    const int vary = max_int((int)experiment->sweep_variable, VARY_SNR);
    return vary < VARY_PARAMETER
               ? setting_get_choice_name(setting_find("vary"), vary)
               : short_string_format("%s", experiment->parameters.names[vary - VARY_PARAMETER]);
}

const Setting *experiment_get_sweep_setting(const Experiment *experiment)
{
    return setting_find(experiment->sweep_variable < VARY_PARAMETER
                            ? experiment_get_sweep_variable_name(experiment).text
                            : "param");
}
