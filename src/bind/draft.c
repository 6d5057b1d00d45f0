// Module ife.draft: a file written under a temporary name, which replaces its target in one step.
// Calls that fail return nil and the reason, as Lua's own io does.
#include "bind/modules.h"

#include <errno.h>
#include <lauxlib.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT "ife.draft"

typedef struct {
  FILE *stream;
  char target[PATH_MAX];
  char temporary[PATH_MAX + 32]; // empty when there is none to remove
} Draft;

// In the target's folder, since a rename cannot cross file systems.
static FILE *open_temporary(Draft *draft) {
  const char *slash = strrchr(draft->target, '/');
  int folder = slash ? (int)(slash - draft->target) + 1 : 0;
  for (int attempt = 0; attempt < 1000; attempt++) {
    snprintf(draft->temporary, sizeof draft->temporary, "%.*s.ife-%d-%d", folder, draft->target,
             (int)getpid(), attempt);
    FILE *stream = fopen(draft->temporary, "wxe");
    if (stream) return stream;
    if (errno != EEXIST) break;
  }
  draft->temporary[0] = '\0';
  return NULL;
}

// The new file takes the old one's permissions, and a link goes on pointing to it.
static bool start(Draft *draft, const char *path) {
  struct stat old;
  bool exists = stat(path, &old) == 0;
  if (!exists && errno != ENOENT) return false;
  if (exists && !S_ISREG(old.st_mode)) { // a pipe or a device must not be replaced
    draft->stream = fopen(path, "we");
    return draft->stream;
  }
  if (exists && (access(path, W_OK) != 0 || !realpath(path, draft->target))) return false;
  if (!exists) snprintf(draft->target, sizeof draft->target, "%s", path);
  draft->stream = open_temporary(draft);
  // Some file systems have no permissions to set, which is no reason to lose the work.
  if (draft->stream && exists) (void)fchmod(fileno(draft->stream), old.st_mode & 0777);
  return draft->stream;
}

// open(path) -> draft, to be closed
static int open_draft(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  Draft *draft = lua_newuserdatauv(L, sizeof *draft, 0);
  memset(draft, 0, sizeof *draft);
  luaL_setmetatable(L, DRAFT);
  return start(draft, path) ? 1 : luaL_fileresult(L, false, NULL);
}

static Draft *check_draft(lua_State *L) {
  Draft *draft = luaL_checkudata(L, 1, DRAFT);
  luaL_argcheck(L, draft->stream, 1, "the draft is closed");
  return draft;
}

// draft:write(text)
static int write_draft(lua_State *L) {
  Draft *draft = check_draft(L);
  size_t size;
  const char *text = luaL_checklstring(L, 2, &size);
  return luaL_fileresult(L, fwrite(text, 1, size, draft->stream) == size, NULL);
}

// draft:commit() replaces the target, once everything is safely on the disk.
static int commit(lua_State *L) {
  Draft *draft = check_draft(L);
  FILE *stream = draft->stream;
  bool replaces = draft->temporary[0];
  if (fflush(stream) != 0 || (replaces && fsync(fileno(stream)) != 0 && errno != EINVAL))
    return luaL_fileresult(L, false, NULL);
  draft->stream = NULL;
  bool done = fclose(stream) == 0 && (!replaces || rename(draft->temporary, draft->target) == 0);
  if (done) draft->temporary[0] = '\0';
  return luaL_fileresult(L, done, NULL);
}

static int discard(lua_State *L) {
  Draft *draft = luaL_checkudata(L, 1, DRAFT);
  if (draft->stream) fclose(draft->stream);
  if (draft->temporary[0]) unlink(draft->temporary);
  draft->stream = NULL;
  draft->temporary[0] = '\0';
  return 0;
}

int luaopen_ife_draft(lua_State *L) {
  static const luaL_Reg METHODS[] = {
      {"write", write_draft}, {"commit", commit}, {"__gc", discard},
      {"__close", discard},   {NULL, NULL},
  };
  static const luaL_Reg FUNCTIONS[] = {{"open", open_draft}, {NULL, NULL}};
  luaL_newmetatable(L, DRAFT);
  luaL_setfuncs(L, METHODS, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  luaL_newlib(L, FUNCTIONS);
  return 1;
}
