// The list of values that a sweep takes.
#include "dlista/settings/settings.h"

#include <string.h>

static ListKind parse_value(ShortString text, double *value)
{
    const bool is_multiple = string_has_suffix(text.text, "x");
    text.text[strlen(text.text) - is_multiple] = '\0';
    return !number_parse(text.text, value) ? VALUES_TEXTS
           : is_multiple                   ? VALUES_MULTIPLES
                                           : VALUES_ABSOLUTE;
}

// One name or expression makes every item a text.
bool value_list_parse(char *text, ValueList *list, Error *error)
{
    int kind_counts[VALUES_TEXTS + 1] = {0};
    for (*list = (ValueList){0}; text; list->count++) {
        const char *item = string_strip_quotes(string_split_item(&text, ","));
        if (list->count == MAX_SWEEP_VALUES)
            return FAIL_USAGE(error, "value list exceeds the limit of %d items", MAX_SWEEP_VALUES);
        if (!item[0] || !STRING_COPY(list->texts[list->count].text, item))
            return FAIL_USAGE(error,
                              "each item of the value list must have 1 to %zu bytes, not '%s'%s",
                              sizeof(ShortString) - 1, item,
                              item[0] ? "; compare longer rules with --variant" : "");
        kind_counts[parse_value(list->texts[list->count], &list->values[list->count])]++;
    }
    list->kind = kind_counts[VALUES_TEXTS]       ? VALUES_TEXTS
                 : kind_counts[VALUES_MULTIPLES] ? VALUES_MULTIPLES
                                                 : VALUES_ABSOLUTE;
    return list->kind != VALUES_MULTIPLES || kind_counts[VALUES_ABSOLUTE] == 0 ||
           FAIL_USAGE(error, "value list must be all numbers or all multiples such as 2x");
}

ShortString value_list_format_item(const ValueList *list, int index)
{
    return list->kind == VALUES_TEXTS
               ? list->texts[index]
               : short_string_format("%s%s", number_format_exact_or_inf(list->values[index]).text,
                                     list->kind == VALUES_MULTIPLES ? "x" : "");
}

bool value_lists_are_equal(const ValueList *a, const ValueList *b)
{
    bool equal = a->count == b->count && (a->count == 0 || a->kind == b->kind);
    for (int i = 0; equal && i < a->count; i++)
        equal = a->kind == VALUES_TEXTS ? string_equals(a->texts[i].text, b->texts[i].text)
                                        : a->values[i] == b->values[i];
    return equal;
}
