// Formatting of error messages.
#include "dlista/util/error.h"

#include "dlista/util/string_utils.h"
#include <stdarg.h>
#include <stdio.h>

void error_set(Error *error, ErrorKind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error->kind = kind;
    error->column = 0;
    (void)string_vformat(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void error_prefix(Error *error, const char *format, ...)
{
    const Error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    (void)string_vformat(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    label_append(error->text, sizeof error->text, ": %s", cause.text);
}
