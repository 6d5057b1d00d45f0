// Expressions in x, t and the unknowns, as a graph that holds each distinct subexpression once.
#pragma once

#include "core/base/slots.h"
#include "core/curve/curve.h"

// The functions of one argument: X(OP, name in C and in Lua).
// clang-format off
#define TAPE_FUNCTIONS(X)                                                                          \
  X(SIN, sin) X(COS, cos) X(TAN, tan) X(ASIN, asin) X(ACOS, acos) X(ATAN, atan) X(SINH, sinh)      \
  X(COSH, cosh) X(TANH, tanh) X(EXP, exp) X(LOG, log) X(SQRT, sqrt) X(ERF, erf) X(ERFC, erfc)
// clang-format on

typedef enum {
  OP_CONSTANT,
  OP_X,
  OP_T,
  OP_PI,
  OP_UNKNOWN, // a slot. Where no values are given for it, it is the constant of its term
  OP_CALL,    // something outside the tape, at x
  OP_NEGATE,
  OP_CURVE, // a curve, or a derivative of one, at its operand
#define X(OP, name) OP_##OP,
  TAPE_FUNCTIONS(X)
#undef X
      OP_ADD,
  OP_SUBTRACT,
  OP_MULTIPLY,
  OP_DIVIDE,
  OP_POWER,
  OP_ATAN2,
  OP_LESS, // 1 or 0
  OP_LESS_EQUAL,
  OP_WHEN, // b where a is not 0, and elsewhere 0, whatever b is
} Op;

static inline int op_arity(Op op) { return op < OP_NEGATE ? 0 : op < OP_ADD ? 1 : 2; }

typedef int32_t Node;
enum { NO_NODE = -1, NODE_ZERO = 0, NODE_ONE = 1, NODE_X = 2 };

typedef enum { VARIABLE_X, VARIABLE_T, VARIABLES } Variable;

typedef struct Program Program;

typedef struct {
  Op op;
  Node a, b;       // operands. For OP_CALL: the callee, and how many more derivatives it can give
                   // For OP_UNKNOWN, `a` is the slot
  double constant; // for OP_CALL and OP_CURVE: which derivative this is; -1 - k for that by slot k
  Curve *curve;    // for OP_CURVE. The term is one of its owners
  bool uses[VARIABLES];
  Node derivative[VARIABLES]; // the derivatives, once they are known
  SlotSet slots;              // that it depends on
  Node rewritten;             // its latest derivative by a slot, or substitution
  int32_t rewriting;          // which of those that was, or 0
  int32_t position;           // in the program that is being compiled
  Program *program;
} Term;

typedef struct {
  Term *terms; // `count` of them, owned by the tape
  Node count, capacity;
  Node *table; // 2 capacity slots, by hash
  size_t bytes;
  int32_t substitutions; // so far
  size_t knots;          // of the curves that it reads, counted at each use
  bool failed;           // memory ran out, and nodes made since are NODE_ZERO
} Tape;

// False without memory. Free the tape either way.
bool tape_init(Tape *tape);
void tape_free(Tape *tape);

Node tape_constant(Tape *tape, double value);
Node tape_call(Tape *tape, int callee, int order, int further_orders, bool uses_time,
               SlotSet slots);
Node tape_unknown(Tape *tape, int slot, double reference_value);

Node tape_curve(Tape *tape, Curve *curve, int order, Node argument);

// Records an operation as it stands. Operands that `op` does not take are NO_NODE.
Node tape_apply(Tape *tape, Op op, Node a, Node b);

static inline bool tape_uses(const Tape *tape, Node node, Variable variable) {
  return tape->terms[node].uses[variable];
}

static inline bool tape_is_constant(const Tape *tape, Node node) {
  return tape->terms[node].op == OP_CONSTANT;
}
