// Parses one subscript, such as 3, :, 1:2:end, end/2+1:end or [1 4:6].
#include "selector_parser.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

constexpr int MAX_NESTING = 16;

typedef struct {
    Cursor *cursor;
    double end;
    bool in_list;
    int depth;
} ArithmeticState;

bool cursor_accept_token(Cursor *cursor, const char *token)
{
    const char *next = cursor->position + strspn(cursor->position, " ");
    if (!string_starts_with(next, token))
        return false;
    cursor->position = next + strlen(token);
    return true;
}

bool cursor_report_syntax_error(const Cursor *cursor, const char *expected)
{
    return FAIL_USAGE(cursor->error,
                      "expected %s %s%s%s; --variable uses MATLAB syntax, as in 'H(1,:,1:5)'",
                      expected, *cursor->position ? "at '" : "at the end", cursor->position,
                      *cursor->position ? "'" : "");
}

static bool parse_sum(ArithmeticState state, double *value);

static bool parse_factor(ArithmeticState state, double *value)
{
    Cursor *cursor = state.cursor;
    char *number_end = nullptr;
    if (state.depth++ == MAX_NESTING)
        return cursor_report_syntax_error(cursor, "fewer nested operators");
    *value = state.end;
    if (cursor_accept_token(cursor, "end"))
        return true;
    if (cursor_accept_token(cursor, "+"))
        return parse_factor(state, value);
    if (cursor_accept_token(cursor, "-")) {
        const bool parsed = parse_factor(state, value);
        *value = -*value;
        return parsed;
    }
    state.in_list = false;
    if (cursor_accept_token(cursor, "("))
        return parse_sum(state, value) &&
               (cursor_accept_token(cursor, ")") || cursor_report_syntax_error(cursor, ")"));
    cursor_accept_token(cursor, "");
    if (!isdigit((unsigned char)*cursor->position))
        return cursor_report_syntax_error(cursor, "an index");
    *value = (double)strtoull(cursor->position, &number_end, 10);
    cursor->position = number_end;
    return true;
}

static bool parse_product(ArithmeticState state, double *value)
{
    bool parsed = parse_factor(state, value);
    while (parsed) {
        double factor = 1;
        const bool is_division = cursor_accept_token(state.cursor, "/");
        if (!is_division && !cursor_accept_token(state.cursor, "*"))
            break;
        parsed = parse_factor(state, &factor);
        *value = is_division ? *value / factor : *value * factor;
    }
    return parsed;
}

// In square brackets "end -1" is two numbers, while "end - 1" and "end-1" are one.
static bool parse_sum(ArithmeticState state, double *value)
{
    bool parsed = parse_product(state, value);
    while (parsed) {
        const char *sign = state.cursor->position + strspn(state.cursor->position, " ");
        double term = 0;
        if ((*sign != '+' && *sign != '-') ||
            (state.in_list && sign > state.cursor->position && sign[1] != ' '))
            break;
        state.cursor->position = sign + 1;
        parsed = parse_product(state, &term);
        *value += *sign == '-' ? -term : term;
    }
    return parsed;
}

static bool parse_range(ArithmeticState state, const char *dimension, Subscript *subscript)
{
    Error *error = state.cursor->error;
    double numbers[3] = {0};
    int count = 0;
    do {
        if (!parse_sum(state, &numbers[count]))
            return false;
        if (!(fabs(numbers[count]) < 1e15) || numbers[count] != floor(numbers[count]))
            return FAIL(error, "index %g is not an integer, in %s", numbers[count], dimension);
    } while (++count < 3 && cursor_accept_token(state.cursor, ":"));
    const long end = (long)state.end;
    const long first = (long)numbers[0];
    const long step = count == 3 ? (long)numbers[1] : 1;
    const long span = (long)numbers[count - 1] - first;
    if (step == 0 || (span != 0 && (span < 0) != (step < 0)))
        return FAIL(error, "the range in %s is empty", dimension);
    const long last = first + span / step * step;
    if (first < 1 || last < 1 || first > end || last > end)
        return FAIL(error, "index %ld is outside %s; valid indices are 1 to %ld",
                    first < 1 || first > end ? first : last, dimension, end);
    if (subscript->range_count == MAX_RANGES)
        return FAIL(error, "a subscript list is limited to %d indices or ranges", MAX_RANGES);
    subscript->ranges[subscript->range_count++] = (Range){first - 1, step, span / step + 1};
    subscript->length += span / step + 1;
    return true;
}

Subscript subscript_select_all(long length) { return (Subscript){{{0, 1, length}}, 1, length}; }

bool subscript_parse(Cursor *cursor, long end, const char *dimension, Subscript *subscript)
{
    *subscript = (Subscript){0};
    if (cursor_accept_token(cursor, ":")) {
        *subscript = subscript_select_all(end);
        return true;
    }
    const ArithmeticState state = {cursor, (double)end, cursor_accept_token(cursor, "["), 0};
    do {
        if (!parse_range(state, dimension, subscript))
            return false;
    } while (state.in_list &&
             (cursor_accept_token(cursor, ",") || !cursor_accept_token(cursor, "]")));
    return true;
}

long subscript_get_index(const Subscript *subscript, long position)
{
    const Range *range = subscript->ranges;
    for (; position >= range->count; range++)
        position -= range->count;
    return range->first + position * range->step;
}
