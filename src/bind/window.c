// Module ife.window: how much text fits on the terminal.
#include "bind/modules.h"

#include <lauxlib.h>
#include <locale.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

// size() -> columns and rows of the terminal on standard output, or nothing
static int size(lua_State *L) {
  struct winsize window;
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) != 0 || !window.ws_col || !window.ws_row) return 0;
  lua_pushinteger(L, window.ws_col);
  lua_pushinteger(L, window.ws_row);
  return 2;
}

// cells(code point) -> the columns that it takes: 0 for an accent, 2 for an ideograph
static int cells(lua_State *L) {
  static locale_t unicode; // the user's own locale may not be installed
  wchar_t code = (wchar_t)luaL_checkinteger(L, 1);
  if (!unicode) unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  locale_t before = uselocale(unicode);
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
