// The periodic state under data that go as cos(omega t): u = Re(U exp(i omega t)), where
//
//   (K + i omega M) U = load - i omega lift,
//
// in the terms of semidiscrete.h. That is the solve of a time step, with an imaginary shift.
#pragma once

#include "core/adapt/loop.h"

typedef struct {
  const Model *model;
  const Resolution *resolution;
  double omega;
} HarmonicProblem;

typedef struct {
  Solution parts[2]; // the real and the imaginary part of U
  double estimate;   // of the error of U and of its flux, relative to their largest amplitudes
  bool exhausted;    // it came to the limit on its work
} Harmonic;

// On a given space, with no estimate. The results go to `arena`.
Status harmonic_solve(Job *job, Arena *arena, const Space *space, double omega, Harmonic *result);

// On a mesh chosen for the goal. `arena` must be empty.
Status harmonic_adapt(Job *job, Arena *arena, const HarmonicProblem *problem, Goal goal,
                      Harmonic *result);
