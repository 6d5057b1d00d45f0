#include "expr/calculus.h"
#include "expr/interval.h"
#include "expr/scalar.h"
#include "support.h"

static Tape tape;

static Node number(double value) { return tape_constant(&tape, value); }
static Node of(Op op, Node a) { return tape_apply(&tape, op, a, NO_NODE); }
static Node both(Op op, Node a, Node b) { return tape_apply(&tape, op, a, b); }
static double at(Node node, double x) { return scalar_evaluate(program_of(&tape, node), x, 0); }

// One piece on [0, 1], of degree 4.
static Node of_curve(Node a) {
  static Curve *curve;
  if (!curve) {
    curve = curve_new();
    CurvePiece piece = {.left = 2, .right = 3, .degree = 4};
    assert_int_equal(curve_append(&(Job){0}, curve, 0, 1, piece, (double[]){0, 0.1, 0.2, 0.1}), 0);
    curve_finish(curve);
  }
  return tape_curve(&tape, curve, 0, a);
}

// g(0.3 + x^2 / 4), or with a second argument 1 + x.
static Node example(Op op) {
  Node inner =
      both(OP_ADD, number(0.3), both(OP_DIVIDE, both(OP_POWER, NODE_X, number(2)), number(4)));
  if (op == OP_CURVE) return of_curve(inner);
  return op_arity(op) == 1 ? of(op, inner) : both(op, inner, both(OP_ADD, NODE_ONE, NODE_X));
}

TEST(equal_subexpressions_are_one_node) {
  Node first = example(OP_SIN), count = tape.count;
  assert_int_equal(example(OP_SIN), first);
  assert_int_equal(tape.count, count);
  assert_int_not_equal(number(-0.0), NODE_ZERO);
}

TEST(only_exact_arithmetic_is_folded) {
  assert_int_equal(calculus_subtract(&tape, number(2.5), NODE_ONE), number(1.5));
  assert_false(tape_is_constant(&tape, calculus_subtract(&tape, number(0.1), NODE_ONE)));
  assert_false(tape_is_constant(&tape, calculus_multiply(&tape, number(0.1), number(3))));
}

TEST(first_and_second_derivatives_match_differences) {
  const double x = 0.7, h = 1e-3;
  for (Op op = OP_NEGATE; op <= OP_ATAN2; op++) {
    Node node = example(op);
    for (int order = 1; order <= 2; order++) {
      double difference =
          (8 * (at(node, x + h) - at(node, x - h)) - (at(node, x + 2 * h) - at(node, x - 2 * h))) /
          (12 * h);
      node = calculus_dx(&tape, node);
      assert_close(at(node, x), difference, 1e-11);
    }
  }
}

TEST(a_batch_matches_scalar_evaluation_and_itself_point_by_point) {
  enum { COUNT = 777 };
  double x[COUNT], values[COUNT], alone;
  for (int i = 0; i < COUNT; i++) x[i] = (double)i / COUNT;
  for (Op op = OP_NEGATE; op <= OP_ATAN2; op++) {
    const Program *program = program_of(&tape, example(op));
    assert_int_equal(program_evaluate(program, COUNT, x, 0, values, NULL, NULL), 0);
    for (int i = 0; i < COUNT; i++) {
      program_evaluate(program, 1, x + i, 0, &alone, NULL, NULL);
      assert_close(values[i], alone, 0);
      assert_close(values[i], scalar_evaluate(program, x[i], 0), 1e-15 * fabs(alone));
    }
  }
}

TEST(a_long_sum_needs_few_registers) {
  Node sum = NODE_ZERO;
  for (int k = 1; k <= 500; k++)
    sum = both(OP_ADD, sum, of(OP_SIN, both(OP_MULTIPLY, number(k), NODE_X)));
  assert_in_range(program_of(&tape, sum)->registers, 1, 6);
  assert_close(at(sum, 1), sin(250) * sin(250.5) / sin(0.5), 1e-12);
}

TEST(a_guard_fails_first_at_exactly_the_right_double) {
  const Program *less = program_of(&tape, both(OP_LESS, NODE_X, number(0.3)));
  assert_close(interval_first_failure(less, -1, 1, &(double){0}), 0.3, 0);
  assert_true(interval_first_failure(less, -1, 0.2, &(double){0}) == INFINITY);
  Node distance = both(OP_POWER, both(OP_SUBTRACT, NODE_X, number(0.5)), number(2));
  const Program *outside = program_of(&tape, both(OP_LESS, number(0x1p-80), distance));
  assert_close(interval_first_failure(outside, 0, 1, &(double){0}), 0.5 - 0x1p-40, 0);
  const Program *crest = program_of(&tape, both(OP_LESS, of(OP_SIN, NODE_X), number(0.999)));
  assert_close(interval_first_failure(crest, 2, 12, &(double){0}), 2 * M_PI + asin(0.999), 1e-13);
}

TEST(round_off_is_seen_where_terms_cancel) {
  Node cancelled = both(OP_SUBTRACT, of(OP_COS, NODE_X), NODE_ONE);
  assert_close(scalar_round_off(program_of(&tape, cancelled), 1e-5, 0, NULL, NULL), 1, 0.01);
  assert_close(scalar_round_off(program_of(&tape, of(OP_SIN, NODE_X)), 1e-5, 0, NULL, NULL), 1e-5,
               1e-7);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(equal_subexpressions_are_one_node),
      cmocka_unit_test(only_exact_arithmetic_is_folded),
      cmocka_unit_test(first_and_second_derivatives_match_differences),
      cmocka_unit_test(a_batch_matches_scalar_evaluation_and_itself_point_by_point),
      cmocka_unit_test(a_long_sum_needs_few_registers),
      cmocka_unit_test(a_guard_fails_first_at_exactly_the_right_double),
      cmocka_unit_test(round_off_is_seen_where_terms_cancel),
  };
  int failed = tape_init(&tape) ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
  tape_free(&tape);
  return failed;
}
