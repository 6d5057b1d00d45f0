// Standard output as Unix tools treat it: a closed pipe ends the process quietly, and any other
// failure is reported and gives exit status 1. Output also clears the progress note away.
#pragma once

#include <lua.h>

// Replaces print, io.write and file:write.
void output_open(lua_State *L);
