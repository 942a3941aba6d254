// Parses, edits and applies variants. A variant stores its settings as "NAME VALUE" commands, each
// preceded by "; ".
#include "dlista/settings/variants.h"

#include "dlista/settings/schedule.h"
#include <stdlib.h>
#include <string.h>

constexpr int MAX_NAME_LENGTH = 32; // in bytes

typedef struct PooledMethod PooledMethod;
struct PooledMethod {
    Method method;
    ShortString name;
    PooledMethod *next;
};

struct MethodPool {
    _Atomic(PooledMethod *) first;
    atomic_int ref_count;
};

MethodPool *method_pool_create(void)
{
    MethodPool *pool = calloc(1, sizeof *pool);
    return pool ? method_pool_ref(pool) : nullptr;
}

MethodPool *method_pool_ref(MethodPool *pool)
{
    pool->ref_count++;
    return pool;
}

void method_pool_unref(MethodPool *pool)
{
    if (!pool || --pool->ref_count > 0)
        return;
    for (PooledMethod *entry = pool->first, *next; entry; entry = next) {
        next = entry->next;
        free(entry);
    }
    free(pool);
}

// Equal arguments give the same pointer, so a redefined variant keeps its runs and its colour.
static const Method *intern_method(MethodPool *pool, const char *name, const Method *base)
{
    PooledMethod *entry = pool->first;
    for (; entry; entry = entry->next)
        if (entry->method.base == base && string_equals(entry->name.text, name))
            return &entry->method;
    if (!(entry = malloc(sizeof *entry)))
        return nullptr;
    *entry = (PooledMethod){*base, short_string_format("%s", name), pool->first};
    entry->method.name = entry->method.title = entry->method.short_title = entry->name.text;
    entry->method.base = base;
    while (!atomic_compare_exchange_weak(&pool->first, &entry->next, entry)) {
    }
    return &entry->method;
}

static int find_variant_index(const Experiment *experiment, const char *name)
{
    for (int i = 0; i < experiment->variant_count; i++)
        if (string_equals(experiment->variants[i].method->name, name))
            return i;
    return NONE;
}

// Returns nullptr unless `method` is one of the experiment's variants.
static const Variant *find_variant(const Experiment *experiment, const Method *method)
{
    const int index = method->base ? find_variant_index(experiment, method->name) : NONE;
    return index == NONE ? nullptr : &experiment->variants[index];
}

// Splits `command` into a setting, which may be nullptr, and its value in `*value`.
static const Setting *split_command(char *command, const char **value)
{
    char *rest = command + strspn(command, "-:");
    const Setting *setting = setting_find(string_split_token(&rest, " \t="));
    *value = rest ? string_trim(rest + strspn(rest, " \t=")) : "";
    return setting;
}

// Applies the parameters first, because the rules read them.
static Experiment apply_variant(const Experiment *experiment, const Variant *variant)
{
    Experiment resolved = *experiment;
    for (int pass = 0; variant && pass < 2; pass++) {
        Variant copy = *variant;
        for (char *rest = copy.commands; rest;) {
            const char *value = "";
            const Setting *setting = split_command(string_split_token(&rest, ";"), &value);
            if (setting && (setting->kind == SETTING_PARAMETERS) == (pass == 0))
                experiment_restore_setting(&resolved, setting, value);
        }
    }
    return resolved;
}

Experiment experiment_resolve_method(const Experiment *experiment, const Method *method)
{
    return apply_variant(experiment, find_variant(experiment, method));
}

ParameterList experiment_get_used_parameters(const Experiment *experiment, const Method *method)
{
    const Experiment resolved = experiment_resolve_method(experiment, method);
    const Schedule schedule = schedule_filter_for_method(&resolved.schedule, method->input_flags);
    uint32_t mask = method->input_flags & READS_PARAMETERS ? UINT32_MAX : 0;
    Arena arena = {0};
    CompiledRules rules;
    Error unused;
    (void)schedule_compile_rules(&schedule, &(DefaultHyperparameters){1, 1}, &resolved.parameters,
                                 &arena, &rules, &unused);
    for (RuleId rule = 0; rule < RULE_COUNT; rule++)
        mask |= rules.items[rule] ? rule_get_used_parameters(rule, rules.items[rule]) : 0;
    arena_free(arena);
    ParameterList used = {0};
    for (int i = 0; i < resolved.parameters.count; i++)
        if (mask >> i & 1) {
            LABEL_COPY(used.names[used.count], resolved.parameters.names[i]);
            used.values[used.count++] = resolved.parameters.values[i];
        }
    return used;
}

// Returns the start of the command that sets `setting`, or the parameter that begins `text`.
static ShortString format_command_prefix(const Setting *setting, const char *text)
{
    return setting->kind == SETTING_PARAMETERS
               ? short_string_format("; param %.*s=", (int)strcspn(text, " ="), text)
               : short_string_format("; %s ", setting->name);
}

