#include "core/linear/superelement.h"
#include "support.h"

enum { COUNT = 400 };

static Status solve_links(End left, End right, const CondensedCell *cells, size_t count, real *x) {
  real edge[] = {0, 1}, scale[] = {1};
  Model model = {.layers = 1, .edge = edge, .scale = scale, .end = {left, right}};
  Job job = {0};
  Amplification amplification;
  Status status = tridiagonal_solve(&job, &model, cells, count, x, &amplification);
  arena_free(&job.scratch);
  return status;
}

TEST(resistances_in_series_carry_one_flux_however_unequal) {
  CondensedCell cells[] = {{{.mu = 1e-40, .weight = 1}, 0, 0},
                           {{.mu = 2, .weight = 1}, 0, 0},
                           {{.mu = 0, .weight = 1, .jump = 1}, 0, 0},
                           {{.mu = 1e-20, .weight = 1}, 0, 0}};
  real x[9];
  assert_int_equal(solve_links((End){.kind = END_VALUE, .value = 300},
                               (End){.kind = END_CONVECTIVE, .value = 307, .h = 1}, cells, 4, x),
                   STATUS_OK);
  for (int i = 0; i < 4; i++) assert_close(x[2 * i + 1], 2, 1e-15);
  assert_close(x[8], 305, 1e-13);
}

// With sums s at each node, u_i = r^i where r + 1/r = 2 + s.
TEST(a_leaky_ladder_decays_geometrically_to_full_relative_accuracy) {
  CondensedCell cells[COUNT];
  real x[2 * COUNT + 1];
  for (int i = 0; i < COUNT; i++)
    cells[i] = (CondensedCell){{.mu = 1, .weight = 1, .left_sum = 0.25, .right_sum = 0.25}, 0, 0};
  assert_int_equal(solve_links((End){.kind = END_VALUE, .value = 1},
                               (End){.kind = END_VALUE, .value = ldexp(1, -COUNT)}, cells, COUNT,
                               x),
                   STATUS_OK);
  for (int i = 0; i <= COUNT; i++) assert_close(ldexp(x[2 * i], i), 1, 1e-13);
}

TEST(a_resonant_ladder_is_singular) {
  CondensedCell cells[] = {{{.mu = 1, .weight = 1, .right_sum = -1}, 0, 1},
                           {{.mu = 1, .weight = 1, .left_sum = -1}, 0, 0}};
  real x[5];
  assert_int_equal(solve_links((End){.kind = END_VALUE, .value = 0},
                               (End){.kind = END_VALUE, .value = 0}, cells, 2, x),
                   STATUS_SINGULAR);
}

TEST(a_joined_chain_has_the_solution_of_its_links) {
  CondensedCell cells[COUNT], joined;
  CondensedMatrix couplings[COUNT];
  real data[2 * COUNT], whole[2 * COUNT + 1], ends[3], h = 1.0 / COUNT;
  for (int i = 0; i < COUNT; i++) {
    couplings[i] = (CondensedMatrix){.mu = h * (1 + sin(i) / 2),
                                     .weight = 1 + i * h,
                                     .left_flux = h / 9,
                                     .right_flux = -h / 7,
                                     .left_sum = h / 5,
                                     .right_sum = -h / 11};
    cells[i] = (CondensedCell){couplings[i], data[2 * i] = h * cos(i), data[2 * i + 1] = h};
  }
  End left = {.kind = END_FLUX, .value = 0.3}, right = {.kind = END_CONVECTIVE, .value = 2, .h = 5};
  Superelement superelement = {COUNT, (const real *)couplings,
                               sizeof(CondensedMatrix) / sizeof(real), data, 2};
  assert_true(superelement_condense(&superelement, &joined));
  assert_int_equal(solve_links(left, right, cells, COUNT, whole), STATUS_OK);
  assert_int_equal(solve_links(left, right, &joined, 1, ends), STATUS_OK);
  superelement_recover(&superelement, &joined, ends[0], ends[1]);
  for (int i = 0; i < 2 * COUNT; i++) assert_close(data[i], whole[i], 2e-15);

  couplings[7].left_sum = 10;
  assert_false(superelement_condense(&superelement, &joined));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(resistances_in_series_carry_one_flux_however_unequal),
      cmocka_unit_test(a_leaky_ladder_decays_geometrically_to_full_relative_accuracy),
      cmocka_unit_test(a_resonant_ladder_is_singular),
      cmocka_unit_test(a_joined_chain_has_the_solution_of_its_links),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
