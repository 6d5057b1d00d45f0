// Symbolic differentiation by the chain rule, g(a, b)' = (dg/da) a' + (dg/db) b'. Each node keeps
// its derivatives, so the work is linear in the size of the graph.
#include "expr/calculus.h"

#include <math.h>

static Node apply(Tape *tape, Op op, Node a, Node b) {
  bool missing = a == NO_NODE || (op_arity(op) == 2 && b == NO_NODE);
  return missing ? NO_NODE : tape_apply(tape, op, a, b);
}

static Node unary(Tape *tape, Op op, Node a) { return apply(tape, op, a, NO_NODE); }

// NaN unless the node is a constant.
static double value_of(const Tape *tape, Node node) {
  return node != NO_NODE && tape_is_constant(tape, node) ? tape->terms[node].constant : NAN;
}

static bool sum_is_exact(double a, double b) {
  return isfinite(a + b) && (a + b) - a == b && (a + b) - b == a;
}

static Node negate(Tape *tape, Node a) {
  if (a == NO_NODE || a == NODE_ZERO) return a;
  if (tape_is_constant(tape, a)) return tape_constant(tape, -value_of(tape, a));
  return tape->terms[a].op == OP_NEGATE ? tape->terms[a].a : unary(tape, OP_NEGATE, a);
}

Node calculus_add(Tape *tape, Node a, Node b) {
  if (a == NODE_ZERO || b == NODE_ZERO) return a == NODE_ZERO ? b : a;
  double x = value_of(tape, a), y = value_of(tape, b);
  return sum_is_exact(x, y) ? tape_constant(tape, x + y) : apply(tape, OP_ADD, a, b);
}

Node calculus_subtract(Tape *tape, Node a, Node b) {
  if (a == NODE_ZERO || b == NODE_ZERO) return a == NODE_ZERO ? negate(tape, b) : a;
  double x = value_of(tape, a), y = value_of(tape, b);
  return sum_is_exact(x, -y) ? tape_constant(tape, x - y) : apply(tape, OP_SUBTRACT, a, b);
}

Node calculus_multiply(Tape *tape, Node a, Node b) {
  if (a == NODE_ZERO || b == NODE_ZERO) return NODE_ZERO;
  if (a == NODE_ONE || b == NODE_ONE) return a == NODE_ONE ? b : a;
  double x = value_of(tape, a), y = value_of(tape, b);
  bool exact = isnormal(x * y) && fma(x, y, -(x * y)) == 0;
  return exact ? tape_constant(tape, x * y) : apply(tape, OP_MULTIPLY, a, b);
}

Node calculus_divide(Tape *tape, Node a, Node b) {
  return a == NODE_ZERO || b == NODE_ONE ? a : apply(tape, OP_DIVIDE, a, b);
}

static Node when(Tape *tape, Node condition, Node value) {
  return value == NODE_ZERO ? value : apply(tape, OP_WHEN, condition, value);
}

Node calculus_select(Tape *tape, Node condition, Node if_true, Node if_false) {
  if (if_true == if_false) return if_true;
  Node opposite = calculus_subtract(tape, NODE_ONE, condition);
  return calculus_add(tape, when(tape, condition, if_true), when(tape, opposite, if_false));
}

static Node square(Tape *tape, Node a) { return apply(tape, OP_POWER, a, tape_constant(tape, 2)); }

static Node inverse(Tape *tape, Node a) { return calculus_divide(tape, NODE_ONE, a); }

static Node arcsine_derivative(Tape *tape, Node a) {
  Node product = calculus_multiply(tape, calculus_subtract(tape, NODE_ONE, a),
                                   calculus_add(tape, NODE_ONE, a));
  return inverse(tape, unary(tape, OP_SQRT, product));
}

static Node erf_derivative(Tape *tape, Node a) {
  Node root_pi = unary(tape, OP_SQRT, tape_apply(tape, OP_PI, NO_NODE, NO_NODE));
  Node factor = calculus_divide(tape, tape_constant(tape, 2), root_pi);
  return calculus_multiply(tape, factor, unary(tape, OP_EXP, negate(tape, square(tape, a))));
}

// g'(a), where `node` is g(a).
static Node outer_derivative(Tape *tape, Op op, Node node, Node a) {
  switch (op) {
  case OP_SIN: return unary(tape, OP_COS, a);
  case OP_COS: return negate(tape, unary(tape, OP_SIN, a));
  case OP_TAN: return calculus_add(tape, NODE_ONE, square(tape, node));
  case OP_ASIN: return arcsine_derivative(tape, a);
  case OP_ACOS: return negate(tape, arcsine_derivative(tape, a));
  case OP_ATAN: return inverse(tape, calculus_add(tape, NODE_ONE, square(tape, a)));
  case OP_SINH: return unary(tape, OP_COSH, a);
  case OP_COSH: return unary(tape, OP_SINH, a);
  // In terms of tanh, not cosh, which overflows across a thin layer.
  case OP_TANH: return calculus_subtract(tape, NODE_ONE, square(tape, node));
  case OP_EXP: return node;
  case OP_CURVE:
    return tape_curve(tape, tape->terms[node].curve, (int)tape->terms[node].constant + 1, a);
  case OP_LOG: return inverse(tape, a);
  case OP_SQRT: return calculus_divide(tape, tape_constant(tape, 0.5), node);
  case OP_ERF: return erf_derivative(tape, a);
  case OP_ERFC: return negate(tape, erf_derivative(tape, a));
  default: return tape_constant(tape, -1); // OP_NEGATE
  }
}

