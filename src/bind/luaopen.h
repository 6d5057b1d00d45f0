// The function that opens each native module, for modules.c to list.
#pragma once

#include <lua.h>

int luaopen_ife_curves(lua_State *L);
int luaopen_ife_delimited(lua_State *L);
int luaopen_ife_draft(lua_State *L);
int luaopen_ife_engine(lua_State *L);
int luaopen_ife_gsl(lua_State *L);
int luaopen_ife_matrices(lua_State *L);
int luaopen_ife_rows(lua_State *L);
int luaopen_ife_system(lua_State *L);
int luaopen_ife_draw(lua_State *L);
int luaopen_ife_window(lua_State *L);
