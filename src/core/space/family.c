// The generalized Legendre and Lobatto functions at any point of a cell, in orthonormal form:
//
//   b_{n+1} Q_{n+1} = (t - a_n) Q_n - b_n Q_{n-1}                  (3.5) in the paper
//   Phi_n = integral of Q_n d(mu) from the cell's left end         (3.8), for phi_{n+1}
#include "core/space/family.h"

#include "core/space/weight.h"

real family_legendre_and_slope(Family family, int n, real t, real *slope) {
  const Element *element = family.element;
  real previous = 0, current = 1, previous_slope = 0;
  *slope = 0;
  for (int k = 0; k < n; k++) {
    real shifted = t - LANE(element->a[k], family.lane), b = LANE(element->b[k], family.lane);
    real inverse = 1 / LANE(element->b[k + 1], family.lane);
    real next = (shifted * current - b * previous) * inverse;
    real next_slope = (current + shifted * *slope - b * previous_slope) * inverse;
    previous = current;
    current = next;
    previous_slope = *slope;
    *slope = next_slope;
  }
  return current;
}

real family_legendre(Family family, int n, real t) {
  real slope;
  return family_legendre_and_slope(family, n, t, &slope);
}

// Q_n d(mu) / dx at the run's points; at a contact, the jump of Phi_n. Returns Phi_n's increment.
static real lobatto_slopes(Family family, int n, const Run *run, real *values) {
  Lanes t[MAX_POINTS], dx[MAX_POINTS], dmu[MAX_POINTS];
  int points = element_measure(family.element, run, t, dx, dmu), lane = family.lane;
  real increment = 0;
  for (int i = 0; i < points; i++) {
    values[i] = family_legendre(family, n, LANE(t[i], lane)) * LANE(dmu[i], lane);
    increment += values[i];
    if (run->rule) values[i] /= LANE(dx[i], lane);
  }
  return increment;
}

void family_expansion(Family family, int n, const Run *run, real left, Expansion *expansion) {
  real slopes[MAX_POINTS];
  lobatto_slopes(family, n, run, slopes);
  expansion->panel = run_panel(family.element->space, run, family.element->index + family.lane);
  expansion->left = left;
  expansion->slope_terms = run->varies ? run->rule->count : n + 1;
  expansion->flux_terms = 0;
  gauss_analyse(run->rule, slopes, expansion->slope_terms, expansion->slope);
}

// Phi_n is tiny where beta is large, so it is summed from both ends towards the heaviest panel.
void family_edges(Family family, int n, real *edges) {
  const Element *element = family.element;
  size_t count = element->last - element->first + 1, r;
  real values[MAX_POINTS];
  edges[0] = 0;
  edges[count] = n == 0 ? LANE(element->mu, family.lane) : 0;
  for (r = 0; r + 1 < count && element->first[r].hi < element->origin; r++)
    edges[r + 1] = edges[r] + lobatto_slopes(family, n, element->first + r, values);
  for (size_t back = count - 1; back > r; back--)
    edges[back] = edges[back + 1] - lobatto_slopes(family, n, element->first + back, values);
}
