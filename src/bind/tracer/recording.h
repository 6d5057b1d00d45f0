// Tracing by operator overloading. A tracer value is passed in place of x or t, computes as the
// number would, and writes each operation on a tape. A comparison gives its true outcome, and is
// recorded as a guard: a condition under which the formula is valid.
//
// A comparison of an unknown has no outcome in advance. So the function is called again with each
// outcome forced, and the formula selects among the results point by point.
#pragma once

#include "expr/tape.h"

#include <lua.h>

typedef struct {
  Node root;            // what the function returned
  Node x_guard;         // in x: 1 wherever it would take the same branches
  Node t_guard;         // in t: 1 whenever it would
  int steps;            // the operations that were recorded
  bool may_hide_branch; // see hidden_branch.h
} Recorded;

// The slots that a function takes before x and t, with a value for each.
typedef struct {
  int count;
  uint8_t slot[SLOTS];
  double value[SLOTS];
} SlotArguments;

// Calls the function at `index` with tracer values for the slots, which may be NULL, for x, and for
// t unless that is NaN. If that does not give a formula, returns the reason, and otherwise NULL. It
// raises no error.
const char *recording_call(lua_State *L, int index, Tape *tape, const SlotArguments *slots,
                           double x, double t, Recorded *recorded);

bool recording_is_tracer_value(lua_State *L, int index);

// Pushes a derivative of the curve at the tracer value at `index`. Returns 1.
int recording_push_curve(lua_State *L, int index, Curve *curve, int order);

// Reads a number, or a tracer value that a function kept from an earlier call.
bool recording_to_number(lua_State *L, int index, double *number);

// Extends `math`, and makes it and `type` accept tracer values. Returns a table with
// is_tracer_value(x), and set_handler(f): math's functions call f(name, usual, ...) if given a
// table.
int luaopen_ife_recording(lua_State *L);
