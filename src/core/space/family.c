#include "core/space/family.h"

#include "core/base/lapack.h"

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

static real legendre_and_slope(Family family, int n, real t, real *slope) {
  const Element *element = family.element;
  real previous = 0, current = 1, previous_slope = 0;
  *slope = 0;
  for (int k = 0; k < n; k++) {
    real shifted = t - LANE(element->a[k], family.lane), b = LANE(element->b[k], family.lane);
    real inverse = 1 / LANE(element->b[k + 1], family.lane);
    real next = (shifted * current - b * previous) * inverse;
    real next_slope = (current + shifted * *slope - b * previous_slope) * inverse;
    previous = current, current = next;
    previous_slope = *slope, *slope = next_slope;
  }
  return current;
}

real family_legendre(Family family, int n, real t) {
  real slope;
  return legendre_and_slope(family, n, t, &slope);
}

// Q_n d(mu) / dx at the run's points; at a contact, the jump of Phi_n. Returns the rise of Phi_n.
static real densities(Family family, int n, const Run *run, real *values) {
  Lanes t[MAX_POINTS], dx[MAX_POINTS], dmu[MAX_POINTS];
  int points = element_measure(family.element, run, t, dx, dmu), lane = family.lane;
  real rise = 0;
  for (int i = 0; i < points; i++) {
    rise += values[i] = family_legendre(family, n, LANE(t[i], lane)) * LANE(dmu[i], lane);
    if (run->rule) values[i] /= LANE(dx[i], lane);
  }
  return rise;
}

void family_expansion(Family family, int n, const Run *run, real left, Expansion *expansion) {
  real slopes[MAX_POINTS];
  densities(family, n, run, slopes);
  expansion->panel = run_panel(family.element->space, run, family.element->index + family.lane);
  expansion->left = left;
  expansion->slope_terms = run->varies ? run->rule->count : n + 1;
  expansion->flux_terms = 0;
  gauss_analyse(run->rule, slopes, expansion->slope_terms, expansion->slope);
}

// Phi_n is tiny in a stiff layer, so it is summed from both ends towards the heaviest panel.
void family_edges(Family family, int n, real *edges) {
  const Element *element = family.element;
  size_t count = element->last - element->first + 1, r;
  real values[MAX_POINTS];
  edges[0] = 0;
  edges[count] = n == 0 ? LANE(element->mu, family.lane) : 0;
  for (r = 0; r + 1 < count && element->first[r].hi < element->origin; r++)
    edges[r + 1] = edges[r] + densities(family, n, element->first + r, values);
  for (size_t back = count - 1; back > r; back--)
    edges[back] = edges[back + 1] - densities(family, n, element->first + back, values);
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
    for (int i = 0; i < 3 && real_abs(step) > 4 * REAL_EPSILON; i++) {
      step = legendre_and_slope(family, degree, t, &slope) / slope;
      if (real_abs(step) < 1e-12) t -= step;
    }
    if (!real_is_finite(t)) return STATUS_OVERFLOW; // dsterf lets NaN through up to order 2
    x[k] = real_min(real_max(x_of(frame, t), lo), hi);
  }
  return STATUS_OK;
}

// The root of a monotone piece in [lo, hi]: Newton's method, kept inside by bisection.
static real find_root(const Expansion *expansion, real lo, real hi, bool rising) {
  real x = lo + (hi - lo) / 2, close = REAL_EPSILON * expansion->panel.half;
  for (int i = 0; i < 200; i++) {
    real value, slope;
    expansion_evaluate(expansion, QUANTITY_VALUE, 1, &x, &value);
    expansion_evaluate(expansion, QUANTITY_DERIVATIVE, 1, &x, &slope);
    if (value == 0) break;
    *((value < 0) == rising ? &lo : &hi) = x;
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
      if (run->hi > gauss[k + 1] || (run->hi >= gauss[k] && (rising ? end >= 0 : end <= 0))) break;
    }
    if (!run->rule) continue;
    if (run != expanded)
      family_expansion(family, degree, run, edges[run - element->first], &expansion);
    expanded = run;
    real lo = real_max(gauss[k], run->lo), hi = real_min(gauss[k + 1], run->hi);
    x[(*count)++] = find_root(&expansion, real_min(lo, hi), hi, rising);
  }
  return STATUS_OK;
}
