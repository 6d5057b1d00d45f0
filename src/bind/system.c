// ife.system: the few things that the Lua half needs of the system and Lua's library lacks.
#include "bind/luaopen.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <lauxlib.h>
#include <stdint.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define FOLDER "ife.system.folder"

// is_terminal(file) -> boolean
static int is_terminal(lua_State *L) {
  const luaL_Stream *file = luaL_testudata(L, 1, LUA_FILEHANDLE);
  lua_pushboolean(L, file && file->closef && isatty(fileno(file->f)));
  return 1;
}

// to_utf8(bytes, encoding) -> the text as far as it is valid, and whether that is all of it
static int to_utf8(lua_State *L) {
  size_t left;
  char *next = (char *)luaL_checklstring(L, 1, &left);
  const char *encoding = luaL_checkstring(L, 2);
  size_t size = 3 * left, room = size; // No byte of any encoding that we read grows further.
  luaL_Buffer text;
  char *end = luaL_buffinitsize(L, &text, size);
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) return luaL_error(L, "this system cannot read %s", encoding);
  iconv(converter, &next, &left, &end, &room);
  iconv_close(converter);
  luaL_pushresultsize(&text, size - room);
  lua_pushboolean(L, left == 0);
  return 2;
}

static int close_folder(lua_State *L) {
  DIR **folder = luaL_checkudata(L, 1, FOLDER);
  if (*folder) closedir(*folder);
  *folder = NULL;
  return 0;
}

// list(path) -> the names in a folder, with "/" after each folder's; none if it can't be read
static int list(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  DIR **folder = lua_newuserdatauv(L, sizeof(DIR *), 0);
  *folder = NULL;
  luaL_setmetatable(L, FOLDER);
  lua_toclose(L, -1);
  *folder = opendir(path);
  lua_newtable(L);
  while (*folder) {
    const struct dirent *entry = readdir(*folder);
    if (!entry) break;
    struct stat about;
    int nested = fstatat(dirfd(*folder), entry->d_name, &about, 0) == 0 && S_ISDIR(about.st_mode);
    lua_pushfstring(L, "%s%s", entry->d_name, nested ? "/" : "");
    lua_rawseti(L, -2, luaL_len(L, -2) + 1);
  }
  return 1;
}

// make_folder(path) -> true, or nil and the reason. Only its owner may look inside.
static int make_folder(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  return luaL_fileresult(L, mkdir(path, S_IRWXU) == 0 || errno == EEXIST, path);
}

// make_private(path) leaves a file to its owner alone, and creates it if need be. A device, such as
// /dev/null, stays as it is, and so does a file whose permissions cannot be set.
static int make_private(lua_State *L) {
  int flags = O_RDONLY | O_CREAT | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
  int file = open(luaL_checkstring(L, 1), flags, S_IRUSR | S_IWUSR);
  if (file < 0) return 0;
  struct stat about;
  if (fstat(file, &about) == 0 && S_ISREG(about.st_mode))
    (void)fchmod(file, about.st_mode & S_IRWXU);
  close(file);
  return 0;
}

// Seconds on a clock that only goes forward; os.clock adds up the time of all threads.
static int wall_clock(lua_State *L) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  lua_pushnumber(L, (double)now.tv_sec + 1e-9 * (double)now.tv_nsec);
  return 1;
}

int luaopen_ife_system(lua_State *L) {
  static const luaL_Reg FUNCTIONS[] = {
      {"is_terminal", is_terminal},
      {"to_utf8", to_utf8},
      {"list", list},
      {"make_folder", make_folder},
      {"make_private", make_private},
      {"clock", wall_clock},
      {NULL, NULL},
  };
  luaL_newmetatable(L, FOLDER);
  lua_pushcfunction(L, close_folder);
  lua_setfield(L, -2, "__close");
  luaL_newlib(L, FUNCTIONS);
  return 1;
}
