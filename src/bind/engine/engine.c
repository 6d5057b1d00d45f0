// The module ife.engine; compiled for quad precision, ife.engine_quad.
#include "bind/engine/objects.h"
#include "bind/modules.h"

void class_new(lua_State *L, const char *name, lua_CFunction finalize) {
  luaL_newmetatable(L, name);
  lua_pushcfunction(L, finalize);
  lua_setfield(L, -2, "__gc");
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
}

int luaopen_ife_engine(lua_State *L) {
  task_open(L);
  model_open(L);
  solution_open(L);
  basis_open(L);
  lua_newtable(L);
  lua_pushcfunction(L, model_new);
  lua_setfield(L, -2, "model");
  set_number(L, "epsilon", REAL_EPSILON);
  return 1;
}
