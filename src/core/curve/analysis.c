#include "core/curve/analysis.h"

#include "core/base/sum.h"

#include <float.h>

enum {
  PIECES_PER_POLL = 1024,
  MOST_ITERATIONS = 200, // bisection alone would take 60
};

// Relative to the domain: a double root is located only to about the square root of the curve's
// error, so places closer than this that all touch the level are one.
static const double ONE_TOUCH = 1e-3;

static Status poll_at(Worker *host, const Curve *curve, size_t k) {
  host->done = (double)k / (double)curve->count;
  return k % PIECES_PER_POLL == 0 ? worker_poll(host) : STATUS_OK;
}

static double fraction_of(const Curve *curve, size_t k, double x) {
  double lo = curve->breaks[k], hi = curve->breaks[k + 1];
  return fmin(fmax((x - lo) / (hi - lo), 0), 1);
}

Status curve_integral(Job *job, const Curve *curve, int m, Bounds range, double *integral) {
  Worker host = job_host(job);
  Sum total = {0};
  for (size_t k = curve_piece_at(curve, range.lo, false);
       k < curve->count && curve->breaks[k] < range.hi; k++) {
    TRY(poll_at(&host, curve, k));
    const Rule *rule = gauss_rule(job->rules, (curve->pieces[k].degree + m) / 2 + 1);
    if (!rule) return STATUS_NO_MEMORY;
    double from = fraction_of(curve, k, range.lo), to = fraction_of(curve, k, range.hi);
    double half = (fmin(range.hi, curve->breaks[k + 1]) - fmax(range.lo, curve->breaks[k])) / 2;
    for (int i = 0; i < rule->count; i++) {
      double s = from + (to - from) * (1 + rule->node[i]) / 2;
      double term = half * rule->weight[i] * curve_piece_value(curve, k, s);
      for (int power = 0; power < m; power++) term *= curve_position(curve, k, s);
      sum_add(&total, term);
    }
  }
  *integral = sum_total(total);
  return STATUS_OK;
}

typedef double Function(const void *context, double at);

// The root of a function whose signs differ at the ends, by the Illinois form of regula falsi.
static double root_between(Function *f, const void *context, Bounds range) {
  double a = range.lo, b = range.hi, at_a = f(context, a), at_b = f(context, b);
  for (int i = 0; i < MOST_ITERATIONS && at_a != 0 && at_b != 0; i++) {
    double next = b - (b - a) * (at_b / (at_b - at_a));
    bool is_inside = next > fmin(a, b) && next < fmax(a, b);
    if (!is_inside || i % 4 == 3) next = a + (b - a) / 2;
    if (next == a || next == b) break;
    double at_next = f(context, next);
    if ((at_next < 0) == (at_b < 0)) {
      at_a /= 2;
    } else {
      a = b;
      at_a = at_b;
    }
    b = next;
    at_b = at_next;
    if (fabs(b - a) <= DBL_EPSILON * fabs(b)) break;
  }
  return at_a == 0 ? a : b;
}

typedef struct {
  double coefficients[MAX_POINTS];
  int terms;
} Series;

static double series_at(const void *context, double s) {
  const Series *series = context;
  return series_value(series->coefficients, series->terms, 2 * s - 1);
}

// The fractions in (0, 1) at which a Legendre series changes sign.
static int sign_changes(const Series *series, double *roots) {
  double swing = 0;
  for (int k = 1; k < series->terms; k++) swing += fabs(series->coefficients[k]);
  if (swing <= fabs(series->coefficients[0])) return 0;
  Series slope = *series;
  series_differentiate(slope.coefficients, slope.terms--);
  double turns[MAX_POINTS];
  int turn_count = sign_changes(&slope, turns), count = 0;
  turns[turn_count] = 1;
  double from = 0, before = series_at(series, 0);
  for (int i = 0; i <= turn_count; i++) {
    double now = series_at(series, turns[i]);
    if (now == 0) continue;
    if (before != 0 && (before < 0) != (now < 0))
      roots[count++] = root_between(series_at, series, (Bounds){from, turns[i]});
    from = turns[i];
    before = now;
  }
  return count;
}

