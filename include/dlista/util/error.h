// Error reporting: a function that fails sets its Error parameter and returns false or nullptr.
#ifndef DLISTA_UTIL_ERROR_H
#define DLISTA_UTIL_ERROR_H

#include "dlista/util/common.h"

// Each ErrorKind value is the program's exit code.
typedef enum { ERROR_NONE = 0, ERROR_FAILURE = 1, ERROR_USAGE = 2 } ErrorKind;

typedef struct {
    ErrorKind kind;
    char text[2048];
    int column; // of a syntax error in an expression, from 1; otherwise 0
} Error;

// Sets the error's kind and message. A message that overflows `text` ends in an ellipsis.
void error_set(Error *error, ErrorKind kind, const char *format, ...) PRINTF_LIKE(3, 4);
// Prepends the formatted text and ": " to the message.
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

// Each macro evaluates to false, for use in `return FAIL(…)`.
#define FAIL(error, ...) (error_set(error, ERROR_FAILURE, __VA_ARGS__), false)
#define FAIL_USAGE(error, ...) (error_set(error, ERROR_USAGE, __VA_ARGS__), false)
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, "out of memory")

#endif
