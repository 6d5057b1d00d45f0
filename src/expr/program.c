#include "expr/program.h"

#include <stdlib.h>

typedef struct {
  Tape *tape;
  Node *order; // operands before their users; a term's `place` is its index here
  int count, capacity;
} Schedule;

static bool schedule(Schedule *plan, Node node) {
  Term *term = &plan->tape->terms[node];
  if (term->place != NO_NODE) return true;
  if (op_arity(term->op) >= 1 && !schedule(plan, term->a)) return false;
  if (op_arity(term->op) == 2 && !schedule(plan, term->b)) return false;
  if (plan->count == plan->capacity) {
    Node *order = realloc(plan->order, (2 * plan->capacity + 32) * sizeof *order);
    if (!order) return false;
    plan->order = order, plan->capacity = 2 * plan->capacity + 32;
  }
  term->place = plan->count;
  plan->order[plan->count++] = node;
  return true;
}

static bool is_steep(const Tape *tape, const Term *term) {
  switch (term->op) {
  case OP_ATAN:
  case OP_COSH:
  case OP_TANH:
  case OP_EXP:
  case OP_ERF:
  case OP_ERFC: return true;
  case OP_DIVIDE: return !tape_is_constant(tape, term->b);
  case OP_POWER: {
    double exponent = tape->terms[term->b].constant;
    return !tape_is_constant(tape, term->b) || exponent < 0 || exponent > 16;
  }
  default: return false;
  }
}

// Operands are still indices of instructions after this.
static void translate(const Schedule *plan, Program *program) {
  const Term *terms = plan->tape->terms;
  for (int i = 0; i < plan->count; i++) {
    const Term *term = &terms[plan->order[i]];
    int arity = op_arity(term->op);
    Instruction *step = &program->code[i];
    *step = (Instruction){.op = term->op, .constant = term->constant};
    step->a = arity >= 1 ? terms[term->a].place : term->op == OP_CALL ? term->a : 0;
    step->b = arity == 2 ? terms[term->b].place : step->a;
    if (term->op == OP_POWER)
      step->constant = terms[term->b].op == OP_CONSTANT ? terms[term->b].constant : NAN;
    program->calls |= term->op == OP_CALL;
    program->steep |= is_steep(plan->tape, term);
  }
}

// A result never shares a register with its own operands. `last_use` and `idle` hold count each.
static void assign_registers(Program *program, int *last_use, int *idle) {
  Instruction *code = program->code;
  int idle_count = 0;
  for (int i = 0; i < program->count; i++) {
    last_use[i] = program->count;
    if (op_arity(code[i].op) > 0) last_use[code[i].a] = last_use[code[i].b] = i;
  }
  for (int i = 0; i < program->count; i++) {
    code[i].to = idle_count > 0 ? idle[--idle_count] : program->registers++;
    if (op_arity(code[i].op) == 0) continue;
    int a = code[i].a, b = code[i].b;
    code[i].a = code[a].to, code[i].b = code[b].to;
    if (last_use[a] == i) idle[idle_count++] = code[a].to;
    if (last_use[b] == i && b != a) idle[idle_count++] = code[b].to;
  }
}

static Program *compile(const Schedule *plan) {
  size_t bytes = sizeof(Program) + plan->count * sizeof(Instruction);
  Program *program = calloc(1, bytes);
  int *workspace = calloc(2 * (size_t)plan->count + 1, sizeof *workspace);
  if (program && workspace) {
    program->count = plan->count;
    translate(plan, program);
    assign_registers(program, workspace, workspace + plan->count);
    plan->tape->bytes += bytes;
  } else {
    free(program);
    program = NULL;
  }
  free(workspace);
  return program;
}

const Program *program_of(Tape *tape, Node root) {
  Term *term = &tape->terms[root];
  if (!term->program) {
    Schedule plan = {.tape = tape};
    if (schedule(&plan, root)) term->program = compile(&plan);
    for (int i = 0; i < plan.count; i++) tape->terms[plan.order[i]].place = NO_NODE;
    free(plan.order);
    tape->failed |= !term->program;
  }
  return term->program && term->program->registers <= MOST_REGISTERS ? term->program : NULL;
}