static Node power_derivative(Tape *tape, Node node, Node a, Node b, Node da, Node db) {
  Node lower = calculus_subtract(tape, b, NODE_ONE);
  Node power = lower == NODE_ZERO ? NODE_ONE : a;
  if (lower != NODE_ZERO && lower != NODE_ONE) power = apply(tape, OP_POWER, a, lower);
  Node by_base = calculus_multiply(tape, calculus_multiply(tape, b, power), da);
  Node by_exponent =
      calculus_multiply(tape, calculus_multiply(tape, node, unary(tape, OP_LOG, a)), db);
  return calculus_add(tape, by_base, by_exponent);
}

static Node binary_derivative(Tape *tape, Op op, Node node, Node a, Node b, Node da, Node db) {
  switch (op) {
  case OP_ADD: return calculus_add(tape, da, db);
  case OP_SUBTRACT: return calculus_subtract(tape, da, db);
  case OP_MULTIPLY:
    return calculus_add(tape, calculus_multiply(tape, da, b), calculus_multiply(tape, a, db));
  case OP_DIVIDE:
    return calculus_divide(tape, calculus_subtract(tape, da, calculus_multiply(tape, node, db)), b);
  case OP_POWER: return power_derivative(tape, node, a, b, da, db);
  case OP_ATAN2: {
    Node cross =
        calculus_subtract(tape, calculus_multiply(tape, b, da), calculus_multiply(tape, a, db));
    return calculus_divide(tape, cross, calculus_add(tape, square(tape, a), square(tape, b)));
  }
  case OP_WHEN: return when(tape, a, db);
  default: return NODE_ZERO; // a comparison
  }
}

// Derivatives are by a Variable, or by slot k as VARIABLES + k. The numbers after those stand for
// substitutions.
enum { BY_SLOT = VARIABLES, BY_SUBSTITUTION = BY_SLOT + SLOTS };

enum { IMPOSSIBLE = NO_NODE - 1 };

// Where the node's result for `by` is kept. It holds NO_NODE until that is known.
static Node *memo_of(Tape *tape, Node node, int by) {
  Term *term = &tape->terms[node];
  if (by < BY_SLOT) return &term->derivative[by];
  if (term->rewriting != by) term->rewritten = NO_NODE;
  term->rewriting = by;
  return &term->rewritten;
}

static Node call_derivative(Tape *tape, const Term *term, int by) {
  int order = (int)term->constant;
  if (by >= BY_SLOT)
    return tape_call(tape, term->a, -1 - (by - BY_SLOT), 0, term->uses[VARIABLE_T], term->slots);
  if (by != VARIABLE_X || term->b == 0) return NO_NODE;
  return tape_call(tape, term->a, order + 1, term->b - 1, false, 0);
}

static Node differentiate(Tape *tape, Node node, int by) {
  if (node == NO_NODE) return NO_NODE;
  Term term = tape->terms[node]; // a copy: the tape may move as it grows
  if (by < BY_SLOT ? !term.uses[by] : !(term.slots & slot_bit(by - BY_SLOT))) return NODE_ZERO;
  Node known = *memo_of(tape, node, by);
  if (known != NO_NODE) return known == IMPOSSIBLE ? NO_NODE : known;
  Node derivative = NODE_ONE; // of the variable itself
  if (term.op == OP_CALL) {
    derivative = call_derivative(tape, &term, by);
  } else if (op_arity(term.op) == 1) {
    Node inner = differentiate(tape, term.a, by);
    derivative = calculus_multiply(tape, outer_derivative(tape, term.op, node, term.a), inner);
  } else if (op_arity(term.op) == 2) {
    Node da = differentiate(tape, term.a, by), db = differentiate(tape, term.b, by);
    derivative = binary_derivative(tape, term.op, node, term.a, term.b, da, db);
  }
  *memo_of(tape, node, by) = derivative == NO_NODE ? IMPOSSIBLE : derivative;
  return derivative;
}

Node calculus_dx(Tape *tape, Node node) { return differentiate(tape, node, VARIABLE_X); }
Node calculus_dt(Tape *tape, Node node) { return differentiate(tape, node, VARIABLE_T); }

Node calculus_by_slot(Tape *tape, Node node, int slot) {
  return differentiate(tape, node, BY_SLOT + slot);
}

static Node substitute(Tape *tape, Node node, const Node *replacements, int by) {
  Term term = tape->terms[node];
  if (!term.slots) return node;
  if (term.op == OP_UNKNOWN) return replacements[term.a];
  if (term.op == OP_CALL) return NO_NODE;
  Node known = *memo_of(tape, node, by);
  if (known != NO_NODE) return known;
  Node a = substitute(tape, term.a, replacements, by);
  if (a == NO_NODE) return NO_NODE;
  Node b = op_arity(term.op) == 2 ? substitute(tape, term.b, replacements, by) : NO_NODE;
  Node result = term.op == OP_CURVE ? tape_curve(tape, term.curve, (int)term.constant, a)
                                    : apply(tape, term.op, a, b);
  *memo_of(tape, node, by) = result;
  return result;
}

Node calculus_substitute(Tape *tape, Node node, const Node replacements[SLOTS]) {
  return substitute(tape, node, replacements, BY_SUBSTITUTION + tape->substitutions++);
}
