// Runs users' code so that neither Ctrl-C nor a lack of memory takes the host down with it.
#pragma once

#include <lua.h>

// Catches SIGINT, and pushes the function call(work, describe). That calls work() and returns
// "ok", or else "error" or "interrupted" and what describe(error) made of it. Calls don't nest.
void protected_call_open(lua_State *L);
