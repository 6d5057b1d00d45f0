#include "expr/rescue.h"

static long double operate(Op op, long double a, long double b) {
  const long double largest_exponent = 2000; // the fourth power of its exponential is finite
  if ((op == OP_EXP || op == OP_SINH || op == OP_COSH) && fabsl(a) > largest_exponent)
    a = copysignl(largest_exponent, a);
  switch (op) {
  case OP_NEGATE: return -a;
#define X(OP, name)                                                                                \
  case OP_##OP: return name##l(a);
    TAPE_FUNCTIONS(X)
#undef X
  case OP_ADD: return a + b;
  case OP_SUBTRACT: return a - b;
  case OP_MULTIPLY: return a * b;
  case OP_DIVIDE: return a / b;
  case OP_POWER: return powl(a, b);
  case OP_ATAN2: return atan2l(a, b);
  default: return NAN;
  }
}

double rescue_point(const Program *program, double x, double t) {
  long double registers[MOST_REGISTERS], result = NAN;
  for (const Instruction *step = program->code; step < program->code + program->count; step++) {
    result = op_arity(step->op) > 0 ? operate(step->op, registers[step->a], registers[step->b])
                                    : instruction_leaf(step, x, t);
    registers[step->to] = result;
  }
  return (double)result;
}
