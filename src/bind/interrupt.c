#include "bind/interrupt.h"

volatile sig_atomic_t interrupt_pending;
void (*interrupt_on_progress)(const char *task, double done);

bool interrupt_poll(const char *task, double done) {
  if (interrupt_on_progress) interrupt_on_progress(task, done);
  return !interrupt_pending;
}