int series_sign_changes(const double *coefficients, int terms, double *s) {
  Series series = {.terms = terms};
  for (int k = 0; k < terms; k++) series.coefficients[k] = coefficients[k];
  return sign_changes(&series, s);
}

int curve_turning_points(const Curve *curve, size_t k, double *s) {
  Series slope;
  slope.terms = curve_piece_slope(curve, k, slope.coefficients);
  return sign_changes(&slope, s);
}

typedef struct {
  const Curve *curve;
  size_t k;
  double level;
} Offset;

static double offset_at(const void *context, double s) {
  const Offset *offset = context;
  return curve_piece_value(offset->curve, offset->k, s) - offset->level;
}

double curve_crossing(const Curve *curve, size_t k, Bounds s, double level) {
  return root_between(offset_at, &(Offset){curve, k, level}, s);
}

typedef struct {
  Extremum best; // with its value times the sign
  bool is_turning_point;
} Contest;

// Near a smooth crest the values agree to round-off, and the turning point is the true place.
static void consider(Contest *contest, Extremum candidate, bool is_turning_point) {
  double margin = 4 * DBL_EPSILON * fabs(candidate.value);
  if (is_turning_point && !contest->is_turning_point) margin = -margin;
  if (candidate.value > contest->best.value + margin)
    *contest = (Contest){candidate, is_turning_point};
}

static void search_piece(const Curve *curve, size_t k, Bounds range, int sign, Contest *contest) {
  Bounds bounds = curve_piece_bounds(curve, k);
  double reach = sign > 0 ? bounds.hi : -bounds.lo;
  if (reach + 4 * DBL_EPSILON * fabs(reach) < contest->best.value) return;
  double lo = fmax(range.lo, curve->breaks[k]), hi = fmin(range.hi, curve->breaks[k + 1]);
  double from = fraction_of(curve, k, lo), to = fraction_of(curve, k, hi), turns[MAX_POINTS];
  consider(contest, (Extremum){sign * curve_piece_value(curve, k, from), lo}, false);
  int count = curve_turning_points(curve, k, turns);
  for (int i = 0; i < count; i++) {
    Extremum turn = {sign * curve_piece_value(curve, k, turns[i]),
                     curve_position(curve, k, turns[i])};
    if (turns[i] > from && turns[i] < to) consider(contest, turn, true);
  }
  consider(contest, (Extremum){sign * curve_piece_value(curve, k, to), hi}, false);
}

Status curve_extremum(Job *job, const Curve *curve, Bounds range, int sign, Extremum *found) {
  Worker host = job_host(job);
  Contest contest = {.best.value = -INFINITY};
  if (range.lo == curve->breaks[0])
    consider(&contest, (Extremum){sign * curve->outer[0], range.lo}, false);
  size_t first = curve_piece_at(curve, range.lo, false);
  size_t last = curve_piece_at(curve, range.hi, range.lo < range.hi);
  for (size_t k = first; k <= last; k++) {
    TRY(poll_at(&host, curve, k));
    search_piece(curve, k, range, sign, &contest);
  }
  if (range.hi == curve->breaks[curve->count])
    consider(&contest, (Extremum){sign * curve->outer[1], range.hi}, false);
  *found = (Extremum){sign * contest.best.value + 0, contest.best.x};
  return STATUS_OK;
}

// An end or a turning point of a piece. The curve is monotone from one to the next, or jumps.
typedef struct {
  size_t k;
  double s, x;
  double offset; // from the level
} Vertex;

// A walk along the vertices. Those in a row that are within the curve's error of the level form a
// contact, which is settled when the curve has left the level again.
typedef struct {
  Job *job;
  const Curve *curve;
  double level;
  Places *roots;
  Bounds *unsure;
  Vertex previous; // its offset is NaN at the start
  bool in_contact, is_exact;
  Vertex first, nearest; // of the contact
  double crossing;       // the first change of sign in it, or NaN
  double side;           // the sign of the offset before it; NaN at the start
} Walk;

static Status add_root(Walk *walk, double x) {
  Places *roots = walk->roots;
  if (roots->count > 0 && x <= roots->x[roots->count - 1]) return STATUS_OK;
  TRY(GROW(walk->job, &walk->job->scratch, roots->x, roots->count));
  roots->x[roots->count++] = x;
  return STATUS_OK;
}