bool variant_has_setting(const Experiment *experiment, const Method *method, const Setting *setting,
                         const char *text)
{
    const Variant *variant = find_variant(experiment, method);
    return variant && strstr(variant->commands, format_command_prefix(setting, text).text);
}

// Replaces the command that starts with `prefix`, or appends one.
[[nodiscard]] static bool store_command(Variant *variant, const char *prefix, const char *value,
                                        Error *error)
{
    const Variant old = *variant;
    const char *start = strstr(old.commands, prefix);
    start = start ? start : strchr(old.commands, '\0');
    return STRING_FORMAT(variant->commands, "%.*s%s%s%s", (int)(start - old.commands), old.commands,
                         prefix, value, *start ? start + 1 + strcspn(start + 1, ";") : "") ||
           FAIL_USAGE(error, "the settings of %s exceed %d bytes", variant->method->name,
                      VARIANT_SIZE - 1);
}

[[nodiscard]] static bool store_parameters(Variant *variant, const ParameterList *parameters,
                                           Error *error)
{
    bool stored = true;
    for (int i = 0; stored && i < parameters->count; i++)
        stored = store_command(
            variant, format_command_prefix(setting_find("param"), parameters->names[i]).text,
            number_format_exact(parameters->values[i]).text, error);
    return stored;
}

// Stores the value of `setting` that `source` has.
[[nodiscard]] static bool store_setting(Variant *variant, const Setting *setting,
                                        const Experiment *source, Error *error)
{
    char value[2 * PATH_SIZE];
    setting_format(setting, &(Settings){.experiment = *source}, value, sizeof value);
    return store_command(variant, format_command_prefix(setting, "").text, value, error);
}

[[nodiscard]] static bool change_setting(Variant *variant, const Experiment *experiment,
                                         const Setting *setting, const char *text, Error *error)
{
    Experiment resolved = apply_variant(experiment, variant);
    const bool is_parameter = setting->kind == SETTING_PARAMETERS;
    if (!is_parameter && !(setting->method_inputs & variant->method->input_flags))
        return FAIL_USAGE(error,
                          setting->method_inputs
                              ? "%s is not a setting of %s"
                              : "a variant cannot set %s, which is the same for %s and the other "
                                "methods",
                          setting->name, variant->method->base->name);
    if (!experiment_apply_setting(&resolved, setting, text, 0, error))
        return FAIL_WITHIN(error, "%s", setting->name);
    if (!is_parameter)
        return store_setting(variant, setting, &resolved, error);
    resolved.parameters.count = 0;
    return experiment_apply_setting(&resolved, setting, text, 0, error) &&
           store_parameters(variant, &resolved.parameters, error);
}

bool variant_set_setting(Experiment *experiment, const Method *method, const Setting *setting,
                         const char *text, Error *error)
{
    Variant *stored = &experiment->variants[find_variant_index(experiment, method->name)];
    Variant changed = *stored;
    if (!change_setting(&changed, experiment, setting, text, error))
        return false;
    *stored = changed;
    return true;
}

// A name appears in CSV files, in lists and in captions, and must be plain text in a spreadsheet.
[[nodiscard]] static bool check_name(const Experiment *experiment, const char *name, Error *error)
{
    const Method *existing = experiment_find_method(experiment, name);
    bool is_valid =
        !strchr("+-@", name[0]) && !strpbrk(name, ",;=\"'#{}") && strlen(name) <= MAX_NAME_LENGTH;
    for (const char *cursor = name; *cursor; cursor++)
        is_valid &= (unsigned char)*cursor >= ' ';
    if (!is_valid)
        return FAIL_USAGE(error,
                          "NAME must have 1 to %d bytes, none of , ; = \" ' # { } and no leading "
                          "+ - @, not '%s'",
                          MAX_NAME_LENGTH, name);
    return (!string_equals(name, "crb") && (!existing || existing->base)) ||
           FAIL_USAGE(error, "method name '%s' is already in use", name);
}

// Starts a variant named `name` with the own settings of `method`, if that is a variant too.
[[nodiscard]] static bool create_variant(Variant *variant, const Experiment *experiment,
                                         const char *name, const Method *method, Error *error)
{
    if (!check_name(experiment, name, error))
        return false;
    if (method->input_flags == 0)
        return FAIL_USAGE(error, "%s has no settings for a variant to change", method->name);
    const int index = find_variant_index(experiment, method->name);
    *variant = index == NONE ? (Variant){0} : experiment->variants[index];
    variant->method = intern_method(experiment->method_pool, name, method_get_base(method));
    return variant->method || FAIL_MEMORY(error);
}

