// The running error bound (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3) of
// v = g(a, b), in units of epsilon, is e(v) = |dg/da| e(a) + |dg/db| e(b) + |v|.
#include "expr/scalar.h"

// The partial derivatives are difference quotients over this multiple of an operand's error: 256
// epsilon, enough to survive rounding and small enough for g to be linear.
static const double DIFFERENCE_STEP = 0x1p-44;

// A callee's own operations are not seen, so it is charged a few roundings.
static const double CALLEE_ROUNDINGS = 4;

double scalar_operation(Op op, double a, double b) {
  switch (op) {
  case OP_NEGATE: return -a;
#define X(OP, name)                                                                                \
  case OP_##OP: return name(a);
    TAPE_FUNCTIONS(X)
#undef X
  case OP_ADD: return a + b;
  case OP_SUBTRACT: return a - b;
  case OP_MULTIPLY: return a * b;
  case OP_DIVIDE: return a / b;
  case OP_POWER: return b == 2 ? a * a : pow(a, b);
  case OP_ATAN2: return atan2(a, b);
  case OP_LESS: return a < b;
  case OP_LESS_EQUAL: return a <= b;
  case OP_WHEN: return a != 0 ? b : 0;
  default: return NAN;
  }
}

double scalar_instruction(const Instruction *step, double a, double b) {
  if (step->op == OP_CURVE) return curve_at(step->curve, a, (int)step->constant, false);
  return scalar_operation(step->op, a, b);
}

double scalar_evaluate(const Program *program, double x, double t) {
  double registers[MOST_REGISTERS], result = NAN;
  for (const Instruction *step = program->code; step < program->code + program->count; step++) {
    if (op_arity(step->op) > 0)
      result = scalar_instruction(step, registers[step->a], registers[step->b]);
    else
      result = instruction_leaf(step, x, t);
    registers[step->to] = result;
  }
  return result;
}

bool scalar_is_tied(const Program *guard, double at) {
  double values[MOST_REGISTERS];
  for (const Instruction *step = guard->code; step < guard->code + guard->count; step++) {
    bool compares = step->op == OP_LESS || step->op == OP_LESS_EQUAL;
    if (compares && values[step->a] == values[step->b]) return true;
    values[step->to] = op_arity(step->op) > 0
                           ? scalar_instruction(step, values[step->a], values[step->b])
                           : instruction_leaf(step, at, at);
  }
  return false;
}

double scalar_round_off(const Program *program, double x, double t,
                        double (*call)(void *context, int callee, int order, double x),
                        void *context) {
  double values[MOST_REGISTERS], errors[MOST_REGISTERS], error = 0;
  for (const Instruction *step = program->code; step < program->code + program->count; step++) {
    double value = instruction_leaf(step, x, t);
    error = 0;
    if (step->op == OP_CALL) {
      value = call(context, step->a, (int)step->constant, x);
      error = CALLEE_ROUNDINGS * fabs(value);
    } else if (op_arity(step->op) > 0) {
      double a = values[step->a], b = values[step->b];
      value = scalar_instruction(step, a, b);
      error = fabs(scalar_instruction(step, a + DIFFERENCE_STEP * errors[step->a], b) - value) +
              fabs(scalar_instruction(step, a, b + DIFFERENCE_STEP * errors[step->b]) - value);
      error = error / DIFFERENCE_STEP + fabs(value);
    }
    values[step->to] = value;
    errors[step->to] = error;
  }
  return error;
}
