// Looks into a Lua function's compiled code, as lua_dump writes it for Lua 5.4.
#pragma once

#include <lua.h>
#include <stdbool.h>

// Whether the Lua function on top of the stack has == or ~= in its own body. True if in doubt.
bool bytecode_tests_equality(lua_State *L);
