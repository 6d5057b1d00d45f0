#include "core/time/march.h"

#include <string.h>

enum { MOST_STEPS = 10 }; // of the longer kind, in a window

// As Radau counts it: about ten seconds.
static const double MOST_WORK = 1e10;

static const double MOST_NOISE = 1e-10;

static Status start(Radau *radau, const Field *initial, State *state, double *peak) {
  real magnitude;
  TRY(radau_state(radau, state));
  TRY(motion_content(&radau->motion, initial, state->rest, &magnitude));
  *peak = (double)magnitude;
  return STATUS_OK;
}

Status march_open(Job *job, const Space *space, const Space *witness, const Field *initial,
                  const Schedule *schedule, Control control, March *march) {
  *march = (March){.control = control, .horizon = schedule->stops[schedule->count - 1].t};
  real early = schedule->stops[1].t / 2;
  TRY(radau_open(job, space, early, schedule->unsteady, &march->radau));
  TRY(start(&march->radau, initial, &march->state, &march->peak));
  TRY(radau_state(&march->radau, &march->coarse));
  TRY(radau_state(&march->radau, &march->fine));
  TRY(SCRATCH(job, march->magnitudes, march->radau.motion.size));
  memset(march->magnitudes, 0, march->radau.motion.size * sizeof(real));
  TRY(resolvent_open(job, &march->radau.motion, &march->response));
  double steps = 2000 * control.effort + 100 * (double)schedule->marks;
  march->most_work = control.effort * MOST_WORK + march->radau.step_work * steps;
  if (!witness) return STATUS_OK;
  march->witness_radau = &march->radau;
  if (witness != space) {
    TRY(SCRATCH(job, march->witness_radau, 1));
    TRY(radau_open(job, witness, early, schedule->unsteady, march->witness_radau));
  }
  return start(march->witness_radau, initial, &march->witness, &march->peak);
}

// The difference of the two crossings, relative to u. INFINITY if either is not finite.
static Status cross(March *march, Window window, int steps, double *error) {
  const Motion *motion = &march->radau.motion;
  TRY(radau_advance(&march->radau, window, 2 * steps, &march->state, &march->fine));
  TRY(radau_advance(&march->radau, window, steps, &march->state, &march->coarse));
  double least = fmax(fmax(march->control.floor * march->peak, march->control.least), 1e-280);
  double size = fmax((double)motion_distance(motion, march->fine.x, NULL), least);
  *error = (double)motion_distance(motion, march->fine.x, march->coarse.x) / size;
  if (!isfinite(*error)) *error = INFINITY;
  return STATUS_OK;
}

static Status accept(March *march, Window window, int steps, double error) {
  State old = march->state;
  march->state = march->fine, march->fine = old;
  double size = (double)motion_distance(&march->radau.motion, march->state.x, NULL);
  // A spike counts only by its mean over all time, or all that follows would pass for decayed.
  double share = march->stop->spikes ? (double)(window.length / march->horizon) : 1;
  march->peak = fmax(march->peak, share * size), march->height = fmax(march->height, size);
  if (error == INFINITY || size > 1e280) {
    Finding when = {march->radau.motion.may_grow ? "u" : NULL,
                    .x = (double)(window.origin + window.start)};
    return worker_fail(&march->radau.motion.host, STATUS_OVERFLOW, when);
  }
  march->drift += error;
  motion_add_magnitudes(&march->radau.motion, march->state.x, window.length, march->magnitudes);
  if (!march->witness_radau) return STATUS_OK;
  march->witness_radau->motion.host.done = march->radau.motion.host.done;
  return radau_advance(march->witness_radau, window, steps, &march->witness, &march->witness);
}

// Past the limit on work, each further hundredth costs a digit, so the march always ends.
static double tolerance_now(const March *march) {
  double overrun = fmax(march->radau.work / march->most_work - 1, 0);
  return fmax(march->control.tolerance * pow(10, 100 * overrun),
              fmax(march->noise, march->stop->grain));
}

