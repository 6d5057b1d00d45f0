#include "bind/tracer/hidden_branch.h"

#include "bind/tracer/bytecode.h"

#include <string.h>

// How the chunk names of the Lua half start. It never tests a tracer value for equality.
static const char OUR_FILES[] = "=[ife] ife/";

enum { MOST_TRUSTED = 64 }; // any more stay untrusted, which costs only time

static lua_CFunction trusted[MOST_TRUSTED];
static int trusted_count;

typedef struct {
  lua_Hook outer; // the hook that was there, which goes on counting instructions
  bool saw_call;  // Lua runs no hook inside a finalizer or another hook
  bool may_branch;
} Observation;

// A hook has no other way to find the call that it serves.
static Observation *current;

static bool is_trusted(lua_CFunction function) {
  for (int k = 0; k < trusted_count; k++)
    if (trusted[k] == function) return true;
  return false;
}

void hidden_branch_trust(lua_CFunction function) {
  if (!is_trusted(function) && trusted_count < MOST_TRUSTED) trusted[trusted_count++] = function;
}

static void on_event(lua_State *L, lua_Debug *frame) {
  if (!current) return; // a coroutine has inherited this hook
  if (frame->event == LUA_HOOKCOUNT) {
    if (current->outer) current->outer(L, frame);
    return;
  }
  current->saw_call = true;
  if (current->may_branch) return;
  lua_getinfo(L, "fS", frame);
  lua_CFunction native = lua_tocfunction(L, -1);
  if (native)
    current->may_branch = !is_trusted(native);
  else if (strncmp(frame->source, OUR_FILES, strlen(OUR_FILES)) != 0)
    current->may_branch = bytecode_tests_equality(L);
  lua_pop(L, 1);
}

int hidden_branch_pcall(lua_State *L, int arguments, int results, bool *may_branch) {
  lua_Hook before = lua_gethook(L);
  int mask = lua_gethookmask(L), period = lua_gethookcount(L);
  Observation *enclosing = current;
  Observation observation = {.outer = before};
  if (before == on_event) observation.outer = enclosing ? enclosing->outer : NULL;
  current = &observation;
  lua_sethook(L, on_event, LUA_MASKCALL | (mask & LUA_MASKCOUNT), period);
  int status = lua_pcall(L, arguments, results, 0);
  bool hook_survived = lua_gethook(L) == on_event; // Ctrl-C sets a hook of its own
  if (hook_survived) lua_sethook(L, before, mask, period);
  current = enclosing;
  *may_branch = observation.may_branch || !observation.saw_call || !hook_survived;
  return status;
}
