// Gauss-Legendre rules on [-1, 1], with the standard families tabulated at their nodes.
#pragma once

#include "core/real.h"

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
  real *analysis;   // [k][i]: takes values at the nodes to Legendre coefficients
  real *cumulative; // [i][j]: takes weight_j g(node j) to the integral of g from -1 to node i
  real storage[];
} Rule;

typedef struct {
  Rule *made[MAX_POINTS + 1];
} Rules; // zero is an empty cache

// The rule of 1 to MAX_POINTS points, or NULL without memory. Any thread may ask.
const Rule *gauss_rule(Rules *rules, int count);

void gauss_free(Rules *rules);

// The first `terms` Legendre coefficients of the polynomial with these values at the nodes.
void gauss_analyse(const Rule *rule, const real *values, int terms, real *coefficients);

// Sums a Legendre series, or its integral from -1, at `count` points. `sums` may be `xi`.
void legendre_sum(const real *coefficients, int terms, bool integrate, size_t count, const real *xi,
                  real *sums);