// Steps change by powers of two, which lets their factors serve again. The error goes as about h^6.
static double doublings_for(double error, double tolerance) {
  return floor(log2(tolerance / error) / 6 - 0.2);
}

// A tiny error that comes again with far shorter steps is round-off, and has to be borne.
static void shorten(March *march, real step, double error) {
  Failure *earlier = &march->failure;
  bool alike = error < MOST_NOISE && error > earlier->error / 16 && error < 16 * earlier->error;
  march->step = step * exp2(fmin(fmax(doublings_for(error, tolerance_now(march)), -4), -1));
  if (alike && step <= earlier->step / 4) {
    march->noise = 2 * fmax(error, earlier->error), march->step = earlier->step;
  } else if (!alike || step > earlier->step) {
    *earlier = (Failure){step, error};
  }
}

// Round-off may also hide how small the error is, so a longer step is tried from time to time.
static void lengthen(March *march, real step, double error) {
  double doublings = error > 0 ? fmin(doublings_for(error, tolerance_now(march)), 2) : 2;
  if (doublings < 1) doublings = error < MOST_NOISE && ++march->windows % 4 == 0;
  march->step = real_max(march->step, step * exp2(doublings));
  march->noise *= 0.95;
}

// Crosses as much of `left` as the error allows in one window, and sets that window's length.
static Status advance(March *march, Window *window, real left) {
  for (;;) {
    double needed = fmax(ceil((double)(left / march->step) - 1e-6), 1), error;
    int steps = (int)fmin(needed, MOST_STEPS);
    window->length = needed > MOST_STEPS ? steps * march->step : left;
    TRY(cross(march, *window, steps, &error));
    real step = window->length / steps;
    bool shortest = step < 1e-30 * left || step < 0x1p-50 * window->start;
    if (error < tolerance_now(march) || shortest) {
      if (march->radau.work > march->most_work) march->excess = fmax(march->excess, error);
      lengthen(march, step, shortest ? 0 : error);
      return accept(march, *window, steps, error);
    }
    shorten(march, step, error);
  }
}

// Rounding acts as a source of epsilon times the magnitudes. One backward Euler step of length t
// gives its effect: that grows with t in a mode that does not decay, and levels off in the others.
// The shift is complex, so that it meets no eigenvalue if c < 0.
double march_round_off(March *march, real t) {
  const Motion *motion = &march->radau.motion;
  if (t > 2 * march->response_time) {
    resolvent_factor(&march->response, (1 + I) / (double)t);
    march->response_time = t;
  }
  Complex *rows = march->radau.rows[0];
  for (size_t i = 0; i < motion->size; i++)
    rows[i] = (double)(REAL_EPSILON * march->magnitudes[i] / march->response_time);
  resolvent_solve(&march->response, rows);
  real *error = march->coarse.x; // free between windows
  for (size_t i = 0; i < motion->size; i++) error[i] = fabs(creal(rows[i])) + fabs(cimag(rows[i]));
  return (double)motion_distance(motion, error, NULL);
}

Status march_to(March *march, const Stop *stop) {
  const Stop *from = stop - 1;
  real length = stop->t - from->t;
  Window window = {from->t, .earliest = from->t + from->blur, .latest = stop->t - stop->blur};
  if (stop->hold > 0) window.earliest = window.latest = stop->hold;
  march->stop = stop;
  // Steps that are far too long damp a growing mode, both alike. So they must lengthen gradually.
  if (from->switches && march->radau.motion.may_grow)
    march->step = 1 / (1e6 / length + march->radau.motion.growth);
  else if (from->t == 0)
    march->step = length / MOST_STEPS;
  for (;; window.start += window.length) {
    real left = length - window.start;
    march->radau.motion.host.done = (double)((from->t + window.start) / march->horizon);
    TRY(advance(march, &window, left));
    if (window.length == left) return STATUS_OK;
  }
}
