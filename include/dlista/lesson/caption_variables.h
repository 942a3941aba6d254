// Caption variables, such as {nmse}, {nmse p-omp}, {active dl-ista 5} and {seconds cp-sbl end}.
#ifndef DLISTA_LESSON_CAPTION_VARIABLES_H
#define DLISTA_LESSON_CAPTION_VARIABLES_H

#include "dlista/app/app_query.h"

// Evaluates `query`: a variable name, an optional method (default: the focused method), and an
// optional iteration or "end" (default: the displayed iteration). Returns false for an unknown
// variable. `value` is NaN if the value is undefined or not yet computed.
bool caption_get_variable(const AppState *app, const char *query, double *value);
// Evaluates a comparison without units, such as "{nmse end} < {ls} - 6". Fails on a syntax error. A
// comparison with a NaN operand is not satisfied.
[[nodiscard]] bool condition_evaluate(const AppState *app, const char *condition,
                                      bool *is_satisfied, Error *error);
// Fails if `text` contains an unknown variable name in braces, such as {nmes}.
[[nodiscard]] bool caption_check_variable_names(const AppState *app, const char *text,
                                                Error *error);
// Copies `text` to `expanded`, replacing each variable in braces with its value and unit.
void caption_expand_variables(const AppState *app, const char *text, char *expanded, size_t size);

#endif
