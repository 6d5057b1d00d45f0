#include "bind/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The number after `label` at the start of some line of a file, or NaN.
static double read_number(const char *path, const char *label) {
  FILE *file = fopen(path, "re");
  if (!file) return NAN;
  char line[256], *end;
  double number = NAN;
  while (isnan(number) && fgets(line, sizeof line, file)) {
    if (strncmp(line, label, strlen(label)) != 0) continue;
    number = (double)strtoull(line + strlen(label), &end, 10);
    if (end == line + strlen(label)) number = NAN;
  }
  fclose(file);
  return number;
}

size_t memory_available(void) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  bytes = fmin(bytes, 1024 * read_number("/proc/meminfo", "MemAvailable:"));
  // A container's limit, in either version of control groups. fmin passes over NaN.
  bytes = fmin(bytes, read_number("/sys/fs/cgroup/memory.max", "") -
                          read_number("/sys/fs/cgroup/memory.stat", "anon "));
  bytes = fmin(bytes, read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", "") -
                          read_number("/sys/fs/cgroup/memory/memory.stat", "total_rss "));
  return (size_t)fmax(0.9 * bytes, 1);
}
