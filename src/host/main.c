// Sets up Lua and hands the command line to ife.cli, which decides everything else.
#include "bind/interrupt.h"
#include "host/editor.h"
#include "host/memory_limits.h"
#include "host/output.h"
#include "host/protected_call.h"
#include "host/runtime.h"
#include "host/signals.h"

#include <lauxlib.h>
#include <stdlib.h>

enum { INTERRUPTED = 130 }; // what ife.cli returns, and a shell shows, after SIGINT

// What ife.cli gets from the host: see ife.Host in scripts/ife/cli/init.lua.
static void push_host(lua_State *L) {
  lua_newtable(L);
  lua_pushliteral(L, IFE_VERSION);
  lua_setfield(L, -2, "version");
  lua_pushliteral(L, IFE_FEATURES);
  lua_setfield(L, -2, "features");
  protected_call_open(L);
  lua_setfield(L, -2, "guard");
  lua_pushcfunction(L, output_as_comments);
  lua_setfield(L, -2, "output_as_comments");
}

static void push_words(lua_State *L, char **argv) {
  lua_newtable(L);
  for (int i = 0; argv[i]; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i);
  }
}

static int run(lua_State *L) {
  char **argv = lua_touserdata(L, 1);
  runtime_open(L);
  output_open(L);
  luaL_requiref(L, "ife.editor", editor_open, 0);
  runtime_load_ife(L);
  runtime_require(L, "ife.cli");
  lua_getfield(L, -1, "main");
  push_host(L);
  push_words(L, argv);
  lua_call(L, 2, 1);
  return 1;
}

static int fail(const char *reason) {
  fprintf(stderr, "ife: %s\n", reason ? reason : "failed for an unknown reason");
  return EXIT_FAILURE;
}

// A shell goes on with its loop or script unless the command really died of the signal.
static void die_of_interrupt(void) {
  fflush(NULL);
  signals_take_default(SIGINT);
}

int main(int argc, char **argv) {
  (void)argc;
  memory_limits_prepare();
  lua_State *L = luaL_newstate();
  if (!L) return fail("not enough memory");
  lua_pushcfunction(L, run);
  lua_pushlightuserdata(L, argv);
  int status = lua_pcall(L, 1, 1, 0) ? fail(lua_tostring(L, -1)) : (int)lua_tointeger(L, -1);
  lua_close(L);
  if (status == INTERRUPTED || interrupt_pending) die_of_interrupt();
  return status;
}
