// Module ife.rows: columns of values as rows of text. Lua would take seconds over a million rows.
#include "bind/decimal.h"
#include "bind/luaopen.h"

#include <lauxlib.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>

enum { PUT = 1, COLUMNS, WRITERS, COUNT, BETWEEN, IN_FULL }; // the arguments
enum { PART_SIZE = 1 << 16 }; // bytes; each call of `put` lets Ctrl-C in

// If the value on top of the stack is a finite number, pops it and adds all its digits.
static bool add_number(lua_State *L, luaL_Buffer *text) {
  if (lua_type(L, -1) != LUA_TNUMBER) return false;
  double x = lua_tonumber(L, -1);
  if (!isfinite(x)) return false;
  bool is_integer = lua_isinteger(L, -1);
  lua_Integer n = is_integer ? lua_tointeger(L, -1) : 0;
  lua_pop(L, 1); // The buffer may need the top of the stack.
  char *start = luaL_prepbuffsize(text, DECIMAL_SIZE);
  luaL_addsize(text, (is_integer ? decimal_integer(start, n) : decimal_float(start, x)) - start);
  return true;
}

// Pops a value, and adds what its column's writer makes of it.
static void add_written(lua_State *L, luaL_Buffer *text, int column, lua_Integer row) {
  lua_geti(L, WRITERS, column);
  lua_insert(L, -2);
  lua_pushinteger(L, row);
  lua_call(L, 2, 1);
  luaL_checkstring(L, -1);
  luaL_addvalue(text);
}

static void put_part(lua_State *L, luaL_Buffer *text) {
  luaL_pushresult(text);
  lua_pushvalue(L, PUT);
  lua_insert(L, -2);
  lua_call(L, 1, 0);
}

// write(put, columns, writers, count, between, in_full) calls put with the text of `count` rows, in
// parts. Commas separate the cells, and `between` the rows. The text of columns[k][i] is
// writers[k](value, i), except that with `in_full` a finite number is written as "%d" or "%.17g".
static int write_rows(lua_State *L) {
  size_t between_size;
  const char *between = luaL_checklstring(L, BETWEEN, &between_size);
  lua_Integer count = luaL_checkinteger(L, COUNT);
  bool in_full = lua_toboolean(L, IN_FULL);
  int width = (int)luaL_len(L, COLUMNS);
  lua_settop(L, IN_FULL);
  luaL_checkstack(L, width + LUA_MINSTACK, "too many columns");
  for (int k = 1; k <= width; k++) lua_geti(L, COLUMNS, k);
  luaL_Buffer text;
  luaL_buffinitsize(L, &text, PART_SIZE);
  for (lua_Integer i = 1; i <= count; i++) {
    if (i > 1) luaL_addlstring(&text, between, between_size);
    for (int k = 1; k <= width; k++) {
      if (k > 1) luaL_addchar(&text, ',');
      lua_geti(L, IN_FULL + k, i);
      if (!in_full || !add_number(L, &text)) add_written(L, &text, k, i);
    }
    if (luaL_bufflen(&text) < PART_SIZE / 2) continue;
    put_part(L, &text);
    luaL_buffinitsize(L, &text, PART_SIZE);
  }
  put_part(L, &text);
  return 0;
}

// new_column(count) -> an empty list with room for `count` values, which fills twice as fast
static int new_column(lua_State *L) {
  lua_Integer count = luaL_checkinteger(L, 1);
  lua_createtable(L, count < INT_MAX ? (int)count : INT_MAX, 0);
  return 1;
}

// is_list(table) -> whether its keys come as 1, 2, 3 and so on, as a list's nearly always do
static int is_list(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  bool in_order = true;
  lua_pushnil(L);
  for (lua_Integer i = 1; in_order && lua_next(L, 1); i++) {
    lua_pop(L, 1);
    in_order = lua_isinteger(L, -1) && lua_tointeger(L, -1) == i;
  }
  lua_pushboolean(L, in_order);
  return 1;
}

// count_within(list, first, low, high) -> how many entries in a row, from list[first] on, are
// numbers between low and high
static int count_within(lua_State *L) {
  lua_Integer first = luaL_checkinteger(L, 2), i = first;
  double low = luaL_checknumber(L, 3), high = luaL_checknumber(L, 4);
  for (; lua_geti(L, 1, i) == LUA_TNUMBER; i++) {
    double x = lua_tonumber(L, -1);
    if (!(x > low && x < high)) break;
    lua_pop(L, 1);
  }
  lua_pushinteger(L, i - first);
  return 1;
}

int luaopen_ife_rows(lua_State *L) {
  static const luaL_Reg FUNCTIONS[] = {{"write", write_rows},
                                       {"new_column", new_column},
                                       {"count_within", count_within},
                                       {"is_list", is_list},
                                       {0}};
  luaL_newlib(L, FUNCTIONS);
  return 1;
}
