#include "expr/enclose.h"

#include <string.h>

typedef struct {
  double lo, hi;
} Interval;

static const Interval ANYTHING = {-INFINITY, INFINITY};

double enclose_operation(Op op, double a, double b) {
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
  default: return NAN;
  }
}

static bool holds(Interval a, double x) { return a.lo <= x && x <= a.hi; }

// Whether the interval holds offset + k period, for some whole k.
static bool holds_one_of(Interval a, double offset, double period) {
  return ceil((a.lo - offset) / period) <= floor((a.hi - offset) / period);
}

// The bounds for an operation that is monotone in each operand.
static Interval from_corners(Op op, Interval a, Interval b) {
  Interval result = {INFINITY, -INFINITY};
  for (int corner = 0; corner < (op_arity(op) == 2 ? 4 : 2); corner++) {
    double value = enclose_operation(op, corner & 1 ? a.hi : a.lo, corner & 2 ? b.hi : b.lo);
    if (isnan(value)) return ANYTHING;
    result = (Interval){fmin(result.lo, value), fmax(result.hi, value)};
  }
  return result;
}

static Interval widened(Interval a, bool applies, double value) {
  return applies ? (Interval){fmin(a.lo, value), fmax(a.hi, value)} : a;
}

static Interval enclose_step(const Instruction *step, Interval a, Interval b) {
  Interval result = from_corners(step->op, a, b);
  double crest = step->op == OP_SIN ? M_PI / 2 : 0;
  switch (step->op) {
  case OP_SIN:
  case OP_COS:
    result = widened(result, holds_one_of(a, crest, 2 * M_PI), 1);
    return widened(result, holds_one_of(a, crest + M_PI, 2 * M_PI), -1);
  case OP_TAN: return holds_one_of(a, M_PI / 2, M_PI) ? ANYTHING : result;
  case OP_COSH: return widened(result, holds(a, 0), 1);
  case OP_MULTIPLY:
    return step->a == step->b
               ? (Interval){holds(a, 0) ? 0 : fmin(a.lo * a.lo, a.hi * a.hi), result.hi}
               : result;
  case OP_DIVIDE: return holds(b, 0) ? ANYTHING : result;
  case OP_POWER:
    if (a.lo > 0) return result;
    if (b.lo < b.hi || (holds(a, 0) && b.lo < 0)) return ANYTHING;
    return widened(result, holds(a, 0), 0);
  case OP_ATAN2: return b.lo <= 0 && holds(a, 0) ? (Interval){-M_PI, M_PI} : result;
  default: return result;
  }
}

// Whether the argument sweeps a long way, and some of it where an exponential is not yet lost in
// round-off of either precision.
static bool sweeps(Interval a) { return a.hi - a.lo > 16 && a.lo < 80 && a.hi > -80; }

static bool peaks(Interval divisor) {
  double least = fmin(fabs(divisor.lo), fabs(divisor.hi));
  return !holds(divisor, 0) && divisor.hi - divisor.lo > 16 * least;
}

static bool is_steep(const Instruction *step, Interval a, Interval b) {
  switch (step->op) {
  case OP_EXP:
  case OP_COSH:
  case OP_ATAN:
  case OP_TANH:
  case OP_ERF:
  case OP_ERFC: return sweeps(a);
  case OP_DIVIDE: return peaks(b);
  case OP_POWER: {
    if (b.hi < 0 && peaks(a)) return true;
    double least = holds(a, 0) ? 0 : fmin(fabs(a.lo), fabs(a.hi));
    Interval logarithm = {log(least), log(fmax(fabs(a.lo), fabs(a.hi)))};
    return fmax(-b.lo, b.hi) > 16 && sweeps(from_corners(OP_MULTIPLY, logarithm, b));
  }
  default: return false;
  }
}

static Interval enclose(const Program *program, Interval x, Interval t, bool *steep) {
  Interval registers[MOST_REGISTERS], result = ANYTHING;
  for (const Instruction *step = program->code; step < program->code + program->count; step++) {
    if (op_arity(step->op) == 0) {
      double constant = step->op == OP_PI ? M_PI : step->constant;
      result = step->op == OP_X      ? x
               : step->op == OP_T    ? t
               : step->op == OP_CALL ? ANYTHING
                                     : (Interval){constant, constant};
    } else {
      Interval a = registers[step->a], b = registers[step->b];
      if (steep && is_steep(step, a, b)) *steep = true;
      result = enclose_step(step, a, b);
    }
    registers[step->to] = result;
  }
  return result;
}

