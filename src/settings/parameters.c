// Parsing, formatting and comparison of --param lists.
#include "dlista/settings/settings.h"

#include <ctype.h>
#include <string.h>

int parameters_find_index(const ParameterList *parameters, const char *name)
{
    for (int i = 0; i < parameters->count; i++)
        if (string_equals(parameters->names[i], name))
            return i;
    return NONE;
}

// A name must be a valid MATLAB variable name, and must differ from the choices of --vary before
// VARY_BETA.
[[nodiscard]] static bool check_name(const char *name, size_t size, Error *error)
{
    bool valid = isalpha((unsigned char)*name) && strlen(name) < size;
    for (const char *cursor = name; *cursor; cursor++)
        valid &= isalnum((unsigned char)*cursor) || *cursor == '_';
    const Setting *vary = setting_find("vary");
    for (int choice = VARY_SNR; choice < VARY_BETA; choice++)
        if (string_equals(setting_get_choice_name(vary, choice).text, name))
            return FAIL_USAGE(error, "parameter name '%s' conflicts with the option --%s", name,
                              name);
    return valid || FAIL_USAGE(error,
                               "parameter name must be a letter followed by letters, digits or _, "
                               "at most %zu in total, not '%s'",
                               size - 1, name);
}

bool parameters_parse(char *text, ParameterList *parameters, Error *error)
{
    while (text) {
        char *value = string_trim(string_split_token(&text, ","));
        const char *name =
            string_trim(string_split_token(&value, value && strchr(value, '=') ? "=" : " "));
        const int existing_index = parameters_find_index(parameters, name);
        const int index = existing_index == NONE ? parameters->count : existing_index;
        if (index == MAX_PARAMETERS)
            return FAIL_USAGE(error, "cannot add parameter '%s': the limit is %d parameters", name,
                              MAX_PARAMETERS);
        if (!check_name(name, sizeof parameters->names[0], error))
            return false;
        if (!value || !number_parse(string_trim(value), &parameters->values[index]) ||
            !isfinite(parameters->values[index]))
            return FAIL_USAGE(error, "parameter '%s' requires a finite number, as in %s=0.3", name,
                              name);
        (void)STRING_COPY(parameters->names[index], name); // length checked above
        parameters->count += existing_index == NONE;
    }
    return true;
}

// Sorted by name, so that shard headers do not depend on the order of the flags.
void parameters_format(const ParameterList *parameters, char *text, size_t size)
{
    const char *last = "";
    for (int written = 0; written < parameters->count; written++) {
        int next = NONE;
        for (int i = 0; i < parameters->count; i++)
            if (strcmp(parameters->names[i], last) > 0 &&
                (next == NONE || strcmp(parameters->names[i], parameters->names[next]) < 0))
                next = i;
        last = parameters->names[next];
        label_append(text, size, "%s%s=%s", written ? "," : "", last,
                     number_format_exact(parameters->values[next]).text);
    }
}

bool parameters_are_equal(const ParameterList *a, const ParameterList *b)
{
    bool equal = a->count == b->count;
    for (int i = 0; equal && i < a->count; i++)
        equal = string_equals(a->names[i], b->names[i]) && a->values[i] == b->values[i];
    return equal;
}
