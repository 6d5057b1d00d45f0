// Lua does not tell a recording of `y == 1` or `y ~= y`, nor of an error that pcall swallows. This
// watches the calls that a function makes, to learn whether it may have branched in such a way.
#pragma once

#include <lua.h>
#include <stdbool.h>

// As lua_pcall with no message handler. Sets *may_branch if any function that ran has == or ~= in
// it, or is written in C and has not been vouched for.
int unreported_pcall(lua_State *L, int arguments, int results, bool *may_branch);

// Vouches for a C function: it either treats a recording as its number, or raises an error.
void unreported_vouch(lua_CFunction function);
