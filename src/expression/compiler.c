// A recursive-descent parser that emits stack code.
#include "instruction.h"

#include "dlista/util/string_utils.h"
#include <ctype.h>
#include <limits.h>
#include <string.h>

typedef enum {
    PRECEDENCE_COMPARISON,
    PRECEDENCE_SUM,
    PRECEDENCE_PRODUCT,
    PRECEDENCE_SIGN,
    PRECEDENCE_POWER
} Precedence;

typedef struct {
    const char *symbol;
    Opcode opcode;
    Precedence precedence;
} BinaryOperator;

// Includes the spellings of MATLAB and NumPy. A symbol precedes its own prefixes.
static const BinaryOperator binary_operators[] = {
    {"^", OPCODE_POWER, PRECEDENCE_POWER},
    {".^", OPCODE_POWER, PRECEDENCE_POWER},
    {"**", OPCODE_POWER, PRECEDENCE_POWER},
    {"*", OPCODE_MULTIPLY, PRECEDENCE_PRODUCT},
    {".*", OPCODE_MULTIPLY, PRECEDENCE_PRODUCT},
    {"/", OPCODE_DIVIDE, PRECEDENCE_PRODUCT},
    {"./", OPCODE_DIVIDE, PRECEDENCE_PRODUCT},
    {"+", OPCODE_ADD, PRECEDENCE_SUM},
    {"-", OPCODE_SUBTRACT, PRECEDENCE_SUM},
    {"−", OPCODE_SUBTRACT, PRECEDENCE_SUM},
    {"<=", OPCODE_LESS_EQUAL, PRECEDENCE_COMPARISON},
    {"<", OPCODE_LESS, PRECEDENCE_COMPARISON},
    {">=", OPCODE_GREATER_EQUAL, PRECEDENCE_COMPARISON},
    {">", OPCODE_GREATER, PRECEDENCE_COMPARISON},
    {"==", OPCODE_EQUAL, PRECEDENCE_COMPARISON},
    {"=", OPCODE_EQUAL, PRECEDENCE_COMPARISON},
    {"!=", OPCODE_NOT_EQUAL, PRECEDENCE_COMPARISON},
    {"~=", OPCODE_NOT_EQUAL, PRECEDENCE_COMPARISON},
};

typedef struct {
    const char *name, *signature;
    Opcode opcodes[3]; // emitted after the first, second and each later argument, unless 0
    int min_argument_count, max_argument_count;
} Function;

static const Function functions[] = {
    {"min", "a, b, …", {0, OPCODE_MIN, OPCODE_MIN}, 2, INT_MAX},
    {"max", "a, b, …", {0, OPCODE_MAX, OPCODE_MAX}, 2, INT_MAX},
    {"clamp", "x, low, high", {0, OPCODE_MAX, OPCODE_MIN}, 3, 3},
    {"abs", "x", {OPCODE_ABS}, 1, 1},
    {"sqrt", "x", {OPCODE_SQRT}, 1, 1},
    {"exp", "x", {OPCODE_EXP}, 1, 1},
    {"log", "x", {OPCODE_LOG}, 1, 1},
    {"tanh", "x", {OPCODE_TANH}, 1, 1},
    {"sin", "x", {OPCODE_SIN}, 1, 1},
    {"cos", "x", {OPCODE_COS}, 1, 1},
    {"floor", "x", {OPCODE_FLOOR}, 1, 1},
    {"cycle", "t, a, b, …", {OPCODE_CYCLE_INDEX, 0, OPCODE_CYCLE_SELECT}, 2, INT_MAX},
};

typedef struct {
    const char *text, *cursor;
    const ExpressionScope *scope;
    Expression *expression;
    Instruction *code; // each instruction consumes at least one byte of `text`
    int depth;
    Error *error;
} Parser;

static void emit_instruction(Parser *parser, Opcode opcode, double value)
{
    parser->code[parser->expression->length++] = (Instruction){opcode, value};
}

static void skip_spaces(Parser *parser) { parser->cursor += strspn(parser->cursor, " \t"); }

static bool accept_symbol(Parser *parser, const char *symbol)
{
    skip_spaces(parser);
    const bool is_present = string_starts_with(parser->cursor, symbol);
    parser->cursor += is_present ? strlen(symbol) : 0;
    return is_present;
}

