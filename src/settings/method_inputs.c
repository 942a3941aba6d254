// Queries on the settings that a method reads, with a variant's own values applied.
#include "dlista/settings/variants.h"

bool experiment_shares_support(const Experiment *experiment, const Method *method)
{
    return method->input_flags & READS_PICKS &&
           experiment_resolve_method(experiment, method).support == SUPPORT_SHARED;
}

ShortString experiment_format_method_label(const Experiment *experiment, const Method *method)
{
    return short_string_format("%s%s", method->short_title,
                               experiment_shares_support(experiment, method) ? " shared" : "");
}

const Method *experiment_find_reader(const Experiment *experiment, const MethodList *methods,
                                     const Setting *setting)
{
    for (int i = 0; i < methods->count; i++)
        if (methods->items[i]->input_flags & setting->method_inputs ||
            (setting->kind == SETTING_PARAMETERS &&
             experiment_get_used_parameters(experiment, methods->items[i]).count > 0))
            return methods->items[i];
    return nullptr;
}
