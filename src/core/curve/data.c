// The cubic is the monotone Hermite interpolant that MATLAB and SciPy call PCHIP: its slope at a
// knot is Fritsch and Butland's weighted harmonic mean of the secants beside it, or zero at an
// extremum.
#include "core/curve/data.h"

typedef struct {
  double width, slope; // a width of 0 is a jump, or the end of the data
} Secant;

static Secant secant_of(size_t count, const double *x, const double *y, ptrdiff_t i) {
  if (i < 0 || (size_t)i + 1 >= count || x[i + 1] == x[i]) return (Secant){0, 0};
  return (Secant){x[i + 1] - x[i], (y[i + 1] - y[i]) / (x[i + 1] - x[i])};
}

static bool agree(double a, double b) { return (a > 0 && b > 0) || (a < 0 && b < 0); }

// The slope at the end of `own` that meets `outer`. `inner` lies at its other end.
static double knot_slope(Secant outer, Secant own, Secant inner) {
  if (outer.width > 0) {
    if (!agree(outer.slope, own.slope)) return 0;
    double of_outer = 2 * own.width + outer.width, of_own = own.width + 2 * outer.width;
    return (of_outer + of_own) / (of_outer / outer.slope + of_own / own.slope);
  }
  if (inner.width == 0) return own.slope;
  // At an end, that of the parabola through three points, limited so that the piece is monotone.
  double slope = own.slope + (own.slope - inner.slope) * own.width / (own.width + inner.width);
  if (!agree(slope, own.slope)) return 0;
  return fabs(slope) > 3 * fabs(own.slope) ? 3 * own.slope : slope;
}

static void hermite_slopes(size_t count, const double *x, const double *y, size_t i, double *d) {
  Secant before = secant_of(count, x, y, (ptrdiff_t)i - 1);
  Secant own = secant_of(count, x, y, (ptrdiff_t)i);
  Secant after = secant_of(count, x, y, (ptrdiff_t)i + 1);
  double left = knot_slope(before, own, after), right = knot_slope(after, own, before);
  d[1] = own.width * (right - left) / 4;
  d[2] = own.width * ((left - own.slope) + (right - own.slope)) / 4;
}

Status curve_interpolate(Job *job, size_t count, const double *x, const double *y, Between between,
                         Curve *curve) {
  for (size_t i = 0; i + 1 < count; i++) {
    if (x[i + 1] == x[i]) continue;
    CurvePiece piece = {.left = y[i], .right = between == BETWEEN_STEP ? y[i] : y[i + 1]};
    double slope[3] = {0};
    piece.degree = between == BETWEEN_CUBIC ? 3 : 1;
    if (between == BETWEEN_CUBIC) hermite_slopes(count, x, y, i, slope);
    if (!isfinite(piece.right - piece.left + slope[1] + slope[2])) return STATUS_OVERFLOW;
    TRY(curve_append(job, curve, x[i], x[i + 1], piece, slope));
  }
  curve_finish(curve);
  curve->outer[0] = y[0];
  curve->outer[1] = y[count - 1];
  return STATUS_OK;
}
