// Module ife.window: how much text fits on the terminal.
#include "bind/window.h"

#include "bind/luaopen.h"

#include <lauxlib.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

locale_t window_utf8_locale(void) {
  static const char *const NAMES[] = {"C.UTF-8", "en_US.UTF-8", "UTF-8"};
  static locale_t found;
  for (size_t i = 0; !found && i < sizeof NAMES / sizeof *NAMES; i++)
    found = newlocale(LC_CTYPE_MASK, NAMES[i], (locale_t)0);
  return found;
}

// size([file]) -> columns and rows of the terminal on the file or standard output, or nothing
static int size(lua_State *L) {
  const luaL_Stream *file = luaL_testudata(L, 1, LUA_FILEHANDLE);
  int descriptor = file && file->closef ? fileno(file->f) : STDOUT_FILENO;
  struct winsize window;
  if (ioctl(descriptor, TIOCGWINSZ, &window) != 0 || !window.ws_col || !window.ws_row) return 0;
  lua_pushinteger(L, window.ws_col);
  lua_pushinteger(L, window.ws_row);
  return 2;
}

// cells(code point) -> the columns that it takes: 0 for an accent, 2 for an ideograph
static int cells(lua_State *L) {
  wchar_t code = (wchar_t)luaL_checkinteger(L, 1);
  locale_t before = uselocale(window_utf8_locale());
  int width = wcwidth(code);
  uselocale(before);
  lua_pushinteger(L, width < 0 ? 1 : width);
  return 1;
}

int luaopen_ife_window(lua_State *L) {
  static const luaL_Reg FUNCTIONS[] = {{"size", size}, {"cells", cells}, {NULL, NULL}};
  luaL_newlib(L, FUNCTIONS);
  return 1;
}
