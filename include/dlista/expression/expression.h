// Arithmetic expressions, compiled once to stack code and evaluated elementwise over arrays.
// dlista(5) defines the syntax.
#ifndef DLISTA_EXPRESSION_EXPRESSION_H
#define DLISTA_EXPRESSION_EXPRESSION_H

#include "dlista/util/arena.h"
#include "dlista/util/error.h"
#include <stdint.h>

constexpr int MAX_EXPRESSION_LENGTH = 2000; // in bytes
constexpr int MAX_EXPRESSION_DEPTH = 32;    // levels of nesting
constexpr int MAX_EXPRESSION_NAMES = 32;

// A variable, which reads an input of expression_evaluate(), or a constant.
typedef struct {
    const char *name;
    int input_index; // NONE for a constant
    double value;    // of a constant
} ExpressionName;

// The names that an expression may use. Of two equal names, the first applies.
typedef struct {
    ExpressionName names[MAX_EXPRESSION_NAMES];
    int name_count;
    const double *multiple_unit; // the value of 1x, or nullptr to reject multiples
    // Sets `value` to the constant that {query} denotes, or returns false. nullptr rejects queries.
    bool (*resolve_query)(const void *context, const char *query, double *value);
    const void *context;
} ExpressionScope;

typedef struct Instruction Instruction;

typedef struct {
    const Instruction *code;
    int length;
    uint32_t used_names; // bit i is set if the expression uses names[i] of its scope
    bool has_comparison;
} Expression;

// An array, or with `is_scalar` one value that applies to every element.
typedef struct {
    const double *values;
    bool is_scalar;
} ExpressionInput;

// Compiles `text` into `arena`, which owns the result. Returns nullptr on failure; a syntax error
// sets Error.column.
[[nodiscard]] const Expression *expression_compile(Arena *arena, const char *text,
                                                   const ExpressionScope *scope, Error *error);
// Writes `count` elements to `results`, which must not overlap an input. NaN propagates through
// min, max and comparisons. Does not allocate memory.
void expression_evaluate(const Expression *expression, const ExpressionInput *inputs, int count,
                         double *results);
// Returns true if both expressions perform the same operations in the same order.
bool expression_equals(const Expression *a, const Expression *b);

#endif
