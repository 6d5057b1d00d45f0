#include "expr/knots.h"

#include "expr/interval.h"
#include "expr/scalar.h"

#include <float.h>

// Knots this near an end of the search, relative to its magnitude, are that end, rounded otherwise.
static const double SAME_PLACE = 4 * DBL_EPSILON;

static double next_of(const Instruction *step, Variable along, double from, double to,
                      double other) {
  const Program *argument = step->argument;
  if (!argument || !argument->uses[along]) return to;
  if (along == VARIABLE_T && argument->uses[VARIABLE_X]) return to;
  double at = along == VARIABLE_X ? scalar_evaluate(argument, from, other)
                                  : scalar_evaluate(argument, other, from);
  if (isnan(at)) return to;
  Bounds piece = curve_smooth_around(step->curve, at);
  if (argument->count == 1) return fmin(piece.hi, to); // the variable itself
  piece.hi = nextafter(piece.hi, -INFINITY);
  // If the search gives up, the knots are left to adaptivity.
  return fmin(interval_first_exit(argument, along, (Bounds){from, to}, other, piece), to);
}

double knots_next(const Program *program, Variable along, double from, double to, double other) {
  if (!program->reads_curves) return to;
  from += fmax(SAME_PLACE * fabs(from), DBL_EPSILON * SAME_PLACE * (to - from));
  double last = to - SAME_PLACE * fabs(to), next = last;
  for (int i = 0; i < program->count && from < next; i++)
    if (program->code[i].op == OP_CURVE)
      next = next_of(&program->code[i], along, from, next, other);
  return next < last ? next : to;
}
