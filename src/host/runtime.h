// A Lua state with ife in it: the standard libraries, the native modules and the embedded files.
#pragma once

#include <lua.h>

// How the chunk name of each of our own Lua files starts.
#define OUR_CHUNKS "=[ife]"

// Opens all of those. Call this and the others in protected mode.
void runtime_open(lua_State *L);

// Loads `ife`. From then on our own Lua files don't see changes to the globals that exist.
void runtime_load_ife(lua_State *L);

// Pushes what require(name) returns.
void runtime_require(lua_State *L, const char *name);
