// Lua calls no metamethod for `y == 1` or `y ~= y`, nor for an error that pcall swallows, so the
// tracer misses such branches. A call hook finds out whether a function may have taken one.
#pragma once

#include <lua.h>
#include <stdbool.h>

// As lua_pcall with no message handler. Sets *may_branch if any function that ran has == or ~= in
// it, or is written in C and is not trusted, or if the hook could not see every call.
int hidden_branch_pcall(lua_State *L, int arguments, int results, bool *may_branch);

// Trusts a C function, which must either treat a tracer value as its number, or raise an error.
void hidden_branch_trust(lua_CFunction function);
