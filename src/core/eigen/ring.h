// Counts and solves for a periodic pencil, whose eigenvalues may be double.
#pragma once

#include "core/eigen/pencil.h"

// As sturm_count. It is the count with fixed ends, and one more pivot for the node that joins them.
size_t ring_count(const Pencil *pencil, double shift);

// Its arrays are in scratch memory.
typedef struct {
  double *band, *nodal;
  int *pivots;
} RingSolver;

Status ring_solver_open(Job *job, const Pencil *pencil, RingSolver *solver);

// As sturm_solve, for a real pencil. At a double eigenvalue the pencil with fixed ends is singular
// too, so this needs LAPACK's pivoting.
void ring_solve(const Pencil *pencil, double shift, const RingSolver *solver, double *x);
