// The integrating factor rho = exp(-integral of gamma / beta). It makes the operator symmetric:
// rho x^m (-x^-m (x^m beta u')' + gamma u') = -(rho x^m beta u')'.
#pragma once

#include "core/model/resolution.h"

// Sets *factor to rho, scaled so that its extremes are reciprocal, or to NULL if gamma is zero.
// Cuts the resolution's pieces so that rho changes little in each, and raises their degrees for it.
// STATUS_OVERFLOW if rho exceeds the number range. All goes to the job's scratch memory.
Status integrating_factor(Job *job, const Model *model, Resolution *resolution,
                          const Field **factor);
