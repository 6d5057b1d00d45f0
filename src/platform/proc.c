#include "platform/proc.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_PATH = 4096 }; // Linux's PATH_MAX

// Where a version of control groups is mounted, and its names for the limit and for the memory in
// use that cannot be reclaimed. The page cache can be, so it does not count.
typedef struct {
  const char *mount, *limit, *used;
} Hierarchy;

static const Hierarchy VERSION_1 = {"/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "};
static const Hierarchy VERSION_2 = {"/sys/fs/cgroup", "memory.max", "anon "};

static FILE *open_in(const char *folder, const char *name) {
  char path[LONGEST_PATH];
  int length = snprintf(path, sizeof path, "%s/%s", folder, name);
  return length < LONGEST_PATH ? fopen(path, "r") : NULL;
}

// The number after `label` at the start of some line of a file, or else `otherwise`.
static double read_number(const char *folder, const char *name, const char *label,
                          double otherwise) {
  FILE *file = open_in(folder, name);
  if (!file) return otherwise;
  char line[256], *end;
  double number = otherwise;
  while (fgets(line, sizeof line, file)) {
    if (strncmp(line, label, strlen(label)) != 0) continue;
    unsigned long long found = strtoull(line + strlen(label), &end, 10);
    if (end > line + strlen(label)) number = (double)found;
    break;
  }
  fclose(file);
  return number;
}

// The least room in a group and its ancestors. A container may have its own group mounted at the
// top and still be told the whole path, so folders that are missing are passed over.
static double room_in_group(const char *root, const Hierarchy *hierarchy, const char *group) {
  char folder[LONGEST_PATH];
  int length = snprintf(folder, sizeof folder, "%s%s%s/", root, hierarchy->mount, group);
  if (length >= LONGEST_PATH) return INFINITY;
  char *top = folder + strlen(root) + strlen(hierarchy->mount);
  double room = INFINITY;
  for (char *slash = strrchr(top, '/'); slash; slash = strrchr(top, '/')) {
    *slash = '\0';
    double limit = read_number(folder, hierarchy->limit, "", INFINITY);
    if (limit < INFINITY)
      room = fmin(room, limit - read_number(folder, "memory.stat", hierarchy->used, 0));
  }
  return room;
}

static bool lists_memory(char *controllers) {
  char *rest;
  for (char *name = strtok_r(controllers, ",", &rest); name; name = strtok_r(NULL, ",", &rest))
    if (strcmp(name, "memory") == 0) return true;
  return false;
}

// A line of /proc/self/cgroup is "number:controllers:group"; version 2 names no controllers.
static double room_by_line(const char *root, char *line) {
  line[strcspn(line, "\n")] = '\0';
  char *controllers = strchr(line, ':');
  char *group = controllers ? strchr(++controllers, ':') : NULL;
  if (!group) return INFINITY;
  *group++ = '\0';
  if (*controllers == '\0') return room_in_group(root, &VERSION_2, group);
  return lists_memory(controllers) ? room_in_group(root, &VERSION_1, group) : INFINITY;
}

double proc_memory_available(const char *root) {
  double room = 1024 * read_number(root, "proc/meminfo", "MemAvailable:", INFINITY);
  FILE *groups = open_in(root, "proc/self/cgroup");
  if (!groups) {
    room = fmin(room, room_in_group(root, &VERSION_1, ""));
    return fmin(room, room_in_group(root, &VERSION_2, ""));
  }
  char line[LONGEST_PATH];
  while (fgets(line, sizeof line, groups)) room = fmin(room, room_by_line(root, line));
  fclose(groups);
  return room;
}
