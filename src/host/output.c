#include "host/output.h"

#include "bind/watch.h"
#include "host/progress.h"

#include <errno.h>
#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void quit_if_failed(void) {
  if (!ferror(stdout) || watch_interrupted) return;
  fprintf(stderr, "ife: cannot write to standard output: %s\n", strerror(errno ? errno : EIO));
  clearerr(stdout);
  fflush(NULL);
  _exit(EXIT_FAILURE);
}

static void flush_output(void) {
  progress_hide();
  errno = 0;
  fflush(stdout);
  quit_if_failed();
}

// Lua's own print writes as it converts, and converting a figure can take long enough for the
// progress note to come back.
static int print(lua_State *L) {
  int count = lua_gettop(L);
  for (int i = 1; i <= count; i++) {
    luaL_tolstring(L, i, NULL);
    lua_replace(L, i);
  }
  progress_hide();
  for (int i = 1; i <= count; i++) {
    if (i > 1) putchar('\t');
    fwrite(lua_tostring(L, i), 1, lua_rawlen(L, i), stdout);
  }
  putchar('\n');
  fflush(stdout);
  quit_if_failed();
  return 0;
}

// Stands in for a function that may write to the terminal, which is its upvalue.
static int write_checked(lua_State *L) {
  const luaL_Stream *file = luaL_testudata(L, 1, LUA_FILEHANDLE);
  if (!file || file->f == stdout || file->f == stderr) progress_hide();
  int results = lua_tocfunction(L, lua_upvalueindex(1))(L);
  quit_if_failed();
  return results;
}

// Wraps a function of the table on top of the stack.
static void check_writes(lua_State *L, const char *name) {
  lua_getfield(L, -1, name);
  lua_pushcclosure(L, write_checked, 1);
  lua_setfield(L, -2, name);
}

void output_open(lua_State *L) {
  int top = lua_gettop(L);
  signal(SIGPIPE, SIG_DFL);
  atexit(flush_output);
  lua_register(L, "print", print);
  lua_getglobal(L, LUA_OSLIBNAME);
  check_writes(L, "execute");
  lua_getglobal(L, LUA_IOLIBNAME);
  check_writes(L, "write");
  check_writes(L, "flush");
  luaL_getmetatable(L, LUA_FILEHANDLE);
  lua_getfield(L, -1, "__index");
  check_writes(L, "write");
  check_writes(L, "flush");
  lua_settop(L, top);
}
