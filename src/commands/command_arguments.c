// Helpers for command handlers that parse arguments and wait for results.
#include "command_handlers.h"

bool parse_integer_argument(const char *text, int low, int high, int *value, Error *error)
{
    double number = 0;
    if (!number_parse(text, &number) || number < low || number > high || number != floor(number))
        return FAIL_USAGE(error, "the argument must be an integer from %d to %d, not '%s'", low,
                          high, text);
    *value = (int)number;
    return true;
}

bool wait_for_result(const CommandContext *context, ResultKind result_kind)
{
    Session *session = context->session;
    const bool skips_line = session->script.is_validating && isfinite(session->timeout_seconds);
    if (!skips_line &&
        !app_wait_for_result(context->app, result_kind, session->timeout_seconds, context->error))
        return false;
    session->pending.result_kind = result_kind;
    session->pending.is_waiting = skips_line || !app_has_result(context->app, result_kind);
    return !session->pending.is_waiting || FAIL(context->error, "waiting for the result…");
}

const char *split_next_token(char **rest)
{
    if (*rest)
        *rest = string_trim(*rest);
    return *rest ? string_split_token(rest, " \t") : "";
}

bool parse_real_argument(char **rest, const char *name, double low, double high, double *value,
                         Error *error)
{
    const char *text = split_next_token(rest);
    return (number_parse(text, value) && *value >= low && *value <= high) ||
           FAIL_USAGE(error, "%s must be a number from %g to %g, not '%s'", name, low, high, text);
}
