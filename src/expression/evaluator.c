// Executes stack code on blocks of elements. An operation on scalars is executed once per block.
#include "instruction.h"

#include <string.h>

constexpr int BLOCK_LENGTH = 64;
// A level of nesting holds the left operands of a comparison, a sum and a product, and two operands
// of a function.
constexpr int STACK_CAPACITY = 5 * (MAX_EXPRESSION_DEPTH + 1) + 1;

typedef struct {
    ExpressionInput operands[STACK_CAPACITY];
    double storage[STACK_CAPACITY][BLOCK_LENGTH]; // one block for each operand
    int size;
} OperandStack;

#define COMPUTE_ELEMENTS(formula)                                                                  \
    for (int i = 0; i < count; i++)                                                                \
        results[i] = (formula);                                                                    \
    return

static double convert_comparison(bool is_true, double a, double b)
{
    return isnan(a) || isnan(b) ? nan("") : is_true;
}

static double compute_cycle_index(double t, double period)
{
    return floor(t) - 1 - period * floor((floor(t) - 1) / period);
}

// `a` and `b` are the operands in source order, and `indices` is the operand below them.
static void execute_instruction(Instruction instruction, const double *indices, const double *a,
                                const double *b, int count, double *results)
{
    // clang-format off
    switch (instruction.opcode) {
    case OPCODE_CONSTANT:
    case OPCODE_INPUT: return;
    case OPCODE_NEGATE: COMPUTE_ELEMENTS(-a[i]);
    case OPCODE_ABS: COMPUTE_ELEMENTS(fabs(a[i]));
    case OPCODE_SQRT: COMPUTE_ELEMENTS(sqrt(a[i]));
    case OPCODE_EXP: COMPUTE_ELEMENTS(exp(a[i]));
    case OPCODE_LOG: COMPUTE_ELEMENTS(log(a[i]));
    case OPCODE_TANH: COMPUTE_ELEMENTS(tanh(a[i]));
    case OPCODE_SIN: COMPUTE_ELEMENTS(sin(a[i]));
    case OPCODE_COS: COMPUTE_ELEMENTS(cos(a[i]));
    case OPCODE_FLOOR: COMPUTE_ELEMENTS(floor(a[i]));
    case OPCODE_CYCLE_INDEX: COMPUTE_ELEMENTS(compute_cycle_index(a[i], instruction.value));
    case OPCODE_ADD: COMPUTE_ELEMENTS(a[i] + b[i]);
    case OPCODE_SUBTRACT: COMPUTE_ELEMENTS(a[i] - b[i]);
    case OPCODE_MULTIPLY: COMPUTE_ELEMENTS(a[i] * b[i]);
    case OPCODE_DIVIDE: COMPUTE_ELEMENTS(a[i] / b[i]);
    case OPCODE_POWER: COMPUTE_ELEMENTS(b[i] == 2 ? a[i] * a[i] : pow(a[i], b[i]));
    case OPCODE_MIN: COMPUTE_ELEMENTS(isnan(a[i]) ? a[i] : a[i] < b[i] ? a[i] : b[i]);
    case OPCODE_MAX: COMPUTE_ELEMENTS(isnan(a[i]) ? a[i] : a[i] > b[i] ? a[i] : b[i]);
    case OPCODE_LESS: COMPUTE_ELEMENTS(convert_comparison(a[i] < b[i], a[i], b[i]));
    case OPCODE_LESS_EQUAL: COMPUTE_ELEMENTS(convert_comparison(a[i] <= b[i], a[i], b[i]));
    case OPCODE_GREATER: COMPUTE_ELEMENTS(convert_comparison(a[i] > b[i], a[i], b[i]));
    case OPCODE_GREATER_EQUAL: COMPUTE_ELEMENTS(convert_comparison(a[i] >= b[i], a[i], b[i]));
    case OPCODE_EQUAL: COMPUTE_ELEMENTS(convert_comparison(a[i] == b[i], a[i], b[i]));
    case OPCODE_NOT_EQUAL: COMPUTE_ELEMENTS(convert_comparison(a[i] != b[i], a[i], b[i]));
    case OPCODE_CYCLE_SELECT: COMPUTE_ELEMENTS(indices[i] == instruction.value ? b[i] : a[i]);
    case OPCODE_CYCLE_END: COMPUTE_ELEMENTS(isnan(a[i]) ? a[i] : b[i]);
    }
    // clang-format on
}

// The compiler emits each operand before its operator, which the static analyzer cannot see.
// NOLINTBEGIN(clang-analyzer-core.uninitialized.Branch)

// Returns `count` elements of the operand at `index`, repeating a scalar.
static const double *broadcast_operand(OperandStack *stack, int index, int count)
{
    const ExpressionInput operand = stack->operands[index];
    if (!operand.is_scalar || count == 1)
        return operand.values;
    const double value = operand.values[0];
    for (int i = 0; i < BLOCK_LENGTH; i++)
        stack->storage[index][i] = value;
    return stack->storage[index];
}

static void apply_operator(OperandStack *stack, Instruction instruction, int block_length)
{
    const int last = stack->size - 1;
    const int first = last - (instruction.opcode >= OPCODE_ADD);
    const int lowest = first - (instruction.opcode == OPCODE_CYCLE_SELECT);
    const bool is_scalar = stack->operands[lowest].is_scalar && stack->operands[first].is_scalar &&
                           stack->operands[last].is_scalar;
    const int count = is_scalar ? 1 : block_length;
    const double *a = broadcast_operand(stack, first, count);
    execute_instruction(instruction, lowest < first ? broadcast_operand(stack, lowest, count) : a,
                        a, broadcast_operand(stack, last, count), count, stack->storage[first]);
    stack->operands[first] = (ExpressionInput){stack->storage[first], is_scalar};
    stack->size = first + 1;
}
// NOLINTEND(clang-analyzer-core.uninitialized.Branch)

void expression_evaluate(const Expression *expression, const ExpressionInput *inputs, int count,
                         double *results)
{
    OperandStack stack;
    for (int offset = 0; offset < count; offset += BLOCK_LENGTH) {
        const int block_length = min_int(BLOCK_LENGTH, count - offset);
        stack.size = 0;
        for (const Instruction *instruction = expression->code;
             instruction < expression->code + expression->length; instruction++) {
            if (instruction->opcode > OPCODE_INPUT) {
                apply_operator(&stack, *instruction, block_length);
                continue;
            }
            ExpressionInput operand = instruction->opcode == OPCODE_INPUT
                                          ? inputs[(int)instruction->value]
                                          : (ExpressionInput){&instruction->value, true};
            operand.values += operand.is_scalar ? 0 : offset;
            stack.operands[stack.size++] = operand;
        }
        memcpy(results + offset, broadcast_operand(&stack, 0, block_length),
               (size_t)block_length * sizeof *results);
    }
}

bool expression_equals(const Expression *a, const Expression *b)
{
    bool equal = a->length == b->length;
    for (int i = 0; equal && i < a->length; i++)
        equal = a->code[i].opcode == b->code[i].opcode && a->code[i].value == b->code[i].value;
    return equal;
}
