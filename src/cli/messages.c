// Logging to standard error.
#include "cli.h"

#include <stdarg.h>

// Replaces control characters, which input files may contain and a terminal would interpret.
void log_message(const char *format, ...)
{
    char text[2 * sizeof(Error)];
    va_list arguments;
    va_start(arguments, format);
    (void)string_vformat(text, sizeof text, format, arguments); // truncates with an ellipsis
    va_end(arguments);
    for (char *cursor = text; *cursor; cursor++)
        if ((unsigned char)*cursor < ' ' && *cursor != '\n')
            *cursor = '?';
    fprintf(stderr, "dlista: %s\n", text);
}

void log_warning(Invocation *invocation, const char *format, ...)
{
    char text[sizeof invocation->warnings];
    va_list arguments;
    va_start(arguments, format);
    (void)string_vformat(text, sizeof text, format, arguments); // truncates with an ellipsis
    va_end(arguments);
    log_message("%s", text);
    LABEL_APPEND(invocation->warnings, "%s%s", invocation->warnings[0] ? "; " : "", text);
}

void log_shared_support(const Experiment *experiment, const MethodList *methods)
{
    char names[LINE_SIZE] = "";
    for (int i = 0; i < methods->count; i++)
        if (experiment_shares_support(experiment, methods->items[i]))
            LABEL_APPEND(names, "%s%s", names[0] ? ", " : "", methods->items[i]->name);
    if (names[0])
        log_message("%s: one support is shared by all users; --support user is the stronger "
                    "baseline",
                    names);
}
