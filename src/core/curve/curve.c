#include "core/curve/curve.h"

#include <stdlib.h>

// Relative to the ends' magnitudes: how far a position may be moved outside by its own round-off.
static const double END_SLACK = 0x1p-48;

// Bounds over more pieces than this are those of the whole curve, which keeps a search linear.
enum { MOST_BOUNDED_PIECES = 256 };

static const Bounds UNBOUNDED = {-INFINITY, INFINITY};

Curve *curve_new(void) {
  Curve *curve = calloc(1, sizeof *curve);
  if (curve) curve->owners = 1;
  return curve;
}

void curve_retain(Curve *curve) { curve->owners++; }

void curve_release(Curve *curve) {
  if (!curve || --curve->owners > 0) return;
  arena_free(&curve->arena);
  free(curve);
}

Status curve_append(Job *job, Curve *curve, double lo, double hi, CurvePiece piece,
                    const double *slope) {
  Arena *arena = &curve->arena;
  if (curve->count == 0) TRY(GROW(job, arena, curve->breaks, 0));
  TRY(GROW(job, arena, curve->breaks, curve->count + 1));
  TRY(GROW(job, arena, curve->pieces, curve->count));
  piece.first = curve->slope_count;
  for (int k = 1; k < piece.degree; k++) {
    TRY(GROW(job, arena, curve->slopes, curve->slope_count));
    curve->slopes[curve->slope_count++] = slope[k];
  }
  curve->breaks[curve->count] = lo;
  curve->breaks[curve->count + 1] = hi;
  curve->pieces[curve->count++] = piece;
  return STATUS_OK;
}

double series_value(const double *series, int terms, double xi) {
  double previous = 0, legendre = 1, sum = 0;
  for (int k = 0; k < terms; k++) {
    sum += series[k] * legendre;
    double next = xi * legendre + k * (xi * legendre - previous) / (k + 1);
    previous = legendre;
    legendre = next;
  }
  return sum;
}

// By P'_{k+1} - P'_{k-1} = (2k + 1) P_k.
void series_differentiate(double *series, int terms) {
  double sums[2] = {0, 0}, higher = terms > 0 ? series[terms - 1] : 0;
  for (int k = terms - 2; k >= 0; k--) {
    sums[k % 2] += higher;
    higher = series[k];
    series[k] = (2 * k + 1) * sums[k % 2];
  }
}

Status curve_append_series(Job *job, Curve *curve, double lo, double hi, CurvePiece piece,
                           const double *series, int terms, double negligible) {
  while (terms > 1 && fabs(series[terms - 1]) <= negligible) terms--;
  if (isnan(piece.left)) piece.left = series_value(series, terms, -1);
  if (isnan(piece.right)) piece.right = series_value(series, terms, 1);
  double slope[MAX_POINTS];
  for (int k = 0; k < terms; k++) slope[k] = series[k];
  series_differentiate(slope, terms);
  piece.degree = int_max(terms - 1, 1);
  return curve_append(job, curve, lo, hi, piece, slope);
}

static Bounds joined(Bounds a, Bounds b) { return (Bounds){fmin(a.lo, b.lo), fmax(a.hi, b.hi)}; }

static Bounds between(double a, double b) { return (Bounds){fmin(a, b), fmax(a, b)}; }

void curve_finish(Curve *curve) {
  curve->outer[0] = curve->pieces[0].left;
  curve->outer[1] = curve->pieces[curve->count - 1].right;
  curve->bounds = curve_piece_bounds(curve, 0);
  for (size_t k = 1; k < curve->count; k++)
    curve->bounds = joined(curve->bounds, curve_piece_bounds(curve, k));
}

// Bisection, but readings are often evenly spaced, so it first tries the piece that this would
// give.
size_t curve_piece_at(const Curve *curve, double x, bool from_left) {
  size_t lo = 0, hi = curve->count - 1;
  const double *breaks = curve->breaks;
  double even = (x - breaks[0]) / (breaks[curve->count] - breaks[0]) * (double)curve->count;
  size_t guess = even > 0 && even < (double)curve->count ? (size_t)even : 0;
  if (breaks[guess] < x && x < breaks[guess + 1]) return guess;
  while (lo < hi) {
    size_t middle = (lo + hi + 1) / 2;
    if (from_left ? breaks[middle] < x : breaks[middle] <= x)
      lo = middle;
    else
      hi = middle - 1;
  }
  return lo;
}

