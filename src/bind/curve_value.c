#include "bind/curve_value.h"

#include "bind/tracer/hidden_branch.h"
#include "bind/tracer/recording.h"

#include <lauxlib.h>

static const char CURVE[] = "ife.native_curve";

Curve *curve_check(lua_State *L, int index) {
  Curve **owner = luaL_checkudata(L, index, CURVE);
  if (!*owner) luaL_error(L, "this curve has been finalized");
  return *owner;
}

static int release(lua_State *L) {
  Curve **owner = lua_touserdata(L, 1);
  curve_release(*owner);
  *owner = NULL;
  return 0;
}

// curve:at(x, order, from_left) -> the value, or nil outside the range. A tracer value is recorded.
static int value_at(lua_State *L) {
  Curve *curve = curve_check(L, 1);
  int order = (int)lua_tointeger(L, 3);
  bool from_left = lua_toboolean(L, 4);
  // A side cannot be recorded, so then the tracer value is refused, and its function called
  // directly.
  if (recording_is_tracer_value(L, 2) && !from_left)
    return recording_push_curve(L, 2, curve, order);
  double value = curve_at(curve, luaL_checknumber(L, 2), order, from_left);
  if (isnan(value))
    lua_pushnil(L);
  else
    lua_pushnumber(L, value);
  return 1;
}

// curve:set_outside(word)
static int set_outside(lua_State *L) {
  static const char *const WORDS[] = {"error", "hold", "extend", "repeat", NULL};
  curve_check(L, 1)->outside = luaL_checkoption(L, 2, NULL, WORDS);
  return 0;
}

// curve:shape() -> the number of pieces, and the highest degree
static int shape(lua_State *L) {
  const Curve *curve = curve_check(L, 1);
  int degree = 0;
  for (size_t k = 0; k < curve->count; k++) {
    const CurvePiece *piece = &curve->pieces[k];
    bool is_constant = piece->degree == 1 && piece->left == piece->right;
    degree = int_max(degree, is_constant ? 0 : piece->degree);
  }
  lua_pushinteger(L, (lua_Integer)curve->count);
  lua_pushinteger(L, degree);
  return 2;
}

// Relative to the curve's largest value. NaN for the zero curve.
static int round_off(lua_State *L) {
  const Curve *curve = curve_check(L, 1);
  lua_pushnumber(L, curve->round_off / fmax(-curve->bounds.lo, curve->bounds.hi));
  return 1;
}

void curve_push_class(lua_State *L) {
  static const luaL_Reg METHODS[] = {{"at", value_at},  {"set_outside", set_outside},
                                     {"shape", shape},  {"round_off", round_off},
                                     {"__gc", release}, {0}};
  if (!luaL_newmetatable(L, CURVE)) return;
  luaL_setfuncs(L, METHODS, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  hidden_branch_trust(value_at);
}

Curve *curve_push(lua_State *L) {
  Curve **owner = lua_newuserdatauv(L, sizeof(Curve *), 0);
  *owner = NULL;
  curve_push_class(L);
  lua_setmetatable(L, -2);
  *owner = curve_new();
  if (!*owner) luaL_error(L, "not enough memory");
  return *owner;
}
