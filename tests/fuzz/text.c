// A libFuzzer harness for the source loader, the prompt's parser, completion and ife.read. They are
// mostly Lua, so the lines that they reach are reported to the fuzzer as counters of its own.
#include "host/runtime.h"

#include <lauxlib.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { COUNTERS = 1 << 16 };
static uint8_t counters[COUNTERS] __attribute__((used, section("__libfuzzer_extra_counters")));

static void count_line(lua_State *L, lua_Debug *frame) {
  static size_t previous;
  lua_getinfo(L, "S", frame);
  size_t here = ((uintptr_t)frame->source >> 4) * 40503 + (size_t)frame->currentline * 131;
  counters[(here ^ previous) % COUNTERS] = 1;
  previous = here >> 1;
}

static void call_or_abort(lua_State *L, int arguments, int results) {
  if (lua_pcall(L, arguments, results, 0) == LUA_OK) return;
  fprintf(stderr, "%s\n", lua_tostring(L, -1));
  abort();
}

static int open_properties(lua_State *L) {
  runtime_open(L);
  runtime_load_ife(L);
  runtime_require(L, "support.text_properties");
  lua_sethook(L, count_line, LUA_MASKLINE, 0);
  return 1;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static lua_State *L;
  if (!L) {
    L = luaL_newstate();
    lua_pushcfunction(L, open_properties);
    call_or_abort(L, 0, 1);
  }
  lua_pushvalue(L, 1);
  lua_pushlstring(L, (const char *)data, size);
  call_or_abort(L, 1, 0);
  return 0;
}
