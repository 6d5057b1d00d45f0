#include "host/runtime.h"

#include "bind/modules.h"
#include "host/embedded.h"

#include <lauxlib.h>
#include <lualib.h>
#include <string.h>

// Registry key of the table that our own Lua files see as their globals.
#define OUR_GLOBALS "ife.globals"

static const EmbeddedFile *find_file(const char *path) {
  for (const EmbeddedFile *file = embedded_files; file->path; file++)
    if (strcmp(file->path, path) == 0) return file;
  return NULL;
}

// embedded.read(path) -> text, or nothing
static int read_embedded(lua_State *L) {
  const EmbeddedFile *file = find_file(luaL_checkstring(L, 1));
  if (!file) return 0;
  lua_pushlstring(L, (const char *)file->text, file->size);
  return 1;
}

// embedded.list(folder) -> the paths that start with it, sorted
static int list_embedded(lua_State *L) {
  const char *folder = luaL_checkstring(L, 1);
  lua_newtable(L);
  for (const EmbeddedFile *file = embedded_files; file->path; file++) {
    if (strncmp(file->path, folder, strlen(folder)) != 0) continue;
    lua_pushstring(L, file->path);
    lua_rawseti(L, -2, luaL_len(L, -2) + 1);
  }
  return 1;
}

static int open_embedded(lua_State *L) {
  static const luaL_Reg FUNCTIONS[] = {{"read", read_embedded}, {"list", list_embedded}, {0}};
  luaL_newlib(L, FUNCTIONS);
  return 1;
}

// A package searcher: module ife.x is the embedded file ife/x.lua or ife/x/init.lua.
static int search_embedded(lua_State *L) {
  const char *stem = luaL_gsub(L, luaL_checkstring(L, 1), ".", "/");
  if (strncmp(stem, "ife", 3) != 0) return 0;
  const EmbeddedFile *file = find_file(lua_pushfstring(L, "%s.lua", stem));
  if (!file) file = find_file(lua_pushfstring(L, "%s/init.lua", stem));
  if (!file) return 0;
  const char *chunk = lua_pushfstring(L, OUR_CHUNKS " %s", file->path);
  if (luaL_loadbuffer(L, (const char *)file->text, file->size, chunk)) return lua_error(L);
  lua_getfield(L, LUA_REGISTRYINDEX, OUR_GLOBALS);
  lua_setupvalue(L, -2, 1);
  return 1;
}

// Ours goes before the searchers that look at files, so no file can stand in for a part of ife.
static void add_searcher(lua_State *L) {
  lua_getglobal(L, LUA_LOADLIBNAME);
  lua_getfield(L, -1, "searchers");
  for (lua_Integer i = luaL_len(L, -1); i >= 2; i--) {
    lua_rawgeti(L, -1, i);
    lua_rawseti(L, -2, i + 1);
  }
  lua_pushcfunction(L, search_embedded);
  lua_rawseti(L, -2, 2);
  lua_pop(L, 2);
}

// While ife loads, its globals are a view of everyone's.
static void share_globals(lua_State *L) {
  lua_newtable(L);
  lua_newtable(L);
  lua_pushglobaltable(L);
  lua_setfield(L, -2, "__index");
  lua_setmetatable(L, -2);
  lua_setfield(L, LUA_REGISTRYINDEX, OUR_GLOBALS);
}

// Then they become a copy, as users do write `error = u:error("l2")` and `table = p:study{...}`.
static void copy_globals(lua_State *L) {
  lua_getfield(L, LUA_REGISTRYINDEX, OUR_GLOBALS);
  lua_pushglobaltable(L);
  for (lua_pushnil(L); lua_next(L, -2);) {
    lua_pushvalue(L, -2);
    lua_insert(L, -2);
    lua_rawset(L, -5);
  }
  lua_pop(L, 2);
}

void runtime_require(lua_State *L, const char *name) {
  lua_getglobal(L, "require");
  lua_pushstring(L, name);
  lua_call(L, 1, 1);
}

void runtime_open(lua_State *L) {
  int top = lua_gettop(L);
  luaL_openlibs(L);
  modules_preload(L);
  luaL_requiref(L, "ife.embedded", open_embedded, 0);
  add_searcher(L);
  lua_settop(L, top);
}

void runtime_load_ife(lua_State *L) {
  share_globals(L);
  runtime_require(L, "ife");
  lua_pop(L, 1);
  copy_globals(L);
}
