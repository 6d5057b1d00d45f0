// Newton's method on one mesh, damped by Deuflhard's natural monotonicity test: a step must shorten
// the next correction, as the same Jacobian gives it. So the scaling of the equations plays no
// part, and each unknown is measured against its own magnitude. See Deuflhard, Newton Methods for
// Nonlinear Problems, section 3.3.
#pragma once

#include "core/nonlinear/block_solver.h"

// A problem on the way to the steady one.
typedef struct {
  real load, linearity; // as in Instant
  real inverse_step;    // of a backward Euler step in pseudo-time, with a capacity of 1; or 0
  bool is_undamped;
} Homotopy;

// It must not be moved. Its arrays belong to its arena.
typedef struct {
  Arena arena;
  Galerkin galerkin;
  BlockSolver solver;
  Instant instant;
  real *x;
  real *start; // at the start of the step in pseudo-time
  PointValues at_start;
  real *rate, *trial, *residual, *correction, *next_correction;
  double *solved;
  Homotopy homotopy;
  double scales[MOST_UNKNOWNS];
  double error;   // the latest correction, relative to the scales
  int iterations; // of the latest solve
} Newton;

// Frees what it held before, and leaves x and `start` unset.
Status newton_open(Job *job, const System *system, const Mesh *mesh, Newton *newton);

// Iterates until the correction is below the tolerance, or is round-off. Then the instant holds the
// values of x. With STATUS_NO_CONVERGENCE, x is the best iterate and so are those values.
Status newton_solve(Newton *newton, Homotopy homotopy, double tolerance, int most_iterations);

// Unknown i of the result, all in `arena`.
Status newton_solution(Newton *newton, int i, Arena *arena, Solution *solution);

// The effect of rounding on the result of newton_solve: on u relative to its scale, at its largest
// over the unknowns, and on the flux of each.
double newton_round_off(Newton *newton, double *in_flux);
