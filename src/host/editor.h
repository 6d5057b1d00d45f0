// Line editing, through GNU Readline.
#pragma once

#include <lua.h>

// Opens the module ife.editor.
int editor_open(lua_State *L);