double curve_piece_value(const Curve *curve, size_t k, double s) {
  const CurvePiece *piece = &curve->pieces[k];
  double xi = 2 * s - 1, previous = 1, legendre = xi, sum = 0;
  for (int n = 1; n < piece->degree; n++) {
    double integral = (xi * legendre - previous) / (n + 1);
    sum += curve->slopes[piece->first + n - 1] * integral;
    previous = legendre;
    legendre = xi * legendre + n * integral;
  }
  double rise = piece->right - piece->left;
  return s < 0.5 ? piece->left + (s * rise + sum) : piece->right + ((s - 1) * rise + sum);
}

int curve_piece_slope(const Curve *curve, size_t k, double *slope) {
  const CurvePiece *piece = &curve->pieces[k];
  slope[0] = (piece->right - piece->left) / 2;
  for (int n = 1; n < piece->degree; n++) slope[n] = curve->slopes[piece->first + n - 1];
  return piece->degree;
}

// The integral of P_n is (P_{n+1} - P_{n-1}) / (2n + 1).
Bounds curve_piece_bounds(const Curve *curve, size_t k) {
  const CurvePiece *piece = &curve->pieces[k];
  double swing = 0;
  for (int n = 1; n < piece->degree; n++)
    swing += 2 * fabs(curve->slopes[piece->first + n - 1]) / (2 * n + 1);
  Bounds ends = between(piece->left, piece->right);
  return (Bounds){ends.lo - swing, ends.hi + swing};
}

static double width_of(const Curve *curve, size_t k) {
  return curve->breaks[k + 1] - curve->breaks[k];
}

// The Legendre series of a derivative in x, of order 1 or more. Returns its number of terms.
static int derivative_series(const Curve *curve, size_t k, int order, double *series) {
  int terms = curve_piece_slope(curve, k, series);
  for (int n = 1; n <= order; n++) {
    if (n > 1 && terms > 0) series_differentiate(series, terms--);
    for (int i = 0; i < terms; i++) series[i] *= 2 / width_of(curve, k);
  }
  return terms;
}

static double derivative_on(const Curve *curve, size_t k, int order, double x) {
  double s = fmin(fmax((x - curve->breaks[k]) / width_of(curve, k), 0), 1);
  if (order == 0) return curve_piece_value(curve, k, s);
  double series[MAX_POINTS];
  int terms = derivative_series(curve, k, order, series);
  return series_value(series, terms, 2 * s - 1);
}

static Bounds domain_of(const Curve *curve) {
  return (Bounds){curve->breaks[0], curve->breaks[curve->count]};
}

// The domain, and the round-off beyond it.
static Bounds reach_of(const Curve *curve) {
  Bounds domain = domain_of(curve);
  double slack = END_SLACK * fmax(fabs(domain.lo), fabs(domain.hi));
  return (Bounds){domain.lo - slack, domain.hi + slack};
}

// How far the period that holds x lies from the domain.
static double shift_of(const Curve *curve, double x, bool from_left) {
  if (curve->outside != OUTSIDE_REPEAT) return 0;
  Bounds domain = domain_of(curve);
  double period = domain.hi - domain.lo, periods = (x - domain.lo) / period;
  return period * (from_left ? ceil(periods) - 1 : floor(periods));
}

// At or beyond one end.
static double outer_derivative(const Curve *curve, int end, int order, double x) {
  Bounds reach = reach_of(curve);
  double edge = curve->breaks[end * curve->count];
  size_t k = end * (curve->count - 1);
  if (curve->outside == OUTSIDE_ERROR && (x < reach.lo || x > reach.hi)) return NAN;
  if (curve->outside == OUTSIDE_ERROR || x == edge)
    return order == 0 ? curve->outer[end] : derivative_on(curve, k, order, edge);
  double slope = curve->outside == OUTSIDE_EXTEND ? derivative_on(curve, k, 1, edge) : 0;
  if (order == 0) return slope == 0 ? curve->outer[end] : curve->outer[end] + slope * (x - edge);
  return order == 1 ? slope : 0;
}

