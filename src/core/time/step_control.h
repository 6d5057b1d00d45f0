// Chooses the steps. A window of time is crossed in N steps and in 2N, and the second result stands
// if the two agree. Comparing only at the window's end ignores what dies out within it: ten equal
// steps take any quench to fourteen digits, with no need to follow its first instants.
#pragma once

#include "core/time/radau.h"
#include "core/time/schedule.h"

typedef struct {
  double tolerance; // for one window, relative to u
  double floor;     // u counts as at least this share of its peak so far
  double least;     // and as at least this
  double effort;    // the share of the usual limit on work
} StepTolerance;

typedef struct {
  real step;
  double error;
} Failure;

typedef struct {
  Radau radau;
  State state, coarse, fine;
  // The witness only ever takes the longer steps, perhaps in another space. So its distance from
  // the state shows the error of both kinds, as it has built up.
  Radau *reference_radau; // NULL without a witness
  State reference;
  StepTolerance accuracy;
  const Stop *stop; // that it is heading for
  real horizon, step;
  double peak, height;    // of u so far: as it counts for decay, and at any instant
  double most_work;       // beyond this the tolerance gives way
  double excess;          // the largest error of a window that was let pass for that reason
  double drift;           // the sum of the windows' errors
  double noise;           // an error that was lately found to be round-off
  Failure status_of_call; // the longest steps that have lately failed by about the same error
  unsigned windows;
  real *magnitudes;   // the integral in time of semidiscrete_add_magnitudes
  Resolvent response; // to those, with the shift 1 / response_time
  real response_time;
} StepControl;

// Starts from the initial values, in scratch memory. `witness` may be NULL, or `space` itself.
Status step_control_open(Job *job, const Space *space, const Space *reference, const Field *initial,
                         const Schedule *schedule, StepTolerance accuracy, StepControl *stepper);

// A bound on the error in u that the round-off of the balances has built up by time t. Both the
// state and the witness may share that error, so their distance need not show it.
double step_control_round_off(StepControl *stepper, real t);

// Goes from stop[-1] to this stop.
Status step_control_advance(StepControl *stepper, const Stop *stop);
