// The stack code that compiler.c writes and evaluator.c executes.
#ifndef DLISTA_EXPRESSION_INSTRUCTION_H
#define DLISTA_EXPRESSION_INSTRUCTION_H

#include "dlista/expression/expression.h"

typedef enum {
    // These push one operand.
    OPCODE_CONSTANT,
    OPCODE_INPUT,
    // These replace the top operand.
    OPCODE_NEGATE,
    OPCODE_ABS,
    OPCODE_SQRT,
    OPCODE_EXP,
    OPCODE_LOG,
    OPCODE_TANH,
    OPCODE_SIN,
    OPCODE_COS,
    OPCODE_FLOOR,
    OPCODE_CYCLE_INDEX, // converts t to an index from 0 to Instruction.value − 1
    // These replace the two top operands with one.
    OPCODE_ADD,
    OPCODE_SUBTRACT,
    OPCODE_MULTIPLY,
    OPCODE_DIVIDE,
    OPCODE_POWER,
    OPCODE_MIN,
    OPCODE_MAX,
    OPCODE_LESS,
    OPCODE_LESS_EQUAL,
    OPCODE_GREATER,
    OPCODE_GREATER_EQUAL,
    OPCODE_EQUAL,
    OPCODE_NOT_EQUAL,
    OPCODE_CYCLE_SELECT, // the second if the index below both equals Instruction.value
    OPCODE_CYCLE_END,    // the second, or NaN if the first (the index) is NaN
} Opcode;

struct Instruction {
    Opcode opcode;
    double value; // a constant, an input's index, or as the opcode describes
};

#endif
