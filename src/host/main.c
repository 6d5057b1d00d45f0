#include "bind/modules.h"
#include "host/embedded.h"

#include <lauxlib.h>
#include <lualib.h>
#include <string.h>

// A package searcher: module ife.x is the embedded file ife/x.lua, and ife is ife/init.lua.
static int search_embedded(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  const char *stem = strcmp(name, "ife") == 0 ? "ife/init" : luaL_gsub(L, name, ".", "/");
  const char *path = lua_pushfstring(L, "%s.lua", stem);
  for (const EmbeddedFile *file = embedded_files; file->path; file++) {
    if (strcmp(file->path, path) != 0) continue;
    const char *chunk = lua_pushfstring(L, "=[ife] %s", path);
    if (luaL_loadbuffer(L, (const char *)file->text, file->size, chunk)) return lua_error(L);
    return 1;
  }
  return 0;
}

static int run(lua_State *L) {
  char **argv = lua_touserdata(L, 1);
  luaL_openlibs(L);
  modules_preload(L);
  lua_getglobal(L, "package");
  lua_getfield(L, -1, "searchers");
  lua_pushcfunction(L, search_embedded);
  lua_rawseti(L, -2, 4);
  lua_newtable(L);
  for (int i = 1; argv[i]; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i - 1);
  }
  lua_setglobal(L, "arg");
  lua_getglobal(L, "require");
  lua_pushliteral(L, "ife");
  lua_call(L, 1, 0);
  if (luaL_dofile(L, argv[1])) return lua_error(L);
  return 0;
}

int main(int argc, char **argv) {
  (void)argc;
  lua_State *L = luaL_newstate();
  lua_pushcfunction(L, run);
  lua_pushlightuserdata(L, argv);
  int failed = lua_pcall(L, 1, 0, 0) != LUA_OK;
  if (failed) fprintf(stderr, "ife: %s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
