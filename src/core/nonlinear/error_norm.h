// The norm in which a step's errors are judged. An error matters by what is left of it at the next
// requested time. In a time T diffusion spreads it over a length l = sqrt(T beta / capacity), so
//
//   what is left of e <= min(max |e|, integral of |e| / l).
//
// That is what lets the steps pass a quench, whose first instants no step can resolve. But a large
// error is not linear, so none counts as less than its cube.
//
// Ahead of a front that invades an unstable state, as in Fisher's equation, errors grow at some
// rate g until the front arrives. So there the mesh weighs them against its leading edge, exp(-x
// sqrt(g / D)).
#pragma once

#include "core/nonlinear/galerkin.h"

typedef struct {
  double time_left,
      time_to_last; // from the end of the step to the next requested time, and the last
  double time_gone; // and from the start to there
  // An unknown that is still rising from nothing counts as larger by up to this factor.
  double most_rise;
  double least[MOST_UNKNOWNS];                               // and each counts as at least this
  double sizes[MOST_UNKNOWNS], present_sizes[MOST_UNKNOWNS]; // with that factor, and without
  // The unknowns that are still far below what the others could make of them, and may be mere
  // noise. They count as at least `floor` times that.
  SlotSet dormant;
  double floor;
} ErrorNorm;

// Sets the sizes, for a step that is this part of the time since the data last switched.
void error_norm_scale(ErrorNorm *norm, const Discretization *discrete, const real *start,
                      const real *end, double part);

// Sets the weight of each cell and unknown, which is 1 except where x is small and would grow.
void error_norm_weigh(const ErrorNorm *norm, const Galerkin *galerkin, const real *x,
                      double *weights);

// The length l for an unknown in a layer, by the latest linearization.
double error_norm_reach(const ErrorNorm *norm, const Galerkin *galerkin, int i, size_t layer);

// The largest over the unknowns, each relative to its size, and over the fronts.
double error_norm_of(const ErrorNorm *norm, const Galerkin *galerkin, const real *error);
