// Runs users' code so that neither Ctrl-C nor a lack of memory takes the host down with it.
#pragma once

#include <lua.h>

// Catches SIGINT, and pushes the function guard(work, describe). That calls work() and returns
// "ok", or else "error" or "interrupted" and what describe(error) made of it. Guards don't nest.
void guard_open(lua_State *L);