// A new variant also joins an explicit list of methods.
[[nodiscard]] static bool add_variant(Experiment *experiment, const Variant *variant, Error *error)
{
    MethodList *methods = &experiment->methods;
    int index = find_variant_index(experiment, variant->method->name);
    if (index == NONE && (experiment->variant_count == MAX_VARIANTS ||
                          experiment_get_registry(experiment).count == MAX_METHODS))
        return FAIL_USAGE(error, "cannot add variant '%s': the limit is %d variants",
                          variant->method->name, experiment->variant_count);
    const int selected_index =
        index == NONE ? NONE : method_list_find_index(methods, experiment->variants[index].method);
    if (methods->count > 0)
        methods->items[selected_index == NONE ? methods->count++ : selected_index] =
            variant->method;
    index = index == NONE ? experiment->variant_count++ : index;
    experiment->variants[index] = *variant;
    return true;
}

static void remove_variant(Experiment *experiment, int index)
{
    MethodList kept = {0};
    for (int i = 0; i < experiment->methods.count; i++)
        if (experiment->methods.items[i] != experiment->variants[index].method)
            kept.items[kept.count++] = experiment->methods.items[i];
    experiment->methods = kept;
    memmove(&experiment->variants[index], &experiment->variants[index + 1],
            (size_t)(--experiment->variant_count - index) * sizeof(Variant));
}

// Applies the parameters first, because the rules read them.
[[nodiscard]] static bool parse_commands(Variant *variant, const Experiment *experiment,
                                         const char *commands, Error *error)
{
    for (int pass = 0; pass < 2; pass++) {
        VariantDefinition copy;
        LABEL_COPY(copy.text, commands); // the caller has checked the length
        for (char *rest = copy.text; rest;) {
            char *command = string_split_token(&rest, ";");
            const char *value = "";
            if (!command[0])
                continue;
            const Setting *setting = split_command(command, &value);
            if (!setting)
                return FAIL_USAGE(error, "unknown setting '%s'", command);
            if ((setting->kind == SETTING_PARAMETERS) == (pass == 0) &&
                !change_setting(variant, experiment, setting,
                                !value[0] && setting_is_switch(setting) ? "on" : value, error))
                return false;
        }
    }
    return true;
}

bool variant_parse_definition(Experiment *experiment, const char *text, Error *error)
{
    VariantDefinition copy;
    if (!STRING_COPY(copy.text, text))
        return FAIL_USAGE(error, "the definition exceeds %d bytes", VARIANT_SIZE - 1);
    char *rest = string_strip_quotes(copy.text);
    if (string_equals(rest, "off")) {
        while (experiment->variant_count > 0)
            remove_variant(experiment, 0);
        return true;
    }
    const char *name = string_split_token(&rest, "=");
    if (!rest || strcspn(rest, ",") < strcspn(rest, ";"))
        return FAIL_USAGE(
            error,
            "expected NAME=METHOD; SETTING VALUE; … as in 'Hard=dl-ista; threshold hard', "
            "not '%s'",
            text);
    const char *method_name = string_split_token(&rest, ";");
    if (!method_name[0] && !rest && find_variant_index(experiment, name) != NONE) {
        remove_variant(experiment, find_variant_index(experiment, name));
        return true;
    }
    const Method *method = experiment_parse_method(experiment, method_name, error);
    Variant variant;
    return method && create_variant(&variant, experiment, name, method, error) &&
           (parse_commands(&variant, experiment, rest ? rest : "", error) ||
            FAIL_WITHIN(error, "%s", name)) &&
           add_variant(experiment, &variant, error);
}

// The iteration count stays shared, because its default differs between a run and a sweep.
bool variant_define_from_method(Experiment *experiment, const char *name, const Method *method,
                                Error *error)
{
    const Experiment resolved = experiment_resolve_method(experiment, method);
    if (schedule_filter_for_method(&resolved.schedule, method->input_flags).change_count > 0)
        return FAIL_USAGE(error,
                          "a variant cannot change a setting after iteration %d; write the "
                          "change as a rule, as in mu 1x + 2x*(t > 20)",
                          resolved.schedule.changes[0].after_iteration);
    Variant variant;
    const ParameterList parameters = experiment_get_used_parameters(experiment, method);
    bool stored = create_variant(&variant, experiment, name, method, error) &&
                  store_parameters(&variant, &parameters, error);
    for (int i = 0; stored && setting_get_by_index(i); i++) {
        const Setting *setting = setting_get_by_index(i);
        if (setting->method_inputs & method->input_flags & ~(READS_ITERATIONS | READS_PARAMETERS))
            stored = store_setting(&variant, setting, &resolved, error);
    }
    return stored && add_variant(experiment, &variant, error);
}

VariantDefinition variant_format_definition(const Variant *variant)
{
    VariantDefinition definition;
    LABEL_FORMAT(definition.text, "%s=%s%s", variant->method->name, variant->method->base->name,
                 variant->commands);
    return definition;
}

bool variants_are_equal(const Experiment *a, const Experiment *b)
{
    bool equal = a->variant_count == b->variant_count;
    for (int i = 0; equal && i < a->variant_count; i++)
        equal = a->variants[i].method == b->variants[i].method &&
                string_equals(a->variants[i].commands, b->variants[i].commands);
    return equal;
}
