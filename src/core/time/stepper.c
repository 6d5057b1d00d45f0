#include "core/time/stepper.h"

Window window_before(const Stop *stop, real gone) {
  const Stop *from = stop - 1;
  Window window = {.origin = from->t,
                   .start = gone,
                   .earliest = from->t + from->blur,
                   .latest = stop->t - stop->blur};
  if (stop->frozen_time > 0) window.earliest = window.latest = stop->frozen_time;
  return window;
}

Status stepper_advance(const Stepper *stepper, const Stop *stop) {
  real length = stop->t - stop[-1].t, gone = 0;
  stepper->head_for(stepper->self, stop);
  for (;;) {
    real left = length - gone, taken;
    TRY(stepper->window(stepper->self, gone, left, false, &taken));
    if (taken == left) return STATUS_OK;
    gone += taken;
  }
}
