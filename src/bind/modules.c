#include "bind/modules.h"

#include "bind/luaopen.h"
#include "bind/tracer/recording.h"

#include <lauxlib.h>

int quad_luaopen_ife_engine(lua_State *L); // as scripts/quad-names renames it

static const luaL_Reg MODULES[] = {
    {"ife.curves", luaopen_ife_curves},
    {"ife.delimited", luaopen_ife_delimited},
    {"ife.draft", luaopen_ife_draft},
    {"ife.draw", luaopen_ife_draw},
    {"ife.engine", luaopen_ife_engine},
#ifdef IFE_HAS_QUAD
    {"ife.engine_quad", quad_luaopen_ife_engine},
#endif
    {"ife.gsl", luaopen_ife_gsl},
    {"ife.matrices", luaopen_ife_matrices},
    {"ife.recording", luaopen_ife_recording},
    {"ife.rows", luaopen_ife_rows},
    {"ife.system", luaopen_ife_system},
    {"ife.window", luaopen_ife_window},
    {NULL, NULL},
};

void modules_preload(lua_State *L) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  luaL_setfuncs(L, MODULES, 0);
  lua_pop(L, 1);
}
