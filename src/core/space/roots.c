// The superconvergence points of a cell of degree p, from Theorem 3.2 of the paper:
//
//   the generalized Gauss points are the p roots of L_p, where the flux superconverges;
//   the generalized Lobatto points are the roots of phi_{p+1}, where u does: (4.19) and (4.26).
//
// The roots of L_p are the eigenvalues of the Jacobi matrix of the recurrence (3.5), as in Golub
// and Welsch, Calculation of Gauss quadrature rules, Math. Comp. 23 (1969). They bracket the roots
// of phi_{p+1}, which Newton's method then finds.
#include "core/base/lapack.h"
#include "core/space/family.h"

// Each Newton step doubles the digits, so these are enough to go from double to quad precision.
enum { MOST_POLISHING_STEPS = 3 };

// An eigenvalue is right to a double's round-off, so a longer Newton step is not to be trusted.
static const double LONGEST_POLISHING_STEP = 1e-12;

// Enough for bisection alone to reach quad precision.
enum { MOST_ROOT_STEPS = 200 };

// x = panel_x(family_frame(family), t)
static Panel family_frame(Family family) {
  const Element *element = family.element;
  if (element->first == element->last)
    return run_panel(element->space, element->first, element->index + family.lane);
  real half = LANE(element->half, 0);
  return (Panel){element->origin, -half, half};
}

// As panel_x and panel_xi, but exact for small t, where a thin heavy panel lies.
static real x_of(Panel frame, real t) {
  return frame.base + ((frame.offset + frame.half) + frame.half * t);
}

// The eigenvalues of the Jacobi matrix, polished by Newton's method.
Status family_gauss_points(Family family, real *x) {
  const Element *element = family.element;
  int degree = element->terms - 1, info;
  double roots[MAX_DEGREE], off_diagonal[MAX_DEGREE];
  for (int k = 0; k < degree; k++) {
    roots[k] = (double)LANE(element->a[k], family.lane);
    off_diagonal[k] = (double)LANE(element->b[k + 1], family.lane);
  }
  dsterf_(&degree, roots, off_diagonal, &info);
  if (info != 0) return STATUS_OVERFLOW; // the QL iteration converges on any finite matrix
  Panel frame = family_frame(family);
  real lo = run_edge(element->space, element->first, element->index + family.lane);
  real hi = run_edge(element->space, element->last, element->index + family.lane + 1);
  for (int k = 0; k < degree; k++) {
    real t = roots[k], slope, step = 1;
    for (int i = 0; i < MOST_POLISHING_STEPS && real_abs(step) > 4 * REAL_EPSILON; i++) {
      step = family_legendre_and_slope(family, degree, t, &slope) / slope;
      if (real_abs(step) < LONGEST_POLISHING_STEP) t -= step;
    }
    if (!real_is_finite(t)) return STATUS_OVERFLOW; // dsterf lets NaN through up to order 2
    x[k] = real_min(real_max(x_of(frame, t), lo), hi);
  }
  return STATUS_OK;
}

// The root of a monotone piece in [lo, hi]: Newton's method, kept inside by bisection.
static real bracketed_newton(const Expansion *expansion, real lo, real hi, bool rising) {
  real x = lo + (hi - lo) / 2, close = REAL_EPSILON * expansion->panel.half;
  for (int i = 0; i < MOST_ROOT_STEPS; i++) {
    real value, slope;
    expansion_evaluate(expansion, QUANTITY_VALUE, 1, &x, &value);
    expansion_evaluate(expansion, QUANTITY_DERIVATIVE, 1, &x, &slope);
    if (value == 0) break;
    if ((value < 0) == rising)
      lo = x;
    else
      hi = x;
    real next = x - value / slope;
    if (real_abs(next - x) <= close) return real_min(real_max(next, lo), hi);
    if (!(next > lo && next < hi)) next = lo + (hi - lo) / 2;
    if (next <= lo || next >= hi) break;
    x = next;
  }
  return x;
}

// Phi_p is monotone between neighbouring Gauss points, and changes its sign there once.
Status family_lobatto_points(Family family, real *edges, real *x, int *count) {
  const Element *element = family.element;
  int degree = element->terms - 1;
  *count = 0;
  real gauss[MAX_DEGREE];
  TRY(family_gauss_points(family, gauss));
  family_edges(family, degree, edges);
  const Run *run = element->first, *expanded = NULL;
  Expansion expansion;
  for (int k = 0; k + 1 < degree; k++) {
    bool rising = (degree - k) % 2 == 1;
    for (; run < element->last; run++) {
      real end = edges[run - element->first + 1];
      bool crossed = rising ? end >= 0 : end <= 0;
      if (run->hi > gauss[k + 1]) break;
      if (run->hi >= gauss[k] && crossed) break;
    }
    if (!run->rule) continue;
    if (run != expanded)
      family_expansion(family, degree, run, edges[run - element->first], &expansion);
    expanded = run;
    real lo = real_max(gauss[k], run->lo), hi = real_min(gauss[k + 1], run->hi);
    x[(*count)++] = bracketed_newton(&expansion, real_min(lo, hi), hi, rising);
  }
  return STATUS_OK;
}
