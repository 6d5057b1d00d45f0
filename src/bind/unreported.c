#include "bind/unreported.h"

#include "bind/bytecode.h"

enum { MOST_VOUCHED = 64 };

static lua_CFunction vouched[MOST_VOUCHED];
static int vouched_count;

typedef struct {
  lua_Hook outer; // the hook that was there, which goes on counting instructions
  bool may_branch;
} Watch;

// A hook has no other way to find the call that it serves.
static Watch *current;

static bool is_vouched(lua_CFunction function) {
  for (int k = 0; k < vouched_count; k++)
    if (vouched[k] == function) return true;
  return false;
}

void unreported_vouch(lua_CFunction function) {
  if (!is_vouched(function) && vouched_count < MOST_VOUCHED) vouched[vouched_count++] = function;
}

static void on_event(lua_State *L, lua_Debug *frame) {
  if (!current) return; // a coroutine has inherited this hook
  if (frame->event == LUA_HOOKCOUNT) {
    if (current->outer) current->outer(L, frame);
    return;
  }
  if (current->may_branch) return;
  lua_getinfo(L, "f", frame);
  lua_CFunction native = lua_tocfunction(L, -1);
  current->may_branch = native ? !is_vouched(native) : bytecode_tests_equality(L);
  lua_pop(L, 1);
}

int unreported_pcall(lua_State *L, int arguments, int results, bool *may_branch) {
  lua_Hook before = lua_gethook(L);
  int mask = lua_gethookmask(L), period = lua_gethookcount(L);
  Watch *enclosing = current;
  Watch watch = {.outer = before == on_event && enclosing ? enclosing->outer : before};
  current = &watch;
  lua_sethook(L, on_event, LUA_MASKCALL | (mask & LUA_MASKCOUNT), period);
  int status = lua_pcall(L, arguments, results, 0);
  bool watched_throughout = lua_gethook(L) == on_event; // Ctrl-C sets a hook of its own
  if (watched_throughout) lua_sethook(L, before, mask, period);
  current = enclosing;
  *may_branch = watch.may_branch || !watched_throughout;
  return status;
}
