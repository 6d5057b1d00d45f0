// Hash consing: an open-addressing table finds the node of any term that is already on the tape.
#include "expr/tape.h"

#include <stdlib.h>
#include <string.h>

// Far more than any traced function needs, and it keeps the table's size within a Node.
enum { MOST_TERMS = 1 << 26 };

static uint64_t bits_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

// The slot that holds the term, or the free one where it belongs.
static Node *slot_of(const Tape *tape, const Term *term) {
  const uint64_t golden = 0x9e3779b97f4a7c15U;
  uint64_t bits = bits_of(term->constant), hash = (bits ^ bits >> 32) * golden + term->op;
  hash = ((hash * golden + (uint32_t)term->a) * golden + (uint32_t)term->b) * golden;
  hash += (uintptr_t)term->curve * golden;
  size_t mask = 2 * (size_t)tape->capacity - 1;
  for (size_t i = hash >> 32;; i++) {
    Node *slot = &tape->table[i & mask];
    if (*slot == NO_NODE) return slot;
    const Term *other = &tape->terms[*slot];
    bool same_operands = other->a == term->a && other->b == term->b && other->curve == term->curve;
    if (other->op == term->op && same_operands && bits_of(other->constant) == bits) return slot;
  }
}

static bool grow(Tape *tape) {
  if (tape->capacity >= MOST_TERMS) return false;
  size_t capacity = tape->capacity ? 2 * (size_t)tape->capacity : 64;
  Term *terms = realloc(tape->terms, capacity * sizeof *terms);
  if (terms) tape->terms = terms;
  Node *table = terms ? malloc(2 * capacity * sizeof *table) : NULL;
  if (!table) return false;
  free(tape->table);
  tape->bytes += (capacity - tape->capacity) * (sizeof *terms + 2 * sizeof *table);
  tape->table = table;
  tape->capacity = (Node)capacity;
  for (size_t i = 0; i < 2 * capacity; i++) table[i] = NO_NODE;
  for (Node node = 0; node < tape->count; node++) *slot_of(tape, &terms[node]) = node;
  return true;
}

static Node intern(Tape *tape, Term term) {
  if (tape->count == tape->capacity && (tape->failed || !grow(tape))) {
    tape->failed = true;
    return NODE_ZERO;
  }
  Node *slot = slot_of(tape, &term);
  if (*slot == NO_NODE) {
    for (Variable v = 0; v < VARIABLES; v++) term.derivative[v] = NO_NODE;
    term.position = NO_NODE;
    if (term.curve) curve_retain(term.curve);
    *slot = tape->count++;
    tape->terms[*slot] = term;
  }
  return *slot;
}

bool tape_init(Tape *tape) {
  *tape = (Tape){0};
  tape_constant(tape, 0);
  tape_constant(tape, 1);
  tape_apply(tape, OP_X, NO_NODE, NO_NODE);
  return !tape->failed;
}

void tape_free(Tape *tape) {
  for (Node node = 0; node < tape->count; node++) {
    free(tape->terms[node].program);
    curve_release(tape->terms[node].curve);
  }
  free(tape->terms);
  free(tape->table);
  *tape = (Tape){0};
}

Node tape_constant(Tape *tape, double value) {
  return intern(tape, (Term){.op = OP_CONSTANT, .constant = value});
}

Node tape_call(Tape *tape, int callee, int order, int further_orders, bool uses_time,
               SlotSet slots) {
  Term term = {.op = OP_CALL,
               .a = callee,
               .b = further_orders,
               .constant = order,
               .uses = {true, uses_time},
               .slots = slots};
  return intern(tape, term);
}

Node tape_unknown(Tape *tape, int slot, double reference_value) {
  Term term = {.op = OP_UNKNOWN, .a = slot, .constant = reference_value, .slots = slot_bit(slot)};
  return intern(tape, term);
}

Node tape_curve(Tape *tape, Curve *curve, int order, Node argument) {
  Term term = {.op = OP_CURVE, .a = argument, .b = NO_NODE, .constant = order, .curve = curve};
  for (Variable v = 0; v < VARIABLES; v++) term.uses[v] = tape_uses(tape, argument, v);
  term.slots = tape->terms[argument].slots;
  tape->knots += curve->count + 1;
  return intern(tape, term);
}

Node tape_apply(Tape *tape, Op op, Node a, Node b) {
  Term term = {op, a, b, .uses = {op == OP_X, op == OP_T}};
  for (Variable v = 0; op_arity(op) > 0 && v < VARIABLES; v++)
    term.uses[v] = tape_uses(tape, a, v) || (op_arity(op) == 2 && tape_uses(tape, b, v));
  if (op_arity(op) >= 1) term.slots = tape->terms[a].slots;
  if (op_arity(op) == 2) term.slots |= tape->terms[b].slots;
  return intern(tape, term);
}