double curve_at(const Curve *curve, double x, int order, bool from_left) {
  x -= shift_of(curve, x, from_left);
  if (isnan(x)) return NAN;
  Bounds domain = domain_of(curve);
  if (curve->outside != OUTSIDE_REPEAT) {
    if (from_left ? x <= domain.lo : x < domain.lo) return outer_derivative(curve, 0, order, x);
    if (from_left ? x > domain.hi : x >= domain.hi) return outer_derivative(curve, 1, order, x);
  }
  return derivative_on(curve, curve_piece_at(curve, x, from_left), order, x);
}

// By Taylor's theorem about the middle, with a bound on the second derivative over the piece.
static Bounds bounds_on(const Curve *curve, size_t k, Bounds x, int order) {
  x = (Bounds){fmax(x.lo, curve->breaks[k]), fmin(x.hi, curve->breaks[k + 1])};
  double series[MAX_POINTS], curvature = 0;
  int terms = derivative_series(curve, k, order + 2, series);
  for (int n = 0; n < terms; n++) curvature += fabs(series[n]);
  double radius = (x.hi - x.lo) / 2, middle = x.lo + radius;
  double slope = fabs(derivative_on(curve, k, order + 1, middle));
  if (slope >= curvature * radius)
    return between(derivative_on(curve, k, order, x.lo), derivative_on(curve, k, order, x.hi));
  double value = derivative_on(curve, k, order, middle);
  double swing = radius * (slope + curvature * radius / 2);
  Bounds whole = order == 0 ? curve_piece_bounds(curve, k) : UNBOUNDED;
  return (Bounds){fmax(value - swing, whole.lo), fmin(value + swing, whole.hi)};
}

Bounds curve_bounds(const Curve *curve, Bounds x, int order) {
  double at_lo = curve_at(curve, x.lo, order, false), at_hi = curve_at(curve, x.hi, order, false);
  if (isnan(at_lo) || isnan(at_hi)) return UNBOUNDED;
  Bounds result = between(at_lo, at_hi), domain = domain_of(curve);
  double shift = shift_of(curve, x.lo, false);
  x = (Bounds){x.lo - shift, x.hi - shift};
  if (curve->outside == OUTSIDE_REPEAT && x.hi >= domain.hi) {
    double wrapped = x.hi - (domain.hi - domain.lo);
    double last = fmin(wrapped, nextafter(domain.hi, domain.lo));
    result = joined(result, curve_bounds(curve, (Bounds){domain.lo, last}, order));
  }
  if (x.hi < domain.lo || x.lo >= domain.hi) return result;
  for (int end = 0; end < 2 && order == 0; end++)
    if (end ? x.hi >= domain.hi : x.lo < domain.lo)
      result = joined(result, between(curve->outer[end], curve->outer[end]));
  size_t first = curve_piece_at(curve, x.lo, false), last = curve_piece_at(curve, x.hi, false);
  if (last - first > MOST_BOUNDED_PIECES)
    return order == 0 ? joined(result, curve->bounds) : UNBOUNDED;
  for (size_t k = first; k <= last; k++) result = joined(result, bounds_on(curve, k, x, order));
  return result;
}

Bounds curve_smooth_around(const Curve *curve, double x) {
  double shift = shift_of(curve, x, false);
  Bounds domain = curve->outside == OUTSIDE_ERROR ? reach_of(curve) : domain_of(curve);
  if (curve->outside != OUTSIDE_REPEAT && x < domain.lo) return (Bounds){-INFINITY, domain.lo};
  if (curve->outside != OUTSIDE_REPEAT && x >= domain.hi) return (Bounds){domain.hi, INFINITY};
  size_t k = curve_piece_at(curve, x - shift, false);
  double lo = k == 0 ? domain.lo : curve->breaks[k];
  double hi = k + 1 == curve->count ? domain.hi : curve->breaks[k + 1];
  // The shift is rounded, and must not leave x outside.
  return (Bounds){fmin(lo + shift, x), fmax(hi + shift, nextafter(x, INFINITY))};
}
