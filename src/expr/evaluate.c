// Runs a program on a batch of points, one vectorised loop for each instruction.
#include "expr/program.h"

#include <string.h>

// glibc's libmvec has these for every vector width; its header admits that only under -ffast-math.
#if defined(IFE_VECTOR_MATH) && !defined(IFE_QUAD) && !defined(__clang__)
#define VECTORISED __attribute__((simd("notinbranch"), const))
#define X(OP, name) VECTORISED double name(double);
// clang-format off
X(SIN, sin) X(COS, cos) X(TAN, tan) X(ASIN, asin) X(ACOS, acos) X(ATAN, atan) X(SINH, sinh)
X(COSH, cosh) X(TANH, tanh) X(EXP, exp) X(LOG, log) X(ERF, erf) X(ERFC, erfc)
#undef X
VECTORISED double pow(double, double);
// clang-format on
#endif

// Whole vectors only, so that no point falls to a scalar loop that rounds differently.
enum {
  VECTOR = sizeof(real) == sizeof(double) ? 8 : 1,
  MOST_IN_A_BATCH = 256,
  MOST_NUMBERS = MOST_REGISTERS * VECTOR, // in all the registers together
};

#define EACH(expression)                                                                           \
  for (int start = 0; start < width; start += VECTOR) {                                            \
    _Pragma("omp simd") for (int i = start; i < start + VECTOR; i++) to[i] = (expression);         \
  }                                                                                                \
  break

static inline void raise_to(double exponent, int width, real *restrict to, const real *a,
                            const real *b) {
  bool is_small_integer = exponent == rint(exponent) && fabs(exponent) <= 4;
  switch (is_small_integer ? (int)exponent : 0) {
  case -1: EACH(1 / a[i]);
  case 2: EACH(a[i] * a[i]);
  case 3: EACH(a[i] * a[i] * a[i]);
  case 4: EACH((a[i] * a[i]) * (a[i] * a[i]));
  default: EACH(MATH(pow)(a[i], b[i]));
  }
}

static KERNEL void execute(const Instruction *step, int width, real *restrict to, const real *a,
                           const real *b) {
  real constant = step->op == OP_PI ? MATH(acos)(-1) : step->constant;
  switch (step->op) {
  case OP_NEGATE: EACH(-a[i]);
  case OP_CURVE:
    for (int i = 0; i < width; i++) // a curve in t has one argument for the whole batch
      to[i] = i > 0 && a[i] == a[i - 1]
                  ? to[i - 1]
                  : curve_at(step->curve, (double)a[i], (int)step->constant, false);
    break;
#define X(OP, name)                                                                                \
  case OP_##OP: EACH(MATH(name)(a[i]));
    TAPE_FUNCTIONS(X)
#undef X
  case OP_ADD: EACH(a[i] + b[i]);
  case OP_SUBTRACT: EACH(a[i] - b[i]);
  case OP_MULTIPLY: EACH(a[i] * b[i]);
  case OP_DIVIDE: EACH(a[i] / b[i]);
  case OP_POWER: raise_to(step->constant, width, to, a, b); break;
  case OP_ATAN2: EACH(MATH(atan2)(a[i], b[i]));
  case OP_LESS: EACH(a[i] < b[i]);
  case OP_LESS_EQUAL: EACH(a[i] <= b[i]);
  case OP_WHEN: EACH(a[i] != 0 ? b[i] : 0);
  default: EACH(constant);
  }
}

// Replaces the NaNs of an operation outside its domain: a value is held, so its derivatives are 0.
static void extend(const Instruction *step, int width, real *to, const real *a) {
  if (step->op != OP_CURVE && step->op != OP_SQRT && step->op != OP_POWER) return;
  for (int i = 0; i < width; i++) {
    if (!real_is_nan(to[i]) || real_is_nan(a[i])) continue;
    const Curve *curve = step->curve;
    bool holds_value = curve && step->constant == 0;
    to[i] = holds_value ? curve->outer[a[i] > curve->breaks[0]] : 0;
  }
}

int program_evaluate(const Program *program, size_t count, const real *x, real t, real *values,
                     Call *call, void *context) {
  return program_evaluate_at(program, count, x, t, NULL, true, values, call, context);
}

int program_evaluate_at(const Program *program, size_t count, const real *x, real t,
                        const SlotValues *unknowns, bool extended, real *values, Call *call,
                        void *context) {
  int batch = int_min(MOST_IN_A_BATCH, MOST_NUMBERS / program->registers / VECTOR * VECTOR);
  _Alignas(64) real memory[program->registers * batch];
  for (size_t done = 0; done < count; done += batch) {
    int points = count - done < (size_t)batch ? (int)(count - done) : batch;
    int width = (points + VECTOR - 1) / VECTOR * VECTOR;
    real *to = memory;
    for (const Instruction *step = program->code; step < program->code + program->count; step++) {
      to = memory + step->to * width;
      if (step->op == OP_X) {
        memcpy(to, x + done, points * sizeof *to);
      } else if (step->op == OP_UNKNOWN && unknowns) {
        memcpy(to, unknowns->slot[step->a] + done, points * sizeof *to);
      } else if (step->op == OP_T || step->op == OP_UNKNOWN) {
        for (int i = 0; i < points; i++) to[i] = step->op == OP_T ? t : step->constant;
      } else if (step->op == OP_CALL) {
        int failure = call(context, step->a, (int)step->constant, points, x + done, to);
        if (failure) return failure;
      } else {
        execute(step, width, to, memory + step->a * width, memory + step->b * width);
        if (step->of_unknowns && extended) extend(step, width, to, memory + step->a * width);
        continue;
      }
      for (int i = points; i < width; i++) to[i] = to[0];
    }
    memcpy(values + done, to, points * sizeof *values);
  }
  return 0;
}
