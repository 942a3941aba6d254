// Evaluates the conditions in a lesson's `expect` and `goal` lines.
#include "dlista/lesson/caption_variables.h"

#include <string.h>

static bool resolve_query(const void *app, const char *query, double *value)
{
    return caption_get_variable(app, query, value);
}

bool condition_evaluate(const AppState *app, const char *condition, bool *is_satisfied,
                        Error *error)
{
    const ExpressionScope scope = {.names = {{"inf", NONE, INFINITY}},
                                   .name_count = 1,
                                   .resolve_query = resolve_query,
                                   .context = app};
    Arena arena = {0};
    const Expression *expression = expression_compile(&arena, condition, &scope, error);
    const bool is_valid =
        expression &&
        ((expression->has_comparison && strchr(condition, '{')) ||
         FAIL(error, "expected a comparison of a caption variable, such as {nmse end} < -30"));
    double value = NAN;
    if (is_valid)
        expression_evaluate(expression, nullptr, 1, &value);
    arena_free(arena);
    *is_satisfied = fabs(value) > 0;
    return is_valid ||
           FAIL_WITHIN(error, "invalid condition '%s'", short_string_format("%s", condition).text);
}
