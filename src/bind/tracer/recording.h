// Tracing by operator overloading. A tracer value is passed in place of x or t, computes as the
// number would, and writes each operation on a tape. A comparison gives its true outcome, and is
// recorded as a guard: a condition under which the formula is valid.
//
// A comparison of an unknown has no outcome in advance. So the function is called again with each
// outcome forced, and the formula selects among the results point by point.
#pragma once

#include "bind/tracer/tracer_value.h"

typedef struct {
  Node root;            // what the function returned
  Node x_guard;         // in x: 1 wherever it would take the same branches
  Node t_guard;         // in t: 1 whenever it would
  int steps;            // the operations that were recorded
  bool may_hide_branch; // see hidden_branch.h
} Recorded;

// Calls the function at `index` with tracer values for the slots, which may be NULL, for x, and for
// t unless that is NaN. If that does not give a formula, returns the reason, and otherwise NULL. It
// raises no error.
const char *recording_call(lua_State *L, int index, Tape *tape, const SlotArguments *slots,
                           double x, double t, Recorded *recorded);