// Prefixes the current error with the column of `position`, and returns false.
static bool locate_error(const Parser *parser, const char *position)
{
    int column = 1;
    for (const char *cursor = parser->text; cursor < position; column++)
        utf8_decode_next(&cursor);
    error_prefix(parser->error, "column %d", column);
    parser->error->column = column;
    return false;
}

static bool report_unexpected_text(const Parser *parser, const char *expected)
{
    error_set(parser->error, ERROR_USAGE, *parser->cursor ? "expected %s, not '%s'" : "expected %s",
              expected, short_string_format("%s", parser->cursor).text);
    return locate_error(parser, parser->cursor);
}

static void append_scope_names(const Parser *parser)
{
    for (int i = 0; i < parser->scope->name_count; i++)
        LABEL_APPEND(parser->error->text, "%s%s", i ? ", " : "; the names here are ",
                     parser->scope->names[i].name);
}

static bool parse_operation(Parser *parser, Precedence min_precedence);

static bool parse_nested_operation(Parser *parser, Precedence min_precedence)
{
    if (++parser->depth > MAX_EXPRESSION_DEPTH) {
        error_set(parser->error, ERROR_USAGE, "the nesting exceeds %d levels",
                  MAX_EXPRESSION_DEPTH);
        return locate_error(parser, parser->cursor);
    }
    const bool parsed = parse_operation(parser, min_precedence);
    parser->depth--;
    return parsed;
}

static bool parse_arguments(Parser *parser, const Function *function, const char *start)
{
    int count = 0;
    int first_end = 0; // index of the instruction that follows the first argument's code
    do {
        if (!parse_nested_operation(parser, PRECEDENCE_COMPARISON))
            return false;
        const Opcode opcode = function->opcodes[min_int(count, 2)];
        first_end = count == 0 ? parser->expression->length : first_end;
        if (opcode != 0)
            emit_instruction(parser, opcode, count - 1);
    } while (++count < function->max_argument_count && accept_symbol(parser, ","));
    skip_spaces(parser);
    if (*parser->cursor != ')' && *parser->cursor != ',')
        return report_unexpected_text(parser, "an operator, ',' or ')'");
    if (count < function->min_argument_count || !accept_symbol(parser, ")")) {
        error_set(parser->error, ERROR_USAGE, "wrong argument count; expected %s(%s)",
                  function->name, function->signature);
        return locate_error(parser, start);
    }
    if (function->opcodes[0] == OPCODE_CYCLE_INDEX) {
        parser->code[first_end].value = count - 1;
        emit_instruction(parser, OPCODE_CYCLE_END, 0);
    }
    return true;
}

