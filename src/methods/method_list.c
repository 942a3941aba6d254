// Searches in a MethodList.
#include "dlista/methods/method_list.h"

#include "dlista/util/string_utils.h"

int method_list_find_index(const MethodList *list, const Method *method)
{
    for (int i = 0; i < list->count; i++)
        if (list->items[i] == method)
            return i;
    return NONE;
}

bool method_list_has_method(const MethodList *list, const Method *method)
{
    return method_list_find_index(list, method) != NONE;
}

const Method *method_list_find_by_name(const MethodList *list, const char *name)
{
    for (int i = 0; i < list->count; i++)
        if (string_equals(list->items[i]->name, name))
            return list->items[i];
    return nullptr;
}

const Method *method_list_find_by_input(const MethodList *list, MethodInputFlags input_flags)
{
    for (int i = 0; i < list->count; i++)
        if (list->items[i]->input_flags & input_flags)
            return list->items[i];
    return nullptr;
}

const Method *method_list_find_by_output(const MethodList *list, MethodOutputFlags output_flags)
{
    for (int i = 0; i < list->count; i++)
        if (list->items[i]->output_flags & output_flags)
            return list->items[i];
    return nullptr;
}
