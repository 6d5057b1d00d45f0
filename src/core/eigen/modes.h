// The lowest eigenvalues and modes of -x^-m (x^m beta u')' + gamma u' + c u = lambda capacity u.
// The model must have a capacity, and no jumps.
#pragma once

#include "core/adapt/loop.h"
#include "core/eigen/spectrum.h"

typedef struct {
  const Model *model;
  Resolution resolution;
  const Field *factor; // see integrating_factor.h
  double phase;        // see pencil.h
  int count;
  // Of the lowest, how many get modes. modes_adapt raises it where only modes can guide the mesh.
  int with_modes;
  double ceiling; // modes_adapt lowers `count` to the number of eigenvalues below this
} Eigenproblem;

typedef struct {
  const Space *space;   // this and both arrays are in the arena of the solve
  Eigenpair *pairs;     // problem->count of them, without their vectors
  Solution *modes;      // problem->with_modes of them
  double unresolved_at; // of a chosen mesh: see initial_mesh.h
} Modes;

// Fills in the resolution and the factor, which go to the job's scratch memory.
Status modes_resolve(Job *job, Method method, Eigenproblem *problem);

// The modes of one space, at any scale. They go to `arena`.
Status modes_solve(Job *job, Arena *arena, const Eigenproblem *problem, const Space *space,
                   Modes *modes);

// The same on a mesh chosen for the goal, with errors that include the mesh's. These are above the
// tolerance if round-off or the limit on work came first. `arena` must be empty.
Status modes_adapt(Job *job, Arena *arena, Eigenproblem *problem, Goal goal, Modes *modes);

// Makes the integral of capacity u^2 x^m, with the reservoirs, 1, and u positive where 1e-12 of
// that lies to its left.
Status modes_normalise(Job *job, Solution *mode);
