// Reads coefficients from Lua, tracing those that are functions.
#pragma once

#include "bind/engine/formula.h"

// Reads the value on top of the stack: a number, a function, a native solution, or a list of those
// with one a layer. For each function that cannot be traced, appends {field, layer, reason, callee}
// to the list at `untraced`. The table at `signatures`, if it is one, has a list of slots and a
// flag `timed` for the functions that take more than x.
Status coefficient_read(Job *job, Arena *arena, Library *library, size_t layers, Field *field,
                        int untraced, int signatures);
