// Sums and formulas at the edge of what a double holds.
#include "core/base/sum.h"
#include "core/space/family.h"
#include "expr/extended_range.h"
#include "support.h"

static Tape tape;

static Node number(double value) { return tape_constant(&tape, value); }
static Node of(Op op, Node a) { return tape_apply(&tape, op, a, NO_NODE); }
static Node both(Op op, Node a, Node b) { return tape_apply(&tape, op, a, b); }
static Node raised(Node a, double power) { return both(OP_POWER, a, number(power)); }
static Node ratio(Node a, Node b) { return both(OP_DIVIDE, a, b); }
static double at(Node node, double x) {
  return extended_range_evaluate(program_of(&tape, node), x, 0);
}

TEST(a_long_sum_loses_nothing) {
  Sum sum = {0};
  for (int i = 0; i < 10000000; i++) sum_add(&sum, 0.1);
  assert_close(sum_total(sum), 1e6, 0);
  sum_add(&sum, 1e30);
  sum_add(&sum, -1e30);
  assert_close(sum_total(sum), 1e6, 0);
  sum_add(&sum, INFINITY);
  assert_true(isinf(sum_total(sum)));
}

TEST(exponentials_may_overflow_on_the_way) {
  Node growth = of(OP_EXP, NODE_X), sum = both(OP_ADD, NODE_ONE, growth);
  assert_close(at(ratio(growth, raised(sum, 2)), 600) / exp(-600), 1, 2e-15);
  assert_close(at(ratio(growth, raised(sum, 2)), 1e5), 0, 0);
  assert_close(at(ratio(growth, sum), 1e5), 1, 0);
  assert_close(at(of(OP_LOG, sum), 1500), 1500, 1e-12);
  assert_close(at(of(OP_LOG, growth), -1500), -1500, 1e-12);
  assert_close(at(ratio(of(OP_SINH, NODE_X), of(OP_COSH, NODE_X)), -900), -1, 1e-15);
  assert_close(at(ratio(of(OP_COSH, NODE_X), growth), 900), 0.5, 1e-15);
  assert_close(at(both(OP_ATAN2, growth, of(OP_COSH, NODE_X)), 900), atan(2), 1e-15);
}

TEST(and_so_may_powers) {
  assert_close(at(ratio(raised(NODE_X, 3.5), raised(NODE_X, 2.5)), 1e-150) / 1e-150, 1, 1e-15);
  assert_close(at(of(OP_SQRT, raised(NODE_X, 2)), -1e200) / 1e200, 1, 1e-15);
  assert_close(at(ratio(raised(NODE_X, 3001), raised(NODE_X, 3000)), -3), -3, 1e-14);
  assert_close(at(both(OP_ADD, NODE_ZERO, NODE_X), 5e-324), 5e-324, 0);
  assert_true(isnan(at(raised(NODE_X, 2.5), -1e200)));
  assert_true(isinf(at(raised(NODE_X, 1e300), 2)));
  assert_true(isinf(at(raised(NODE_X, -1), 0)));
}

TEST(a_recurrence_that_is_not_finite_has_no_gauss_points) {
  Run run = {.count = 1, .lo = -1, .hi = 1};
  Run runs[2] = {run, run};
  Space space = {0};
  for (int terms = 2; terms <= 6; terms++) {
    Element element = {.space = &space, .first = runs, .last = runs + 1, .terms = terms};
    for (int k = 0; k < terms; k++) element.a[k] = element.b[k] = SPLAT(NAN);
    real x[MAX_DEGREE];
    assert_int_equal(family_gauss_points((Family){&element, 0}, x), STATUS_OVERFLOW);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_long_sum_loses_nothing),
      cmocka_unit_test(exponentials_may_overflow_on_the_way),
      cmocka_unit_test(and_so_may_powers),
      cmocka_unit_test(a_recurrence_that_is_not_finite_has_no_gauss_points),
  };
  int failed = tape_init(&tape) ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
  tape_free(&tape);
  return failed;
}