// `side` is the sign of the offset after the contact; NaN at the end.
static Status settle_contact(Walk *walk, double side) {
  const Curve *curve = walk->curve;
  Vertex first = walk->first, last = walk->previous;
  walk->in_contact = false;
  if (walk->is_exact) {
    TRY(add_root(walk, first.x));
    return add_root(walk, last.x);
  }
  bool crosses = walk->side * side < 0;
  double root = crosses && !isnan(walk->crossing) ? walk->crossing : walk->nearest.x;
  if (last.x - first.x <= ONE_TOUCH * (curve->breaks[curve->count] - curve->breaks[0]))
    return add_root(walk, root);
  if (isnan(walk->unsure->lo)) *walk->unsure = (Bounds){first.x, last.x};
  // Only these are certain: an end of the domain that is at the level, and a change of side.
  if (isnan(walk->side) && first.offset == 0) TRY(add_root(walk, first.x));
  if (crosses) TRY(add_root(walk, root));
  return isnan(side) && last.offset == 0 ? add_root(walk, last.x) : STATUS_OK;
}

// Where the curve changes sign between two vertices in a row, or NaN.
static double crossing_between(const Walk *walk, Vertex from, Vertex to) {
  bool changes = (from.offset < 0 && to.offset > 0) || (from.offset > 0 && to.offset < 0);
  if (!changes) return NAN;
  if (from.k != to.k || from.s == to.s) return to.x; // by a jump
  double s = curve_crossing(walk->curve, to.k, (Bounds){from.s, to.s}, walk->level);
  return curve_position(walk->curve, to.k, s);
}

static Status visit(Walk *walk, size_t k, double s, double value) {
  Vertex vertex = {k, s, curve_position(walk->curve, k, s), value - walk->level};
  bool touches = fabs(vertex.offset) <= walk->curve->pieces[k].error;
  if (touches && !walk->in_contact) {
    walk->first = walk->nearest = vertex;
    walk->side = isnan(walk->previous.offset) ? NAN : copysign(1, walk->previous.offset);
    walk->crossing = NAN;
    walk->in_contact = walk->is_exact = true;
  }
  if (!walk->in_contact || isnan(walk->crossing))
    walk->crossing = crossing_between(walk, walk->previous, vertex);
  if (touches) {
    if (fabs(vertex.offset) < fabs(walk->nearest.offset)) walk->nearest = vertex;
    walk->is_exact &= vertex.offset == 0;
  } else if (walk->in_contact) {
    TRY(settle_contact(walk, copysign(1, vertex.offset)));
  } else if (!isnan(walk->crossing)) {
    TRY(add_root(walk, walk->crossing));
  }
  walk->previous = vertex;
  return STATUS_OK;
}

static Status walk_piece(Walk *walk, size_t k) {
  const Curve *curve = walk->curve;
  const CurvePiece *piece = &curve->pieces[k];
  Bounds bounds = curve_piece_bounds(curve, k);
  bool is_near = bounds.lo - piece->error <= walk->level && walk->level <= bounds.hi + piece->error;
  double turns[MAX_POINTS];
  int count = is_near ? curve_turning_points(curve, k, turns) : 0;
  TRY(visit(walk, k, 0, piece->left));
  for (int i = 0; i < count; i++)
    TRY(visit(walk, k, turns[i], curve_piece_value(curve, k, turns[i])));
  return visit(walk, k, 1, piece->right);
}

Status curve_roots(Job *job, const Curve *curve, double level, Places *roots, Bounds *unsure) {
  *roots = (Places){0};
  *unsure = (Bounds){NAN, NAN};
  Walk walk = {job, curve, level, roots, unsure, .previous.offset = NAN};
  Worker host = job_host(job);
  TRY(visit(&walk, 0, 0, curve->outer[0]));
  for (size_t k = 0; k < curve->count; k++) {
    TRY(poll_at(&host, curve, k));
    TRY(walk_piece(&walk, k));
  }
  TRY(visit(&walk, curve->count - 1, 1, curve->outer[1]));
  return walk.in_contact ? settle_contact(&walk, NAN) : STATUS_OK;
}
