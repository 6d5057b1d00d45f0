// Makes a chosen allocation fail, or Ctrl-C arrive at a chosen moment. The linker's --wrap sends
// ife's calls here, and Lua gets a global `faults`.
#include <lauxlib.h>
#include <signal.h>
#include <stdbool.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names.
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size), *__wrap_realloc(void *old, size_t size);
bool __real_interrupt_poll(const char *task, double done);
bool __wrap_interrupt_poll(const char *task, double done);
void __real_luaL_openlibs(lua_State *L), __wrap_luaL_openlibs(lua_State *L);
void __real_rl_callback_handler_install(const char *prompt, void (*accept)(char *));
void __wrap_rl_callback_handler_install(const char *prompt, void (*accept)(char *));
// NOLINTEND(bugprone-reserved-identifier)

typedef enum { LUA_MEMORY, NATIVE_MEMORY, LUA_INTERRUPT, NATIVE_INTERRUPT, NONE } Kind;

static Kind armed = NONE;
static lua_Integer chances, first, length;
static lua_Alloc usual_allocator;

static bool strikes(Kind kind) {
  if (kind != armed) return false;
  lua_Integer chance = __atomic_add_fetch(&chances, 1, __ATOMIC_RELAXED);
  return chance >= first && chance - first < length;
}

void *__wrap_malloc(size_t size) { return strikes(NATIVE_MEMORY) ? NULL : __real_malloc(size); }

void *__wrap_calloc(size_t count, size_t size) {
  return strikes(NATIVE_MEMORY) ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size) {
  return strikes(NATIVE_MEMORY) ? NULL : __real_realloc(old, size);
}

bool __wrap_interrupt_poll(const char *task, double done) {
  if (strikes(NATIVE_INTERRUPT)) raise(SIGINT);
  return __real_interrupt_poll(task, done);
}

static void *allocate(void *state, void *old, size_t old_size, size_t size) {
  if (size > 0 && strikes(LUA_INTERRUPT)) raise(SIGINT);
  return size > 0 && strikes(LUA_MEMORY) ? NULL : usual_allocator(state, old, old_size, size);
}

// faults.arm(kind, first, length): strikes at `length` chances in a row, counted from 1
static int arm(lua_State *L) {
  static const char *const KINDS[] = {"Lua memory", "native memory", "interrupt in Lua",
                                      "interrupt in C", NULL};
  first = luaL_checkinteger(L, 2), length = luaL_checkinteger(L, 3), chances = 0;
  armed = luaL_checkoption(L, 1, NULL, KINDS);
  return 0;
}

// faults.chances() -> how many there were, from the last arming to the next prompt
static int count_chances(lua_State *L) {
  lua_pushinteger(L, chances);
  return 1;
}

// Faults last until the next prompt, so they reach the prompt's own code as well.
void __wrap_rl_callback_handler_install(const char *prompt, void (*accept)(char *)) {
  armed = NONE;
  __real_rl_callback_handler_install(prompt, accept);
}

void __wrap_luaL_openlibs(lua_State *L) {
  static const luaL_Reg FUNCTIONS[] = {{"arm", arm}, {"chances", count_chances}, {NULL, NULL}};
  void *state;
  usual_allocator = lua_getallocf(L, &state);
  lua_setallocf(L, allocate, state);
  __real_luaL_openlibs(L);
  luaL_newlib(L, FUNCTIONS);
  lua_setglobal(L, "faults");
}