static bool parse_call(Parser *parser, const char *name, const char *start)
{
    for (const Function *function = functions; function < functions + COUNT_OF(functions);
         function++)
        if (string_equals(function->name, name))
            return parse_arguments(parser, function, start);
    error_set(parser->error, ERROR_USAGE, "unknown function '%s'; the functions are", name);
    for (int i = 0; i < COUNT_OF(functions); i++)
        LABEL_APPEND(parser->error->text, "%s %s", i ? "," : "", functions[i].name);
    return locate_error(parser, start);
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

static bool parse_name(Parser *parser)
{
    const char *start = parser->cursor;
    while (is_name_character(*parser->cursor))
        parser->cursor++;
    const ShortString name = short_string_format("%.*s", (int)(parser->cursor - start), start);
    if (accept_symbol(parser, "("))
        return parse_call(parser, name.text, start);
    for (int i = 0; i < parser->scope->name_count; i++) {
        const ExpressionName *entry = &parser->scope->names[i];
        if (!string_equals(entry->name, name.text))
            continue;
        parser->expression->used_names |= UINT32_C(1) << i;
        if (entry->input_index == NONE)
            emit_instruction(parser, OPCODE_CONSTANT, entry->value);
        else
            emit_instruction(parser, OPCODE_INPUT, entry->input_index);
        return true;
    }
    error_set(parser->error, ERROR_USAGE, "unknown name '%s'", name.text);
    append_scope_names(parser);
    return locate_error(parser, start);
}

static bool parse_number(Parser *parser)
{
    const char *start = parser->cursor;
    double value = 0;
    parser->cursor = number_scan(start, &value);
    if (*parser->cursor == 'x' && !is_name_character(parser->cursor[1])) {
        if (!parser->scope->multiple_unit) {
            error_set(parser->error, ERROR_USAGE,
                      "there is no default value here for a multiple such as 3x to scale");
            return locate_error(parser, start);
        }
        value *= *parser->scope->multiple_unit;
        parser->cursor++;
    }
    emit_instruction(parser, OPCODE_CONSTANT, value);
    return true;
}

static bool parse_query(Parser *parser)
{
    const char *start = parser->cursor;
    const int length = (int)strcspn(start, "}");
    const ShortString query = short_string_format("%.*s", length - 1, start + 1);
    double value = 0;
    parser->cursor += length;
    if (!accept_symbol(parser, "}"))
        return report_unexpected_text(parser, "'}'");
    if (!parser->scope->resolve_query(parser->scope->context, query.text, &value)) {
        error_set(parser->error, ERROR_USAGE, "unknown variable {%s}", query.text);
        return locate_error(parser, start);
    }
    emit_instruction(parser, OPCODE_CONSTANT, value);
    return true;
}

static bool parse_operand(Parser *parser)
{
    if (accept_symbol(parser, "+"))
        return parse_nested_operation(parser, PRECEDENCE_SIGN);
    if (accept_symbol(parser, "-") || accept_symbol(parser, "−")) {
        const bool parsed = parse_nested_operation(parser, PRECEDENCE_SIGN);
        emit_instruction(parser, OPCODE_NEGATE, 0);
        return parsed;
    }
    if (accept_symbol(parser, "("))
        return parse_nested_operation(parser, PRECEDENCE_COMPARISON) &&
               (accept_symbol(parser, ")") || report_unexpected_text(parser, "an operator or ')'"));
    const char *cursor = parser->cursor;
    if (isdigit((unsigned char)cursor[*cursor == '.']))
        return parse_number(parser);
    if (is_name_character(*cursor))
        return parse_name(parser);
    if (*cursor == '{' && parser->scope->resolve_query)
        return parse_query(parser);
    report_unexpected_text(parser, "a number or a name");
    append_scope_names(parser);
    return false;
}

static const BinaryOperator *peek_operator(Parser *parser)
{
    skip_spaces(parser);
    for (int i = 0; i < COUNT_OF(binary_operators); i++)
        if (string_starts_with(parser->cursor, binary_operators[i].symbol))
            return &binary_operators[i];
    return nullptr;
}

// A chain such as a < b < c is rejected, because MATLAB and NumPy disagree on its meaning.
static bool parse_operation(Parser *parser, Precedence min_precedence)
{
    bool is_comparison = false;
    if (!parse_operand(parser))
        return false;
    for (const BinaryOperator *next;
         (next = peek_operator(parser)) && next->precedence >= min_precedence;) {
        if (is_comparison)
            return report_unexpected_text(parser, "one comparison; write (a < b)*(b < c) for two");
        is_comparison = next->precedence == PRECEDENCE_COMPARISON;
        parser->expression->has_comparison |= is_comparison;
        parser->cursor += strlen(next->symbol);
        if (!(next->precedence == PRECEDENCE_POWER ? parse_nested_operation(parser, PRECEDENCE_SIGN)
                                                   : parse_operation(parser, next->precedence + 1)))
            return false;
        emit_instruction(parser, next->opcode, 0);
    }
    return true;
}

const Expression *expression_compile(Arena *arena, const char *text, const ExpressionScope *scope,
                                     Error *error)
{
    if (strlen(text) > MAX_EXPRESSION_LENGTH) {
        error_set(error, ERROR_USAGE, "the expression has %zu characters; the limit is %d",
                  strlen(text), MAX_EXPRESSION_LENGTH);
        return nullptr;
    }
    Parser parser = {.text = text,
                     .cursor = text,
                     .scope = scope,
                     .expression = ARENA_NEW(arena, Expression, 1),
                     .code = ARENA_NEW(arena, Instruction, strlen(text) + 1),
                     .error = error};
    if (!parser.expression || !parser.code) {
        (void)FAIL_MEMORY(error);
        return nullptr;
    }
    parser.expression->code = parser.code;
    return parse_operation(&parser, PRECEDENCE_COMPARISON) &&
                   (!*parser.cursor || report_unexpected_text(&parser, "an operator such as *"))
               ? parser.expression
               : nullptr;
}
