// Step control by step doubling. A window of time is crossed in N steps and in 2N, and the second
// result is kept if the two agree. Comparing only at the window's end ignores what dies out within
// it: ten equal steps take any quench to fourteen digits, with no need to follow its first
// instants.
#pragma once

#include "core/time/radau.h"
#include "core/time/stops.h"

typedef struct {
  double tolerance; // for one window, relative to u
  double floor;     // u counts as at least this fraction of its peak so far
  double least;     // and as at least this
  double effort;    // the fraction of the usual limit on work
} StepTolerance;

typedef struct {
  real step;
  double error;
} RejectedStep;

typedef struct {
  Radau radau;
  State state, coarse, fine;
  // The reference solution only ever takes the longer steps, perhaps in another space. So its
  // distance from the state shows the error of both kinds, as it has built up.
  Radau *reference_radau;             // NULL without a reference solution
  State reference, earlier_reference; // the latter at the start of `last`, as `fine` is
  Window last;
  StepTolerance accuracy;
  const Stop *stop; // that it is heading for
  real horizon, step;
  double peak, highest;   // of u so far: as it counts for decay, and at any instant
  double most_work;       // beyond this the tolerance gives way
  double excess;          // the largest error of a window that was let pass for that reason
  double error_sum;       // the sum of the windows' errors
  double noise;           // an error that was lately found to be round-off
  RejectedStep rejected;  // the longest step that was lately rejected with about the same error
  unsigned quiet_windows; // with errors that may be round-off, and no longer step after them
  real *magnitudes;       // system.size, in scratch memory: the integral in time of
                          // semidiscrete_add_magnitudes
  Resolvent response;     // to the magnitudes, with the shift 1 / response_time
  real response_time;
} StepControl;

// Starts from the initial values, in scratch memory. `reference` may be NULL, or `space` itself.
Status step_control_open(Job *job, const Space *space, const Space *reference, const Field *initial,
                         const Schedule *schedule, StepTolerance accuracy, StepControl *stepper);

// A bound on the error in u that the round-off of the balances has built up by time t. Both the
// state and the reference solution may have that error, so their distance need not show it.
double step_control_round_off(StepControl *stepper, real t);

Stepper step_control_stepper(StepControl *stepper);
