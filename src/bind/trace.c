#include "bind/trace.h"

#include "bind/watch.h"
#include "expr/enclose.h"

#include <float.h>

// A solve keeps some hundred kilobytes on the C stack while it calls the user's functions.
enum { MOST_NESTED = 6 };
static int nested;

// A function that may hide a branch is compared with its formula at this many points of the domain.
enum { DENSE_CHECKS = 4096 };

// The end of an ordinary stretch takes at most one bisection of 64 levels for each comparison.
// Beyond that a function gets about a tenth of a second: bounds say little about an iteration.
static const double SEARCH_PER_OPERATION = 4e3, SPARE_SEARCH = 4e6;

// More stretches in a row than this, each a few ulps wide, are branches on round-off.
enum { MOST_SLIVERS = 64 };

// In all: enough to search 10000 entries from each of them, and to locate 1e5 switches.
static const double MOST_RECORDED = 1e8, MOST_SEARCHED = 6e8;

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

// The largest magnitude of the direct calls, and their largest difference from the formula.
typedef struct {
  double size, difference;
} Agreement;

// `when` is the fraction of the time for which the formula holds. Where the formula is not finite,
// the function is asked at run time anyway.
static void compare_at(const Trace *trace, const Program *formula, double x, double when,
                       Agreement *found) {
  double t = isnan(trace->t) ? NAN : trace->t + (*trace->until - trace->t) * when;
  double direct, traced = enclose_point(formula, x, t);
  bool is_number = trace_call_directly(trace->L, trace->function, x, t) == LUA_OK &&
                   recording_to_number(trace->L, -1, &direct);
  lua_pop(trace->L, 1);
  if (!isfinite(traced)) return;
  if (!is_number || !isfinite(direct)) {
    found->difference = INFINITY;
    return;
  }
  found->size = fmax(found->size, fabs(direct));
  found->difference = fmax(found->difference, fabs(direct - traced));
}

// A Fibonacci lattice, which is as dense in x alone and in t alone as it has points.
static void compare_densely(const Trace *trace, const Program *formula, double from, double to,
                            Agreement *found) {
  const double golden = 0.6180339887498949;
  double part = (to - from) / trace->length;
  if (!isnan(trace->t)) part *= (*trace->until - trace->t) / trace->horizon;
  int count = (int)(DENSE_CHECKS * fmin(part, 1));
  for (int i = 0; i < count && isfinite(found->difference) && !watch_interrupted; i++)
    compare_at(trace, formula, from + (to - from) * (i + golden) / count, fmod((i + 1) * golden, 1),
               found);
}

// Lua tells a recording nothing of `x == 0` or of being a table's key, so the function itself has
// the last word.
static bool agrees(const Trace *trace, const Program *formula, double from, double to) {
  double x[] = {from + 0.381966 * (to - from), from + 0.870551 * (to - from), (from + to) / 2, 0};
  Agreement found = {0, 0};
  for (int i = 0; i < (from < 0 && to > 0 ? 4 : 3); i++)
    compare_at(trace, formula, x[i], 0.2137 * (i + 1), &found);
  if (trace->last->may_hide_branch) compare_densely(trace, formula, from, to, &found);
  return found.difference <= 1e-12 * found.size;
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
static double narrow(const Trace *trace, Node guard, double lo, double hi, double known) {
  Effort *effort = trace->effort;
  double allowed = fmin(SPARE_SEARCH + SEARCH_PER_OPERATION * effort->recorded, MOST_SEARCHED);
  if (isnan(known) || effort->searched > allowed) return NAN;
  const Program *condition = latest(trace->tape, guard);
  if (!condition) return NAN;
  hi = fmin(hi, nextafter(known, -INFINITY));
  double failure = enclose_first_failure(condition, lo, hi, &effort->searched);
  return failure == INFINITY ? known : failure;
}

// In order, since a condition may mean nothing where an earlier one fails.
static double narrow_by_all(const Trace *trace, Node guard, double lo, double hi, double known) {
  if (guard == NODE_ONE) return known;
  return narrow(trace, guard, lo, hi,
                narrow_by_all(trace, earlier(trace->tape, guard), lo, hi, known));
}

// The last two conditions are usually the tightest, and then the others pass at a glance.
static double first_failure(const Trace *trace, Node guard, double lo, double hi) {
  double known = INFINITY;
  Node rest = guard;
  for (int k = 0; k < 2 && rest != NODE_ONE; k++, rest = earlier(trace->tape, rest))
    known = fmin(known, narrow(trace, rest, lo, hi, known));
  return narrow_by_all(trace, guard, lo, hi, known);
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
  double failure = first_failure(trace, trace->last->clock, trace->t, *trace->until);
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
  trace->effort->recorded += trace->last->steps;
  if (trace->effort->recorded > MOST_RECORDED) reason = "it does too much work on x";
  return !reason || refuse(trace, reason);
}

bool trace_stretch(const Trace *trace, double from, double *end) {
  double size = fmax(fabs(trace->lo), fabs(trace->hi));
  double margin = fmin(4 * DBL_EPSILON * size, (trace->hi - trace->lo) / 2);
  double first = from + margin, last = trace->hi - margin;
  if (!still_holds(trace, first) && !record(trace, first)) return false;
  const Program *formula = program_of(trace->tape, trace->last->root);
  if (!formula) return refuse(trace, "it does too much work on x");
  double failure = first_failure(trace, trace->last->guard, first, last);
  if (!(failure > first) || !find_switch(trace))
    return refuse(trace, "its branches could not be mapped out");
  *end = failure + margin < last ? failure : trace->hi;
  // Within a few ulps there is no room to look, and nothing to integrate.
  double to = fmin(failure, last);
  bool is_sliver = to - first < 16 * margin;
  bool is_instant = *trace->until - trace->t < 64 * DBL_EPSILON * trace->t;
  bool is_cut_short = is_instant || (is_sliver && *end < trace->hi);
  trace->effort->slivers = is_cut_short ? trace->effort->slivers + 1 : 0;
  if (trace->effort->slivers > MOST_SLIVERS) return refuse(trace, "it branches on round-off");
  if (is_sliver || agrees(trace, formula, first, to)) return true;
  return refuse(trace, "its recording disagrees with direct calls");
}