double enclose_point(const Program *program, double x, double t) {
  double registers[MOST_REGISTERS], result = NAN;
  for (const Instruction *step = program->code; step < program->code + program->count; step++) {
    if (op_arity(step->op) > 0)
      result = enclose_operation(step->op, registers[step->a], registers[step->b]);
    else
      result = instruction_leaf(step, x, t);
    registers[step->to] = result;
  }
  return result;
}

// Numbers the doubles in order, so that halving reaches neighbours in 64 steps even around zero.
static int64_t rank_of(double x) {
  int64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits < 0 ? INT64_MIN - bits : bits;
}

static double ranked(int64_t rank) {
  int64_t bits = rank < 0 ? INT64_MIN - rank : rank;
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

// Of one look at an interval, in operations.
static long cost_of(const Program *guard) { return guard->count + 16; }

static double first_failure(const Program *guard, int64_t lo, int64_t hi, long *budget) {
  if ((*budget -= cost_of(guard)) < 0) return NAN;
  Interval range = {ranked(lo), ranked(hi)};
  if (lo == hi) return enclose_point(guard, range.lo, range.lo) == 1 ? INFINITY : range.lo;
  Interval truth = enclose(guard, range, range, NULL);
  if (truth.lo == 1) return INFINITY;
  if (truth.hi == 0) return range.lo;
  int64_t middle = lo + (int64_t)(((uint64_t)hi - (uint64_t)lo) / 2);
  double failure = first_failure(guard, lo, middle, budget);
  return failure == INFINITY ? first_failure(guard, middle + 1, hi, budget) : failure;
}

double enclose_first_failure(const Program *guard, double lo, double hi, double *work) {
  const long most_work = 1 << 19;
  if (lo > hi) return INFINITY;
  long budget = most_work;
  double failure = first_failure(guard, rank_of(lo), rank_of(hi), &budget);
  *work += (double)(most_work - budget - cost_of(guard));
  return failure;
}

bool enclose_is_tied(const Program *guard, double at) {
  double values[MOST_REGISTERS];
  for (const Instruction *step = guard->code; step < guard->code + guard->count; step++) {
    bool compares = step->op == OP_LESS || step->op == OP_LESS_EQUAL;
    if (compares && values[step->a] == values[step->b]) return true;
    values[step->to] = op_arity(step->op) > 0
                           ? enclose_operation(step->op, values[step->a], values[step->b])
                           : instruction_leaf(step, at, at);
  }
  return false;
}

bool enclose_is_steep(const Program *program, double lo, double hi, double start, double end) {
  bool steep = false;
  if (program->steep) enclose(program, (Interval){lo, hi}, (Interval){start, end}, &steep);
  return steep;
}

bool enclose_is_bounded(const Program *program, double x, double start, double end) {
  Interval range = enclose(program, (Interval){x, x}, (Interval){start, end}, NULL);
  return isfinite(range.lo) && isfinite(range.hi);
}

// Each operation passes on its operands' errors, by its slopes, and adds a rounding of its own.
double enclose_round_off(const Program *program, double x, double t,
                         double (*call)(void *context, int callee, int order, double x),
                         void *context) {
  const double nudge = 0x1p-44;
  double values[MOST_REGISTERS], errors[MOST_REGISTERS], error = 0;
  for (const Instruction *step = program->code; step < program->code + program->count; step++) {
    double value = instruction_leaf(step, x, t);
    error = 0;
    if (step->op == OP_CALL) {
      value = call(context, step->a, (int)step->constant, x);
      error = 4 * fabs(value);
    } else if (op_arity(step->op) > 0) {
      double a = values[step->a], b = values[step->b];
      value = enclose_operation(step->op, a, b);
      error = fabs(enclose_operation(step->op, a + nudge * errors[step->a], b) - value) +
              fabs(enclose_operation(step->op, a, b + nudge * errors[step->b]) - value);
      error = error / nudge + fabs(value);
    }
    values[step->to] = value, errors[step->to] = error;
  }
  return error;
}
