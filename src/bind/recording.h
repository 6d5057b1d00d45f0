// The recording value: it stands in for x, computes as the number would, and writes each operation
// on a tape. A comparison gives its true outcome, which is noted as a guard.
#pragma once

#include "expr/tape.h"

#include <lua.h>

typedef struct {
  Node root;  // what the function returned
  Node guard; // 1 wherever it would take the same branches
} Recorded;

// Calls the function at `index` with a recording of x. If that does not give a formula, returns
// false and pushes the reason.
bool recording_call(lua_State *L, int index, Tape *tape, double x, Recorded *recorded);

// Reads a number, or a recording that a function kept from an earlier call.
bool recording_to_number(lua_State *L, int index, double *number);

// Extends `math`, and makes it and `type` accept recordings.
int luaopen_ife_recording(lua_State *L);
