// The native modules that the Lua half requires.
#pragma once

#include <lua.h>

// Puts each of them in package.preload.
void modules_preload(lua_State *L);
