// Module ife.draft: a file written under a temporary name, which replaces its target in one step.
// Calls that fail return nil and the reason, as Lua's own io does.
#include "bind/luaopen.h"

#include <errno.h>
#include <lauxlib.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ATOMIC_FILE "ife.draft"

enum { MOST_NAMES = 1000 }; // to try, when other temporary files are in the way

typedef struct {
  FILE *stream;
  char target[PATH_MAX];
  char temporary[PATH_MAX + 32]; // empty when there is none to remove
} AtomicFile;

// In the target's folder, since a rename cannot cross file systems.
static FILE *open_temporary(AtomicFile *file) {
  const char *slash = strrchr(file->target, '/');
  int folder = slash ? (int)(slash - file->target) + 1 : 0;
  for (int attempt = 0; attempt < MOST_NAMES; attempt++) {
    snprintf(file->temporary, sizeof file->temporary, "%.*s.ife-%d-%d", folder, file->target,
             (int)getpid(), attempt);
    FILE *stream = fopen(file->temporary, "wxe");
    if (stream) return stream;
    if (errno != EEXIST) break;
  }
  file->temporary[0] = '\0';
  return NULL;
}

// The new file takes the old one's permissions, and a link goes on pointing to it.
static bool start(AtomicFile *file, const char *path) {
  struct stat old;
  bool exists = stat(path, &old) == 0;
  if (!exists && errno != ENOENT) return false;
  if (exists && !S_ISREG(old.st_mode)) { // a pipe or a device must not be replaced
    file->stream = fopen(path, "we");
    return file->stream;
  }
  if (exists && (access(path, W_OK) != 0 || !realpath(path, file->target))) return false;
  if (!exists) snprintf(file->target, sizeof file->target, "%s", path);
  file->stream = open_temporary(file);
  // Some file systems have no permissions to set, which is no reason to lose the work.
  if (file->stream && exists) (void)fchmod(fileno(file->stream), old.st_mode & 0777);
  return file->stream;
}

// open(path) -> file, to be closed
static int open_file(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  AtomicFile *file = lua_newuserdatauv(L, sizeof *file, 0);
  memset(file, 0, sizeof *file);
  luaL_setmetatable(L, ATOMIC_FILE);
  return start(file, path) ? 1 : luaL_fileresult(L, false, NULL);
}

static AtomicFile *check_file(lua_State *L) {
  AtomicFile *file = luaL_checkudata(L, 1, ATOMIC_FILE);
  luaL_argcheck(L, file->stream, 1, "the draft is closed");
  return file;
}

// file:write(text)
static int write_file(lua_State *L) {
  AtomicFile *file = check_file(L);
  size_t size;
  const char *text = luaL_checklstring(L, 2, &size);
  return luaL_fileresult(L, fwrite(text, 1, size, file->stream) == size, NULL);
}

// file:commit() replaces the target, once everything is safely on the disk.
static int commit(lua_State *L) {
  AtomicFile *file = check_file(L);
  FILE *stream = file->stream;
  bool replaces = file->temporary[0];
  if (fflush(stream) != 0 || (replaces && fsync(fileno(stream)) != 0 && errno != EINVAL))
    return luaL_fileresult(L, false, NULL);
  file->stream = NULL;
  bool done = fclose(stream) == 0 && (!replaces || rename(file->temporary, file->target) == 0);
  if (done) file->temporary[0] = '\0';
  return luaL_fileresult(L, done, NULL);
}

static int discard(lua_State *L) {
  AtomicFile *file = luaL_checkudata(L, 1, ATOMIC_FILE);
  if (file->stream) fclose(file->stream);
  if (file->temporary[0]) unlink(file->temporary);
  file->stream = NULL;
  file->temporary[0] = '\0';
  return 0;
}

int luaopen_ife_draft(lua_State *L) {
  static const luaL_Reg METHODS[] = {
      {"write", write_file}, {"commit", commit}, {"__gc", discard},
      {"__close", discard},  {NULL, NULL},
  };
  static const luaL_Reg FUNCTIONS[] = {{"open", open_file}, {NULL, NULL}};
  luaL_newmetatable(L, ATOMIC_FILE);
  luaL_setfuncs(L, METHODS, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  luaL_newlib(L, FUNCTIONS);
  return 1;
}
