// Evaluates a program at one point, in double, with the same roundings as Lua.
#pragma once

#include "expr/program.h"

// One operation, exactly as Lua does it.
double scalar_operation(Op op, double a, double b);

// The same for any instruction that has operands.
double scalar_instruction(const Instruction *step, double a, double b);

// The value at one point, exactly as Lua computes it. NaN if the program has an OP_CALL.
double scalar_evaluate(const Program *program, double x, double t);

// Whether a condition in x alone or in t alone compares two equal numbers at this point.
bool scalar_is_tied(const Program *guard, double at);

// About how far round-off may move the value at x, in units of epsilon: a running error bound.
// `call` gives the values of callees.
double scalar_round_off(const Program *program, double x, double t,
                        double (*call)(void *context, int callee, int order, double x),
                        void *context);
