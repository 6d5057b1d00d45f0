// Module ife.draw: Lua's view of draw/canvas.h. It is an empty table in a build without Cairo.
#include "bind/luaopen.h"

#include <lauxlib.h>

#ifdef IFE_CAIRO
#include "draw/canvas.h"

#define CANVAS "ife.canvas"

static Canvas *check_canvas(lua_State *L) {
  Canvas **owner = luaL_checkudata(L, 1, CANVAS);
  luaL_argcheck(L, *owner, 1, "the canvas is closed");
  return *owner;
}

// open(format, width, height, dpi, title, date) -> canvas, to be closed
static int open_canvas(lua_State *L) {
  static const char *const FORMATS[] = {"svg", "pdf", "png", NULL};
  CanvasFormat format = luaL_checkoption(L, 1, NULL, FORMATS);
  double width = luaL_checknumber(L, 2), height = luaL_checknumber(L, 3);
  double dpi = luaL_checknumber(L, 4);
  const char *title = luaL_checkstring(L, 5), *date = luaL_optstring(L, 6, NULL);
  Canvas **owner = lua_newuserdatauv(L, sizeof(Canvas *), 0);
  *owner = NULL;
  luaL_setmetatable(L, CANVAS);
  *owner = canvas_open(format, width, height, dpi, title, date);
  return *owner ? 1 : luaL_error(L, "not enough memory");
}

static int close_canvas(lua_State *L) {
  Canvas **owner = luaL_checkudata(L, 1, CANVAS);
  canvas_close(*owner);
  *owner = NULL;
  return 0;
}

// has_font() -> boolean
static int has_font(lua_State *L) {
  lua_pushboolean(L, canvas_has_font());
  return 1;
}

// canvas:scale(factor)
static int scale(lua_State *L) {
  canvas_scale(check_canvas(L), luaL_checknumber(L, 2));
  return 0;
}

// canvas:path({x1, y1, x2, y2, ...}, colour, width, dash, gap); with no width it fills
static int path(lua_State *L) {
  Canvas *canvas = check_canvas(L);
  luaL_checktype(L, 2, LUA_TTABLE);
  Pen pen = {(unsigned)luaL_checkinteger(L, 3), luaL_optnumber(L, 4, 0), luaL_optnumber(L, 5, 0),
             luaL_optnumber(L, 6, 0)};
  lua_Integer count = (lua_Integer)lua_rawlen(L, 2);
  for (lua_Integer i = 1; i < count; i += 2) {
    lua_rawgeti(L, 2, i);
    lua_rawgeti(L, 2, i + 1);
    canvas_extend(canvas, lua_tonumber(L, -2), lua_tonumber(L, -1));
    lua_pop(L, 2);
  }
  canvas_paint(canvas, pen);
  return 0;
}

// canvas:image(pixels, columns, left, top, width, height), with three bytes to a pixel
static int image(lua_State *L) {
  enum { LONGEST_SIDE = 32767 }; // Cairo's limit
  Canvas *canvas = check_canvas(L);
  size_t size;
  const char *pixels = luaL_checklstring(L, 2, &size);
  lua_Integer columns = luaL_checkinteger(L, 3);
  luaL_argcheck(L, columns >= 1 && columns <= LONGEST_SIDE, 3, "out of range");
  size_t rows = size / (3 * (size_t)columns);
  luaL_argcheck(L, rows >= 1 && rows <= LONGEST_SIDE, 2, "too few or too many rows");
  Rectangle place = {luaL_checknumber(L, 4), luaL_checknumber(L, 5), luaL_checknumber(L, 6),
                     luaL_checknumber(L, 7)};
  canvas_image(canvas, (const unsigned char *)pixels, (int)columns, (int)rows, place);
  return 0;
}

// canvas:measure(text, size) -> width
static int measure(lua_State *L) {
  Canvas *canvas = check_canvas(L);
  lua_pushnumber(L, canvas_measure(canvas, luaL_checkstring(L, 2), luaL_checknumber(L, 3)));
  return 1;
}

// canvas:write(text, size, x, y, angle, colour)
static int write_text(lua_State *L) {
  Canvas *canvas = check_canvas(L);
  canvas_write(canvas, luaL_checkstring(L, 2), luaL_checknumber(L, 3), luaL_checknumber(L, 4),
               luaL_checknumber(L, 5), luaL_checknumber(L, 6), (unsigned)luaL_checkinteger(L, 7));
  return 0;
}

// canvas:finish() -> the file's bytes, or nil and the reason
static int finish(lua_State *L) {
  const char *bytes;
  size_t size;
  const char *failure = canvas_finish(check_canvas(L), &bytes, &size);
  if (failure) {
    luaL_pushfail(L);
    lua_pushstring(L, failure);
    return 2;
  }
  lua_pushlstring(L, bytes, size);
  return 1;
}

int luaopen_ife_draw(lua_State *L) {
  static const luaL_Reg METHODS[] = {
      {"scale", scale},      {"path", path},     {"image", image},       {"measure", measure},
      {"write", write_text}, {"finish", finish}, {"__gc", close_canvas}, {"__close", close_canvas},
      {NULL, NULL},
  };
  static const luaL_Reg FUNCTIONS[] = {{"open", open_canvas}, {"has_font", has_font}, {NULL, NULL}};
  luaL_newmetatable(L, CANVAS);
  luaL_setfuncs(L, METHODS, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  luaL_newlib(L, FUNCTIONS);
  return 1;
}

#else

int luaopen_ife_draw(lua_State *L) {
  lua_newtable(L);
  return 1;
}

#endif
