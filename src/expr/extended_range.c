// Extended-range arithmetic: a number is f 2^e, with a double f and an integer e of its own.
#include "expr/extended_range.h"

#include "expr/scalar.h"

// fraction * 2^exponent, where 1/2 <= |fraction| < 1 unless it is 0, infinite or NaN.
typedef struct {
  double fraction;
  int exponent;
} Scaled;

enum {
  LARGEST_EXPONENT = 1 << 14, // the range of IEEE binary128
  LARGEST_ARGUMENT = 2000,    // of exp: the fourth power of the result is within that range
  LARGEST_POWER = 1000,       // a fraction to this power is a normal double
  ONE_SIDED = 40,             // beyond this, exp(-x) is lost in the round-off of exp(x)
};

static bool is_special(double number) { return number == 0 || !isfinite(number); }

static Scaled scaled(double number, int exponent) {
  if (is_special(number)) return (Scaled){number, 0};
  int shift;
  double fraction = frexp(number, &shift);
  exponent += shift;
  if (exponent > LARGEST_EXPONENT) return (Scaled){fraction * INFINITY, 0};
  if (exponent < -LARGEST_EXPONENT) return (Scaled){fraction * 0, 0};
  return (Scaled){fraction, exponent};
}

static double in_units(Scaled a, int exponent) { return ldexp(a.fraction, a.exponent - exponent); }

static double unscaled(Scaled a) { return in_units(a, 0); }

static int common_exponent(Scaled a, Scaled b) {
  if (a.fraction == 0) return b.exponent;
  return b.fraction == 0 ? a.exponent : int_max(a.exponent, b.exponent);
}

static Scaled product(Scaled a, Scaled b) {
  return scaled(a.fraction * b.fraction, a.exponent + b.exponent);
}

static Scaled square(Scaled a) { return product(a, a); }

static Scaled exponential(double x) {
  if (fabs(x) > LARGEST_ARGUMENT) x = copysign(LARGEST_ARGUMENT, x);
  return square(square(scaled(exp(x / 4), 0)));
}

static Scaled logarithm(Scaled a) {
  if (isnormal(unscaled(a))) return scaled(log(unscaled(a)), 0);
  return scaled(log(a.fraction) + a.exponent * log(2), 0);
}

static Scaled power(Scaled a, double b) {
  double plain = pow(unscaled(a), b);
  if (is_special(a.fraction) || !isfinite(b)) return scaled(plain, 0);
  if (isnormal(unscaled(a)) && isnormal(plain)) return scaled(plain, 0);
  if (fabs(b) > LARGEST_POWER) {
    Scaled sign = scaled(pow(copysign(1, a.fraction), b), 0);
    return product(sign, square(power((Scaled){fabs(a.fraction), a.exponent}, b / 2)));
  }
  double whole = rint(a.exponent * b), rest = fma(a.exponent, b, -whole);
  return scaled(pow(a.fraction, b) * exp2(rest), (int)whole);
}

static Scaled hyperbolic(Op op, double x) {
  if (fabs(x) < ONE_SIDED) return scaled(scalar_operation(op, x, 0), 0);
  return product(scaled(op == OP_SINH && x < 0 ? -0.5 : 0.5, 0), exponential(fabs(x)));
}

static Scaled operate(Op op, Scaled a, Scaled b) {
  int unit = common_exponent(a, b);
  switch (op) {
  case OP_NEGATE: return (Scaled){-a.fraction, a.exponent};
  case OP_ADD: return scaled(in_units(a, unit) + in_units(b, unit), unit);
  case OP_SUBTRACT: return scaled(in_units(a, unit) - in_units(b, unit), unit);
  case OP_MULTIPLY: return product(a, b);
  case OP_DIVIDE: return scaled(a.fraction / b.fraction, a.exponent - b.exponent);
  case OP_POWER: return power(a, unscaled(b));
  case OP_SQRT: return power(a, 0.5);
  case OP_ATAN2: return scaled(atan2(in_units(a, unit), in_units(b, unit)), 0);
  case OP_EXP: return exponential(unscaled(a));
  case OP_LOG: return logarithm(a);
  case OP_WHEN: return a.fraction != 0 ? b : scaled(0, 0);
  case OP_SINH:
  case OP_COSH: return hyperbolic(op, unscaled(a));
  // The other functions need no more range than a double has.
  default: return scaled(scalar_operation(op, unscaled(a), unscaled(b)), 0);
  }
}

double extended_range_evaluate(const Program *program, double x, double t) {
  Scaled registers[program->registers], result = {NAN, 0};
  for (const Instruction *step = program->code; step < program->code + program->count; step++) {
    if (op_arity(step->op) == 0)
      result = scaled(instruction_leaf(step, x, t), 0);
    else if (step->op == OP_CURVE)
      result = scaled(scalar_instruction(step, (double)unscaled(registers[step->a]), 0), 0);
    else
      result = operate(step->op, registers[step->a], registers[step->b]);
    registers[step->to] = result;
  }
  return (double)unscaled(result);
}
