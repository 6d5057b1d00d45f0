// Gauss-Legendre rules on [-1, 1], with the standard families tabulated at their nodes.
#pragma once

#include "core/base/real.h"

enum {
  MAX_DEGREE = 32,
  MAX_POINTS = 72, // enough for the highest degree times the most that a coefficient needs
};

typedef struct {
  int count;
  real *node, *weight; // count, increasing
  real *lobatto;       // the count + 1 roots of the integral of P_count
  // count by count, a row after a row:
  real *legendre;   // [k][i] = P_k(node i)
  real *integral;   // [k][i] = the integral of P_k from -1 to node i
  real *analysis;   // [k][i]: maps values at the nodes to Legendre coefficients
  real *cumulative; // [i][j]: maps weight_j g(node j) to the integral of g from -1 to node i
  real storage[];
} Rule;

typedef struct {
  Rule *made[MAX_POINTS + 1];
} Rules; // zero is an empty cache

// The rule of 1 to MAX_POINTS points, or NULL without memory. The cache owns it. Thread-safe.
const Rule *gauss_rule(Rules *rules, int count);

void gauss_free(Rules *rules);

// The first `terms` Legendre coefficients of the polynomial with these values at the nodes.
void gauss_analyse(const Rule *rule, const real *values, int terms, real *coefficients);

// Sums a Legendre series, or its integral from -1, at `count` points. `sums` may be `xi`.
void legendre_sum(const real *coefficients, int terms, bool integrate, size_t count, const real *xi,
                  real *sums);

#define RECIPROCALS_FROM(k)                                                                        \
  (real)1 / (k), (real)1 / ((k) + 1), (real)1 / ((k) + 2), (real)1 / ((k) + 3),                    \
      (real)1 / ((k) + 4), (real)1 / ((k) + 5), (real)1 / ((k) + 6), (real)1 / ((k) + 7)

// The same for a series and a point in each lane. This form of the recurrence is exact at both
// ends.
static inline void legendre_sum_lanes(const Lanes *coefficients, int terms, bool integrate,
                                      const Lanes *xi, Lanes *result) {
  static const real RECIPROCAL[MAX_POINTS] = {
      RECIPROCALS_FROM(1),  RECIPROCALS_FROM(9),  RECIPROCALS_FROM(17),
      RECIPROCALS_FROM(25), RECIPROCALS_FROM(33), RECIPROCALS_FROM(41),
      RECIPROCALS_FROM(49), RECIPROCALS_FROM(57), RECIPROCALS_FROM(65)};
  Lanes t = *xi, previous = SPLAT(1), legendre = t, sum = {0};
  for (int k = 1; k < terms; k++) {
    Lanes integral = (t * legendre - previous) * RECIPROCAL[k];
    sum += coefficients[k] * (integrate ? integral : legendre);
    previous = legendre;
    legendre = t * legendre + (real)k * integral;
  }
  *result = sum + coefficients[0] * (integrate ? t + 1 : SPLAT(1));
}
