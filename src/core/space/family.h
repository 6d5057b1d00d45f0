// The generalized Legendre and Lobatto polynomials of one cell, at any point, and their roots.
#pragma once

#include "core/space/element.h"
#include "core/space/solution.h"

// One lane of an element that was opened with degree + 1 terms. Q_n is the orthonormal L_n, and
// Phi_n its integral against the measure.
typedef struct {
  const Element *element;
  int lane;
} Family;

// Q_n, where t is the variable of the recurrence.
real family_legendre(Family family, int n, real t);

// The same, with its derivative by t.
real family_legendre_and_slope(Family family, int n, real t, real *slope);

// Phi_n on one of the element's runs, which must not be a contact. `left` is its value at the run's
// left end, from family_edges.
void family_expansion(Family family, int n, const Run *run, real left, Expansion *expansion);

// Phi_n at the left end of each of the element's runs, and at the right end of the last: `edges`
// has one entry more than there are runs.
void family_edges(Family family, int n, real *edges);

// The generalized Gauss points: the p roots of L_p, as x, in order.
// STATUS_OVERFLOW if the recurrence is not finite.
Status family_gauss_points(Family family, real *x);

// The generalized Lobatto points: the roots of phi_{p+1} between the ends, as x, in order. *count
// is how many: p - 1, less any sign change that happens by a jump at a resistance. `edges` is
// workspace, as for family_edges.
Status family_lobatto_points(Family family, real *edges, real *x, int *count);
