// The native modules that the Lua half requires.
#pragma once

#include <lua.h>

// Puts each of them in package.preload.
void modules_preload(lua_State *L);

int luaopen_ife_draft(lua_State *L);
int luaopen_ife_engine(lua_State *L);
int luaopen_ife_system(lua_State *L);
int luaopen_ife_draw(lua_State *L);
int luaopen_ife_window(lua_State *L);
