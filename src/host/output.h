// Standard output as Unix tools treat it: a closed pipe ends the process quietly, and any other
// failure is reported and gives exit status 1. Output also clears the progress note away.
#pragma once

#include <lua.h>

// Replaces print, and the functions of io and os that write or start a program.
void output_open(lua_State *L);

// output_as_comments(on), for Lua: ends an unfinished comment, and sets whether each line of
// standard output starts with "# ", as a comment does in the Test Anything Protocol.
int output_as_comments(lua_State *L);
