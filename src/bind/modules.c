#include "bind/modules.h"

#include <lauxlib.h>

static const luaL_Reg MODULES[] = {
    {"ife.draft", luaopen_ife_draft},
    {"ife.draw", luaopen_ife_draw},
    {"ife.system", luaopen_ife_system},
    {"ife.window", luaopen_ife_window},
    {NULL, NULL},
};

void modules_preload(lua_State *L) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  luaL_setfuncs(L, MODULES, 0);
  lua_pop(L, 1);
}
