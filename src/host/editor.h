// Line editing, through GNU Readline.
#pragma once

#include <lua.h>

// Pushes a table of two functions: see ife.Editor in scripts/ife/prompt/init.lua.
void editor_open(lua_State *L);
