#include "host/protected_call.h"

#include "bind/interrupt.h"
#include "host/progress.h"
#include "host/runtime.h"
#include "host/signals.h"

#include <lauxlib.h>
#include <lualib.h>
#include <string.h>
#include <sys/mman.h>

enum {
  COROUTINE_PERIOD = 1000,     // instructions between a coroutine's checks of the flag
  CLEAN_UP_STEPS = 20000,      // what our own code gets to tidy up in, after an interrupt
  STUCK_SECONDS = 3,           // seconds until an unanswered Ctrl-C counts as stuck
  RESERVE = 8 << 20,           // bytes kept back from users' code
  SMALLEST_RESERVE = 64 << 10, // less would be of no use for a report
};

static lua_State *volatile protected_state;
static int steps_left;

static bool in_our_code(lua_State *L, lua_Debug *frame) {
  return lua_getinfo(L, "S", frame) && strncmp(frame->source, OUR_CHUNKS, strlen(OUR_CHUNKS)) == 0;
}

// Raises at every instruction until protected_call is reached, so that no pcall can hold it back.
static void interrupt_hook(lua_State *L, lua_Debug *frame) {
  if (!interrupt_pending || !protected_state) {
    // Setting a hook visits every frame, which would make deep recursion quadratic.
    if (lua_gethookcount(L) != COROUTINE_PERIOD)
      lua_sethook(L, interrupt_hook, LUA_MASKCOUNT, COROUTINE_PERIOD);
    return;
  }
  lua_sethook(L, interrupt_hook, LUA_MASKCOUNT, 1);
  if (in_our_code(L, frame) && steps_left-- > 0) return;
  steps_left = CLEAN_UP_STEPS;
  lua_pushliteral(L, "interrupted");
  lua_error(L);
}

// Hooks don't run inside C functions or finalizers: the only way out of an endless one is to quit.
static void offer_to_quit(double waited) {
  static double offered_after = -1;
  if (waited < STUCK_SECONDS) {
    offered_after = -1;
  } else if (offered_after < 0) {
    offered_after = waited;
    signals_say("\nife: this code cannot be stopped; Ctrl-C once more quits ife\n");
  } else {
    signals_take_default(SIGINT);
  }
}

static void on_interrupt(int number) {
  (void)number;
  static double since;
  if (!interrupt_pending) since = signals_clock();
  interrupt_pending = 1;
  if (!protected_state) return;
  progress_hide();
  offer_to_quit(signals_clock() - since);
  lua_sethook(protected_state, interrupt_hook, LUA_MASKCOUNT, 1);
}

// coroutine.create and coroutine.wrap. The handler can't know which coroutine is running, so each
// has a hook from birth.
static int new_coroutine(lua_State *L) {
  lua_tocfunction(L, lua_upvalueindex(1))(L);
  int result = lua_gettop(L);
  if (lua_isfunction(L, result)) lua_getupvalue(L, result, 1);
  lua_sethook(lua_tothread(L, -1), interrupt_hook, LUA_MASKCOUNT, COROUTINE_PERIOD);
  lua_settop(L, result);
  return 1;
}

static void hook_coroutines(lua_State *L, const char *maker) {
  lua_getglobal(L, LUA_COLIBNAME);
  lua_getfield(L, -1, maker);
  lua_pushcclosure(L, new_coroutine, 1);
  lua_setfield(L, -2, maker);
  lua_pop(L, 1);
}

typedef struct {
  char *start;
  size_t size;
} Reserve;

// Holds address space back, so that there is some to report with and read the next line in when
// the user's data fill the rest. It takes at most half of what is free.
static Reserve hold_reserve(void) {
  for (size_t size = RESERVE; size >= SMALLEST_RESERVE; size /= 2) {
    char *start = mmap(NULL, 2 * size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) continue;
    munmap(start + size, size);
    return (Reserve){start, size};
  }
  return (Reserve){NULL, 0};
}

// The message handler: describe(error), which is never itself interrupted.
static int describe(lua_State *L) {
  lua_State *state = protected_state;
  protected_state = NULL;
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_pushvalue(L, 1);
  if (lua_pcall(L, 1, 1, 0) != LUA_OK) lua_settop(L, 1);
  protected_state = state;
  if (interrupt_pending) lua_sethook(L, interrupt_hook, LUA_MASKCOUNT, 1);
  return 1;
}

static int call_interruptibly(lua_State *L, int handler) {
  Reserve reserve = hold_reserve();
  steps_left = 0;
  protected_state = L;
  if (interrupt_pending) lua_sethook(L, interrupt_hook, LUA_MASKCOUNT, 1);
  progress_start();
  int status = lua_pcall(L, 0, 0, handler);
  protected_state = NULL;
  progress_stop();
  if (lua_gethook(L) == interrupt_hook) lua_sethook(L, NULL, 0, 0);
  if (reserve.start) munmap(reserve.start, reserve.size);
  return status;
}

static int protected_call(lua_State *L) {
  lua_settop(L, 2);
  lua_pushcclosure(L, describe, 1);
  lua_pushvalue(L, 1);
  int status = call_interruptibly(L, 2);
  bool interrupted = interrupt_pending;
  interrupt_pending = 0;
  if (interrupted) { // The signal may have cut a read or a write short.
    clearerr(stdin);
    clearerr(stdout);
  }
  if (status == LUA_ERRMEM) lua_gc(L, LUA_GCCOLLECT);
  const char *outcome = status == LUA_OK ? "ok" : "error";
  lua_settop(L, 3);
  lua_pushstring(L, interrupted ? "interrupted" : outcome);
  lua_insert(L, 3);
  return 2;
}

void protected_call_open(lua_State *L) {
  hook_coroutines(L, "create");
  hook_coroutines(L, "wrap");
  signal(SIGINT, SIG_DFL); // As in lua, `kill -INT` stops a script in the background too.
  signals_catch(SIGINT, on_interrupt, 0);
  lua_pushcfunction(L, protected_call);
}
