// Reads coefficients from Lua, tracing those that are functions.
#pragma once

#include "bind/engine/formula.h"

// Reads the value on top of the stack: a number, a function, a native solution, or a list of those
// with one a layer. For each function that cannot be traced, appends {field, layer, reason, callee}
// to the list at `untraced`. The set at `timed`, if that is a table, holds the functions of (x, t).
Status coefficient_read(Job *job, Arena *arena, Library *library, size_t layers, Field *field,
                        int untraced, int timed);
