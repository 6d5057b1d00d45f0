// A piecewise polynomial, in double precision. On each piece, with xi from -1 to 1,
//
//     p = left (1 - xi) / 2 + right (1 + xi) / 2 + sum over k >= 1 of d_k (integral of P_k from
//     -1).
//
// This is the Lobatto basis in which solutions are stored: p is exact at the ends of the piece, and
// the d_k are the Legendre coefficients of its slope.
#pragma once

#include "core/base/job.h"

typedef enum { OUTSIDE_ERROR, OUTSIDE_HOLD, OUTSIDE_EXTEND, OUTSIDE_REPEAT } Outside;

typedef struct {
  double left, right;
  double error; // about how far the piece may be from the function that it stands for
  size_t first; // the place of its d_1 in the curve's `slopes`
  int degree;   // 1 to MAX_POINTS
} CurvePiece;

typedef struct {
  double lo, hi;
} Bounds;

typedef struct {
  Arena arena; // holds the arrays
  int owners;
  size_t count, slope_count;
  double *breaks; // count + 1, increasing
  CurvePiece *pieces;
  double *slopes;
  double outer[2]; // the values just outside the two ends, which differ if the curve jumps there
  Outside outside;
  Bounds bounds;    // of all its values within its domain
  double round_off; // the most that a function such as exp or sin passed on from its argument
} Curve;

// An empty curve with one owner, or NULL without memory.
Curve *curve_new(void);

// The last owner's release frees it. On the main thread only.
void curve_retain(Curve *curve);
void curve_release(Curve *curve);

// Appends a piece on [lo, hi]. `slope` holds d_0 .. d_{degree - 1}, of which d_0 is not read.
Status curve_append(Job *job, Curve *curve, double lo, double hi, CurvePiece piece,
                    const double *slope);

// The same from a Legendre series, less the last terms that are below `negligible`. An end value in
// `piece` that is not NaN replaces the series' own.
Status curve_append_series(Job *job, Curve *curve, double lo, double hi, CurvePiece piece,
                           const double *series, int terms, double negligible);

// Call once after the last piece. It sets `bounds`, and `outer` as for a curve with no jump there.
void curve_finish(Curve *curve);

// The piece that holds x, or at a break the one on the side asked for. Beyond an end, the nearest.
size_t curve_piece_at(const Curve *curve, double x, bool from_left);

// The value on piece k, at the fraction s of the way across it.
double curve_piece_value(const Curve *curve, size_t k, double s);

// Copies d_0 .. d_{degree - 1}, and returns how many they are.
int curve_piece_slope(const Curve *curve, size_t k, double *slope);

Bounds curve_piece_bounds(const Curve *curve, size_t k);

// The derivative of some order at any x. NaN where `outside` makes that an error.
double curve_at(const Curve *curve, double x, int order, bool from_left);

// Bounds on that derivative for x in an interval. They are tight where the curve is monotone.
Bounds curve_bounds(const Curve *curve, Bounds x, int order);

// The interval around x in which the curve is one polynomial. Its upper end belongs to the next.
Bounds curve_smooth_around(const Curve *curve, double x);

// The value of a Legendre series, and in place its derivative, which has one term less.
double series_value(const double *series, int terms, double xi);
void series_differentiate(double *series, int terms);

static inline bool curve_jumps_at_end(const Curve *curve, int end) {
  return curve->outer[end] != (end ? curve->pieces[curve->count - 1].right : curve->pieces[0].left);
}
