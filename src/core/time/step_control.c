#include "core/time/step_control.h"

#include <string.h>

enum { MOST_STEPS = 10 }; // of the longer kind, in a window

// As Radau counts it: about ten seconds.
static const double MOST_WORK = 1e10;

static const double MOST_NOISE = 1e-10;

static Status start(Radau *radau, const Field *initial, State *state, double *peak) {
  real magnitude;
  TRY(radau_state(radau, state));
  TRY(semidiscrete_content(&radau->system, initial, state->rest, &magnitude));
  *peak = (double)magnitude;
  return STATUS_OK;
}

Status step_control_open(Job *job, const Space *space, const Space *reference, const Field *initial,
                         const Schedule *schedule, StepTolerance accuracy, StepControl *stepper) {
  *stepper = (StepControl){.accuracy = accuracy, .horizon = schedule->stops[schedule->count - 1].t};
  real early = schedule->stops[1].t / 2;
  TRY(radau_open(job, space, early, schedule->unsteady, &stepper->radau));
  TRY(start(&stepper->radau, initial, &stepper->state, &stepper->peak));
  TRY(radau_state(&stepper->radau, &stepper->coarse));
  TRY(radau_state(&stepper->radau, &stepper->fine));
  TRY(SCRATCH(job, stepper->magnitudes, stepper->radau.system.size));
  memset(stepper->magnitudes, 0, stepper->radau.system.size * sizeof(real));
  TRY(resolvent_open(job, &stepper->radau.system, &stepper->response));
  double steps = 2000 * accuracy.effort + 100 * (double)schedule->marks;
  stepper->most_work = accuracy.effort * MOST_WORK + stepper->radau.step_work * steps;
  if (!reference) return STATUS_OK;
  stepper->reference_radau = &stepper->radau;
  if (reference != space) {
    TRY(SCRATCH(job, stepper->reference_radau, 1));
    TRY(radau_open(job, reference, early, schedule->unsteady, stepper->reference_radau));
  }
  return start(stepper->reference_radau, initial, &stepper->reference, &stepper->peak);
}

// The difference of the two crossings, relative to u. INFINITY if either is not finite.
static Status cross(StepControl *stepper, Window window, int steps, double *error) {
  const Semidiscrete *system = &stepper->radau.system;
  TRY(radau_advance(&stepper->radau, window, 2 * steps, &stepper->state, &stepper->fine));
  TRY(radau_advance(&stepper->radau, window, steps, &stepper->state, &stepper->coarse));
  double least =
      fmax(fmax(stepper->accuracy.floor * stepper->peak, stepper->accuracy.least), 1e-280);
  double size = fmax((double)semidiscrete_distance(system, stepper->fine.x, NULL), least);
  *error = (double)semidiscrete_distance(system, stepper->fine.x, stepper->coarse.x) / size;
  if (!isfinite(*error)) *error = INFINITY;
  return STATUS_OK;
}

static Status accept(StepControl *stepper, Window window, int steps, double error) {
  State old = stepper->state;
  stepper->state = stepper->fine, stepper->fine = old;
  double size = (double)semidiscrete_distance(&stepper->radau.system, stepper->state.x, NULL);
  // A spike counts only by its mean over all time, or all that follows would pass for decayed.
  double share = stepper->stop->spikes ? (double)(window.length / stepper->horizon) : 1;
  stepper->peak = fmax(stepper->peak, share * size), stepper->height = fmax(stepper->height, size);
  if (error == INFINITY || size > 1e280) {
    Finding when = {stepper->radau.system.may_grow ? "u" : NULL,
                    .x = (double)(window.origin + window.start)};
    return worker_fail(&stepper->radau.system.host, STATUS_OVERFLOW, when);
  }
  stepper->drift += error;
  semidiscrete_add_magnitudes(&stepper->radau.system, stepper->state.x, window.length,
                              stepper->magnitudes);
  if (!stepper->reference_radau) return STATUS_OK;
  stepper->reference_radau->system.host.done = stepper->radau.system.host.done;
  return radau_advance(stepper->reference_radau, window, steps, &stepper->reference,
                       &stepper->reference);
}

// Past the limit on work, each further hundredth costs a digit, so the march always ends.
static double tolerance_now(const StepControl *stepper) {
  double overrun = fmax(stepper->radau.work / stepper->most_work - 1, 0);
  return fmax(stepper->accuracy.tolerance * pow(10, 100 * overrun),
              fmax(stepper->noise, stepper->stop->grain));
}

