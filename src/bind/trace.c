#include "bind/trace.h"

#include "expr/enclose.h"

#include <float.h>

// A solve keeps some hundred kilobytes on the C stack while it calls the user's functions.
enum { MOST_NESTED = 6 };
static int nested;

int trace_call_directly(lua_State *L, int index, double x, double t) {
  lua_pushvalue(L, index);
  if (nested >= MOST_NESTED) {
    lua_pop(L, 1);
    lua_pushnil(L);
    return LUA_ERRERR;
  }
  lua_pushnumber(L, x);
  if (!isnan(t)) lua_pushnumber(L, t);
  nested++;
  int status = lua_pcall(L, isnan(t) ? 1 : 2, 1, 0);
  nested--;
  return status;
}

static bool refuse(const Trace *trace, const char *reason) {
  lua_pushstring(trace->L, reason);
  return false;
}

// Lua tells a recording nothing of `x == 0` or of being a table's key, so the function itself has
// the last word. Where the formula is not finite, the function is asked at run time anyway.
static bool agrees(const Trace *trace, const Program *formula, double from, double to) {
  double x[] = {from + 0.381966 * (to - from), from + 0.870551 * (to - from), (from + to) / 2, 0};
  double size = 0, difference = 0;
  for (int i = 0; i < (from < 0 && to > 0 ? 4 : 3); i++) {
    double t = isnan(trace->t) ? NAN : trace->t + (*trace->until - trace->t) * 0.2137 * (i + 1);
    double direct, traced = enclose_point(formula, x[i], t);
    bool is_number = trace_call_directly(trace->L, trace->function, x[i], t) == LUA_OK &&
                     recording_to_number(trace->L, -1, &direct);
    lua_pop(trace->L, 1);
    if (!isfinite(traced)) continue;
    if (!is_number || !isfinite(direct)) return false;
    size = fmax(size, fabs(direct)), difference = fmax(difference, fabs(direct - traced));
  }
  return difference <= 1e-12 * size;
}

// A guard is a product of conditions, the latest last. Each has a small program of its own, which
// every stretch shares: a search through a long table makes many.
static Node earlier(const Tape *tape, Node guard) {
  return tape->terms[guard].op == OP_MULTIPLY ? tape->terms[guard].a : NODE_ONE;
}

static const Program *latest(Tape *tape, Node guard) {
  return program_of(tape, tape->terms[guard].op == OP_MULTIPLY ? tape->terms[guard].b : guard);
}

static bool holds(const Trace *trace, Node guard, double x) {
  for (; guard != NODE_ONE; guard = earlier(trace->tape, guard)) {
    const Program *condition = latest(trace->tape, guard);
    if (!condition || enclose_point(condition, x, trace->t) != 1) return false;
  }
  return true;
}

// As enclose_first_failure, for the latest condition and only before a failure that is `known`.
static double narrow(Tape *tape, Node guard, double lo, double hi, double known) {
  const Program *condition = isnan(known) ? NULL : latest(tape, guard);
  if (!condition) return NAN;
  double failure = enclose_first_failure(condition, lo, fmin(hi, nextafter(known, -INFINITY)));
  return failure == INFINITY ? known : failure;
}

// In order, since a condition may mean nothing where an earlier one fails.
static double narrow_by_all(Tape *tape, Node guard, double lo, double hi, double known) {
  if (guard == NODE_ONE) return known;
  return narrow(tape, guard, lo, hi, narrow_by_all(tape, earlier(tape, guard), lo, hi, known));
}

// The last two conditions are usually the tightest, and then the others pass at a glance.
static double first_failure(Tape *tape, Node guard, double lo, double hi) {
  double known = INFINITY;
  Node rest = guard;
  for (int k = 0; k < 2 && rest != NODE_ONE; k++, rest = earlier(tape, rest))
    known = fmin(known, narrow(tape, rest, lo, hi, known));
  return narrow_by_all(tape, guard, lo, hi, known);
}

static bool still_holds(const Trace *trace, double x) {
  const Recorded *last = trace->last;
  return last->root != NO_NODE && holds(trace, last->guard, x) && holds(trace, last->clock, x);
}

// t > a first holds an ulp after a, yet it switches at a, just as t >= a does.
static double untie(Tape *tape, Node clock, double failure) {
  double before = nextafter(failure, 0);
  for (; failure < INFINITY && clock != NODE_ONE; clock = earlier(tape, clock)) {
    const Program *condition = latest(tape, clock);
    if (condition && enclose_point(condition, failure, failure) != 1 &&
        enclose_is_tied(condition, before))
      return before;
  }
  return failure;
}

static bool find_switch(const Trace *trace) {
  if (trace->last->clock == NODE_ONE) return true;
  double failure = first_failure(trace->tape, trace->last->clock, trace->t, *trace->until);
  if (!(failure > trace->t)) return false;
  *trace->until = fmin(*trace->until, untie(trace->tape, trace->last->clock, failure));
  return true;
}

static bool record(const Trace *trace, double x) {
  if (nested >= MOST_NESTED) return refuse(trace, "it solves problems too deeply nested");
  nested++;
  const char *reason =
      recording_call(trace->L, trace->function, trace->tape, x, trace->t, trace->last);
  nested--;
  return !reason || refuse(trace, reason);
}

bool trace_stretch(const Trace *trace, double from, double *end) {
  double size = fmax(fabs(trace->lo), fabs(trace->hi));
  double margin = fmin(4 * DBL_EPSILON * size, (trace->hi - trace->lo) / 2);
  double first = from + margin, last = trace->hi - margin;
  if (!still_holds(trace, first) && !record(trace, first)) return false;
  const Program *formula = program_of(trace->tape, trace->last->root);
  if (!formula) return refuse(trace, "it does too much work on x");
  double failure = first_failure(trace->tape, trace->last->guard, first, last);
  if (!(failure > first) || !find_switch(trace))
    return refuse(trace, "its branches could not be mapped out");
  *end = failure + margin < last ? failure : trace->hi;
  // Within a few ulps there is no room to look, and nothing to integrate.
  double to = fmin(failure, last);
  return to - first < 16 * margin || agrees(trace, formula, first, to) ||
         refuse(trace, "its recording disagrees with direct calls");
}
