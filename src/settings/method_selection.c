// An experiment's method registry and its selection of methods to run.
#include "dlista/settings/settings.h"

static void append_custom_methods(MethodList *list, const Experiment *experiment)
{
    for (int i = 0; i < experiment->added_methods.count; i++)
        list->items[list->count++] = experiment->added_methods.items[i];
    for (int i = 0; i < experiment->variant_count; i++)
        list->items[list->count++] = experiment->variants[i].method;
}

MethodList experiment_get_registry(const Experiment *experiment)
{
    MethodList registry = method_registry_list_built_in();
    append_custom_methods(&registry, experiment);
    return registry;
}

const Method *experiment_find_method(const Experiment *experiment, const char *name)
{
    const MethodList registry = experiment_get_registry(experiment);
    return method_list_find_by_name(&registry, name);
}

const Method *experiment_parse_method(const Experiment *experiment, const char *name, Error *error)
{
    const MethodList registry = experiment_get_registry(experiment);
    const Method *method = method_list_find_by_name(&registry, name);
    if (!method)
        error_set(error, ERROR_USAGE, "unknown method '%s'; expected one of", name);
    for (int i = 0; !method && i < registry.count; i++)
        LABEL_APPEND(error->text, "%s%s", i ? "," : " ", registry.items[i]->name);
    return method;
}

bool experiment_is_added_method(const Experiment *experiment, const Method *method)
{
    return method_list_has_method(&experiment->added_methods, method_get_base(method));
}

bool experiment_add_method(Experiment *experiment, const Method *method, Error *error)
{
    if (experiment_find_method(experiment, method->name))
        return FAIL_USAGE(error, "method name '%s' is already in use", method->name);
    if (experiment_get_registry(experiment).count == MAX_METHODS)
        return FAIL_USAGE(error, "cannot add method '%s': the limit is %d added methods",
                          method->name, experiment->added_methods.count);
    experiment->added_methods.items[experiment->added_methods.count++] = method;
    return true;
}

// Added methods and variants follow the first default method, so that they are assigned a scatter
// pane.
MethodList experiment_get_methods_or_default(const Experiment *experiment,
                                             MethodList default_methods)
{
    if (experiment->methods.count > 0)
        return experiment->methods;
    MethodList list = {{default_methods.items[0]}, 1};
    append_custom_methods(&list, experiment);
    for (int i = 1; i < default_methods.count; i++)
        list.items[list.count++] = default_methods.items[i];
    return list;
}

MethodList experiment_get_methods(const Experiment *experiment)
{
    return experiment_get_methods_or_default(experiment, method_registry_list_default());
}