// Steps change by powers of two, which lets their factors serve again. The error goes as about h^6.
static double doublings_for(double error, double tolerance) {
  return floor(log2(tolerance / error) / 6 - 0.2);
}

// A tiny error that comes again with far shorter steps is round-off, and has to be borne.
static void shorten(StepControl *stepper, real step, double error) {
  Failure *earlier = &stepper->status_of_call;
  bool alike = error < MOST_NOISE && error > earlier->error / 16 && error < 16 * earlier->error;
  stepper->step = step * exp2(fmin(fmax(doublings_for(error, tolerance_now(stepper)), -4), -1));
  if (alike && step <= earlier->step / 4) {
    stepper->noise = 2 * fmax(error, earlier->error), stepper->step = earlier->step;
  } else if (!alike || step > earlier->step) {
    *earlier = (Failure){step, error};
  }
}

// Round-off may also hide how small the error is, so a longer step is tried from time to time.
static void lengthen(StepControl *stepper, real step, double error) {
  double doublings = error > 0 ? fmin(doublings_for(error, tolerance_now(stepper)), 2) : 2;
  if (doublings < 1) doublings = error < MOST_NOISE && ++stepper->windows % 4 == 0;
  stepper->step = real_max(stepper->step, step * exp2(doublings));
  stepper->noise *= 0.95;
}

// Crosses as much of `left` as the error allows in one window, and sets that window's length.
static Status advance(StepControl *stepper, Window *window, real left) {
  for (;;) {
    double needed = fmax(ceil((double)(left / stepper->step) - 1e-6), 1), error;
    int steps = (int)fmin(needed, MOST_STEPS);
    window->length = needed > MOST_STEPS ? steps * stepper->step : left;
    TRY(cross(stepper, *window, steps, &error));
    real step = window->length / steps;
    bool shortest = step < 1e-30 * left || step < 0x1p-50 * window->start;
    if (error < tolerance_now(stepper) || shortest) {
      if (stepper->radau.work > stepper->most_work) stepper->excess = fmax(stepper->excess, error);
      lengthen(stepper, step, shortest ? 0 : error);
      return accept(stepper, *window, steps, error);
    }
    shorten(stepper, step, error);
  }
}

// Rounding acts as a source of epsilon times the magnitudes. One backward Euler step of length t
// gives its effect: that grows with t in a mode that does not decay, and levels off in the others.
// The shift is complex, so that it meets no eigenvalue if c < 0.
double step_control_round_off(StepControl *stepper, real t) {
  const Semidiscrete *system = &stepper->radau.system;
  if (t > 2 * stepper->response_time) {
    resolvent_factor(&stepper->response, (1 + I) / (double)t);
    stepper->response_time = t;
  }
  Complex *rows = stepper->radau.rows[0];
  for (size_t i = 0; i < system->size; i++)
    rows[i] = (double)(REAL_EPSILON * stepper->magnitudes[i] / stepper->response_time);
  resolvent_solve(&stepper->response, rows);
  real *error = stepper->coarse.x; // free between windows
  for (size_t i = 0; i < system->size; i++) error[i] = fabs(creal(rows[i])) + fabs(cimag(rows[i]));
  return (double)semidiscrete_distance(system, error, NULL);
}

Status step_control_advance(StepControl *stepper, const Stop *stop) {
  const Stop *from = stop - 1;
  real length = stop->t - from->t;
  Window window = {from->t, .earliest = from->t + from->blur, .latest = stop->t - stop->blur};
  if (stop->hold > 0) window.earliest = window.latest = stop->hold;
  stepper->stop = stop;
  // Steps that are far too long damp a growing mode, both alike. So they must lengthen gradually.
  if (from->switches && stepper->radau.system.may_grow)
    stepper->step = 1 / (1e6 / length + stepper->radau.system.growth);
  else if (from->t == 0)
    stepper->step = length / MOST_STEPS;
  for (;; window.start += window.length) {
    real left = length - window.start;
    stepper->radau.system.host.done = (double)((from->t + window.start) / stepper->horizon);
    TRY(advance(stepper, &window, left));
    if (window.length == left) return STATUS_OK;
  }
}
