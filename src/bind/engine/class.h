// The engine's kinds of userdata are classes of one pattern.
#pragma once

#include <lauxlib.h>

// Makes a metatable that is its own __index, and leaves it on the stack.
static inline void class_new(lua_State *L, const char *name, lua_CFunction finalize) {
  luaL_newmetatable(L, name);
  lua_pushcfunction(L, finalize);
  lua_setfield(L, -2, "__gc");
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
}
