#include "host/output.h"

#include "bind/interrupt.h"
#include "host/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool commenting, in_comment;

static void quit_if_failed(void) {
  if (!ferror(stdout) || interrupt_pending) return;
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

static void put(const char *text, size_t size) {
  if (!commenting) {
    fwrite(text, 1, size, stdout);
    return;
  }
  for (size_t i = 0; i < size; i++) {
    if (!in_comment) fputs("# ", stdout);
    putchar(text[i]);
    in_comment = text[i] != '\n';
  }
}

int output_as_comments(lua_State *L) {
  progress_hide();
  if (in_comment) put("\n", 1);
  commenting = lua_toboolean(L, 1);
  return 0;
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
    if (i > 1) put("\t", 1);
    put(lua_tostring(L, i), lua_rawlen(L, i));
  }
  put("\n", 1);
  fflush(stdout);
  quit_if_failed();
  return 0;
}

// Wraps a function that may write to the terminal, which is its upvalue.
static int write_checked(lua_State *L) {
  const luaL_Stream *file = luaL_testudata(L, 1, LUA_FILEHANDLE);
  if (!file || file->f == stdout || file->f == stderr) progress_hide();
  int results = lua_tocfunction(L, lua_upvalueindex(1))(L);
  quit_if_failed();
  return results;
}

// Writes the arguments from `first` on to the file on top of the stack, and returns that file.
static int write_comments(lua_State *L, int first) {
  progress_hide();
  for (int i = first; i < lua_gettop(L); i++) {
    size_t size;
    const char *text = luaL_checklstring(L, i, &size);
    put(text, size);
  }
  quit_if_failed();
  return 1;
}

static bool is_standard_output(lua_State *L, int index) {
  const luaL_Stream *file = luaL_testudata(L, index, LUA_FILEHANDLE);
  return file && file->f == stdout;
}

// file:write
static int write_to_file(lua_State *L) {
  if (!commenting || !is_standard_output(L, 1)) return write_checked(L);
  lua_pushvalue(L, 1);
  return write_comments(L, 2);
}

// io.write, whose second upvalue is io.output
static int write_to_default(lua_State *L) {
  if (!commenting) return write_checked(L);
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_call(L, 0, 1);
  if (is_standard_output(L, -1)) return write_comments(L, 1);
  lua_pop(L, 1);
  return write_checked(L);
}

// os.execute and io.popen. Another program's lines cannot be marked, so they go to standard error.
static int start_program(lua_State *L) {
  if (!commenting) return write_checked(L);
  luaL_optstring(L, 1, NULL);
  flush_output();
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, 1);
  int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  if (output < 0) return luaL_fileresult(L, false, NULL);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
  dup2(output, STDOUT_FILENO);
  close(output);
  return status == LUA_OK ? lua_gettop(L) : lua_error(L);
}

// Replaces a function of the table on top of the stack. The upvalues are the original and the
// table's field `output`.
static void wrap(lua_State *L, const char *name, lua_CFunction wrapper) {
  lua_getfield(L, -1, name);
  lua_getfield(L, -2, "output");
  lua_pushcclosure(L, wrapper, 2);
  lua_setfield(L, -2, name);
}

void output_open(lua_State *L) {
  int top = lua_gettop(L);
  signal(SIGPIPE, SIG_DFL);
  atexit(flush_output);
  lua_register(L, "print", print);
  lua_getglobal(L, LUA_OSLIBNAME);
  wrap(L, "execute", start_program);
  lua_getglobal(L, LUA_IOLIBNAME);
  wrap(L, "popen", start_program);
  wrap(L, "write", write_to_default);
  wrap(L, "flush", write_checked);
  luaL_getmetatable(L, LUA_FILEHANDLE);
  lua_getfield(L, -1, "__index");
  wrap(L, "write", write_to_file);
  wrap(L, "flush", write_checked);
  lua_settop(L, top);
}
