#include "core/base/gauss.h"
#include "support.h"

static Rules rules;

TEST(each_rule_is_exact_to_its_degree) {
  for (int n = 1; n <= MAX_POINTS; n++) {
    const Rule *rule = gauss_rule(&rules, n);
    for (int power = 0; power < 2 * n; power++) {
      double sum = 0;
      for (int i = 0; i < n; i++) sum += rule->weight[i] * pow(rule->node[i], power);
      assert_close(sum, power % 2 ? 0 : 2.0 / (power + 1), 1e-15);
    }
  }
}

TEST(the_cumulative_matrix_integrates_a_smooth_function) {
  for (int n = 16; n <= MAX_POINTS; n++) {
    const Rule *rule = gauss_rule(&rules, n);
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int j = 0; j < n; j++)
        sum += rule->cumulative[i * n + j] * rule->weight[j] * cos(rule->node[j]);
      assert_close(sum, sin(rule->node[i]) + sin(1), 2e-15);
    }
  }
}

TEST(a_series_gives_back_the_function_and_its_integral) {
  const Rule *rule = gauss_rule(&rules, 20);
  double values[20], series[20], xi[] = {-1, -0.3, 0, 0.8, 1}, sums[5], integrals[5];
  for (int i = 0; i < 20; i++) values[i] = exp(rule->node[i]);
  gauss_analyse(rule, values, 20, series);
  legendre_sum(series, 20, false, 5, xi, sums);
  legendre_sum(series, 20, true, 5, xi, integrals);
  for (int i = 0; i < 5; i++) {
    assert_close(sums[i], exp(xi[i]), 1e-14);
    assert_close(integrals[i], exp(xi[i]) - exp(-1), 1e-15);
  }
  assert_true(integrals[0] == 0);
}

// With the weights 2 / (n (n + 1) P_n^2) they make Lobatto's rule, which is exact to degree 2n - 1.
TEST(the_lobatto_points_make_an_exact_rule) {
  for (int n = 1; n <= MAX_DEGREE; n++) {
    const Rule *rule = gauss_rule(&rules, n);
    double last[MAX_DEGREE + 1] = {0}, legendre[MAX_DEGREE + 1], sum = 0;
    last[n] = 1;
    legendre_sum(last, n + 1, false, n + 1, rule->lobatto, legendre);
    for (int i = 0; i <= n; i++)
      sum += 2 * pow(rule->lobatto[i], 2 * n - 2) / (n * (n + 1) * legendre[i] * legendre[i]);
    assert_close(sum, 2.0 / (2 * n - 1), 1e-15);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_rule_is_exact_to_its_degree),
      cmocka_unit_test(the_cumulative_matrix_integrates_a_smooth_function),
      cmocka_unit_test(a_series_gives_back_the_function_and_its_integral),
      cmocka_unit_test(the_lobatto_points_make_an_exact_rule),
  };
  int failed = cmocka_run_group_tests(tests, NULL, NULL);
  gauss_free(&rules);
  return failed;
}
