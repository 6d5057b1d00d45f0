#include "bind/watch.h"

volatile sig_atomic_t watch_interrupted;
void (*watch_progress)(const char *task, double done);

bool watch_continue(const char *task, double done) {
  if (watch_progress) watch_progress(task, done);
  return !watch_interrupted;
}
