// The n-point Gauss-Legendre rule: the nodes are the roots of P_n, found by Newton's method, and
//
//   weight_i = 2 / ((1 - xi_i^2) P_n'(xi_i)^2).
//
// The standard Lobatto polynomial psi_{k+1}, equation (3.2) of the paper, is the integral of P_k
// from -1. It is tabulated together with P_k, by
//
//   psi_{k+1} = (xi P_k - P_{k-1}) / (k + 1),   P_{k+1} = xi P_k + k psi_{k+1}.
#include "core/base/gauss.h"

#include "core/base/twofold.h"

#include <stdlib.h>

// Only a safeguard: Newton's method converges quadratically from the guesses below.
enum { MOST_NEWTON_STEPS = 20 };

// P_k(xi) and its integral from -1, for k = 0..n.
static void tabulate(int n, Twofold xi, Twofold *legendre, Twofold *integral) {
  legendre[0] = twofold(1);
  legendre[1] = xi;
  integral[0] = twofold_add(xi, twofold(1));
  for (int k = 1; k <= n; k++) {
    Twofold raised = twofold_multiply(xi, legendre[k]);
    integral[k] = twofold_divide(twofold_subtract(raised, legendre[k - 1]), twofold(k + 1));
    legendre[k + 1] = twofold_add(raised, twofold_times(k, integral[k]));
  }
}

// Newton's method for a root of P_n, or of its integral. The steps themselves need few digits.
static Twofold newton_root(int n, bool of_integral, real guess) {
  Twofold legendre[MAX_POINTS + 2], integral[MAX_POINTS + 2], xi = twofold(guess);
  real step = 1;
  for (int i = 0; i < MOST_NEWTON_STEPS && real_abs(step) > REAL_EPSILON; i++) {
    tabulate(n, xi, legendre, integral);
    real slope = n * (n + 1) * integral[n].high / (xi.high * xi.high - 1);
    step = of_integral ? integral[n].high / legendre[n].high : legendre[n].high / slope;
    xi = twofold_subtract(xi, twofold(step));
  }
  return xi;
}

// The weight is 2 / ((1 - xi^2) P_n'^2), and (xi^2 - 1) P_n' is n (n + 1) times P_n's integral.
static void fill_node(Rule *rule, int i, Twofold xi) {
  int n = rule->count;
  Twofold legendre[MAX_POINTS + 2], integral[MAX_POINTS + 2];
  tabulate(n, xi, legendre, integral);
  Twofold scaled_slope = twofold_times(n * (n + 1), integral[n]);
  Twofold gap = twofold_subtract(twofold(1), twofold_multiply(xi, xi));
  Twofold half_weight = twofold_divide(gap, twofold_multiply(scaled_slope, scaled_slope));
  rule->node[i] = xi.high;
  rule->weight[i] = 2 * half_weight.high;
  for (int k = 0; k < n; k++) {
    Twofold factor = twofold_times(2 * k + 1, half_weight);
    rule->legendre[k * n + i] = legendre[k].high;
    rule->integral[k * n + i] = integral[k].high;
    rule->analysis[k * n + i] = twofold_multiply(factor, legendre[k]).high;
  }
}

static void fill_roots(Rule *rule) {
  int n = rule->count;
  for (int i = 0; 2 * i < n; i++) {
    double guess = cos(M_PI * (i + 0.75) / (n + 0.5)); // the root's asymptotic position
    Twofold xi = 2 * i + 1 == n ? twofold(0) : newton_root(n, false, guess);
    fill_node(rule, i, twofold_negate(xi));
    fill_node(rule, n - 1 - i, xi);
  }
  rule->lobatto[0] = -1;
  rule->lobatto[n] = 1;
  for (int i = 1; 2 * i <= n; i++) {
    real xi = 2 * i == n ? 0 : newton_root(n, true, (rule->node[i - 1] + rule->node[i]) / 2).high;
    rule->lobatto[n - i] = -xi;
    rule->lobatto[i] = xi;
  }
}

static void fill_cumulative(Rule *rule) {
  int n = rule->count;
  for (int j = 0; j < n; j++) {
    Twofold factors[MAX_POINTS];
    for (int k = 0; k < n; k++)
      factors[k] = twofold_times(2 * k + 1, twofold(rule->legendre[k * n + j]));
    for (int i = 0; i < n; i++) {
      Twofold sum = twofold(0);
      for (int k = 0; k < n; k++)
        sum = twofold_add(sum, twofold_times(rule->integral[k * n + i], factors[k]));
      rule->cumulative[i * n + j] = sum.high / 2;
    }
  }
}

static Rule *make_rule(int n) {
  Rule *rule = malloc(sizeof(Rule) + (3 * n + 1 + 4 * n * n) * sizeof(real));
  if (!rule) return NULL;
  rule->count = n;
  rule->node = rule->storage;
  rule->weight = rule->node + n;
  rule->lobatto = rule->weight + n;
  rule->legendre = rule->lobatto + n + 1;
  rule->integral = rule->legendre + n * n;
  rule->analysis = rule->integral + n * n;
  rule->cumulative = rule->analysis + n * n;
  fill_roots(rule);
  fill_cumulative(rule);
  return rule;
}

const Rule *gauss_rule(Rules *rules, int count) {
  Rule *known = __atomic_load_n(&rules->made[count], __ATOMIC_ACQUIRE);
  if (known) return known;
  Rule *rule = make_rule(count);
  if (!rule || __atomic_compare_exchange_n(&rules->made[count], &known, rule, false,
                                           __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
    return rule;
  free(rule); // another thread was first
  return known;
}

void gauss_free(Rules *rules) {
  for (int count = 0; count <= MAX_POINTS; count++) free(rules->made[count]);
  *rules = (Rules){0};
}

// Differences from one of the values keep a large constant part out of the higher coefficients.
void gauss_analyse(const Rule *rule, const real *values, int terms, real *coefficients) {
  int n = rule->count;
  real level = values[n / 2];
  for (int k = 0; k < terms; k++) coefficients[k] = 0;
  for (int i = 0; i < n; i++)
    for (int k = 0; k < terms; k++)
      coefficients[k] += rule->analysis[k * n + i] * (values[i] - level);
  coefficients[0] += level;
}

KERNEL void legendre_sum(const real *coefficients, int terms, bool integrate, size_t count,
                         const real *xi, real *sums) {
  Lanes series[MAX_POINTS], t;
  series[0] = SPLAT(0);
  for (int k = 0; k < terms; k++) series[k] = SPLAT(coefficients[k]);
  for (size_t i = 0; i < count; i += LANES) {
    int lanes = count - i < LANES ? (int)(count - i) : LANES;
    lanes_load(&t, xi + i, lanes);
    legendre_sum_lanes(series, terms, integrate, &t, &t);
    lanes_store(&t, sums + i, lanes);
  }
}
