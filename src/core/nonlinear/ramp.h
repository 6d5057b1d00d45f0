// A quench looks the same on every scale of time, so no shorter step makes it less nonlinear. So
// where the state breaks a condition on its values, at the start or after a switch, that condition
// is brought in over a time too short to leave an error.
#pragma once

#include "core/nonlinear/galerkin.h"

typedef struct {
  real duration;  // 0 if there is nothing to bring in
  real *mismatch; // for each unknown at each end of a smooth piece, in scratch memory
  real of_scalars[MOST_SCALARS]; // that of the value at a Stefan front
} Ramp;

Status ramp_open(Job *job, const System *system, Ramp *ramp);

// Measures the mismatches of x at time t, and sets the duration if any is large beside its unknown.
Status ramp_begin(Ramp *ramp, Galerkin *galerkin, real t, const real *x, real duration);

// Takes from a residual what has not yet been brought in.
void ramp_apply(const Ramp *ramp, const Discretization *discrete, real elapsed, real *residual);
