// Counts and solves for a periodic pencil, whose eigenvalues may be double.
#pragma once

#include "core/eigen/admittance.h"

// T = entry / divisor gives u and the flux at a node from those at the right end.
typedef struct {
  double entry[2][2], divisor;
  bool is_reversed; // the sign of T_12, by the pivots, with which it must agree
} Transfer;

static const Transfer IDENTITY_TRANSFER = {{{1, 0}, {0, 1}}, .divisor = 1};

// Moves T across a cell, whose pivot has the determinant `det`.
void ring_extend(Transfer *transfer, Condensed cell, double ratio, double det);

// The pivots are those with fixed ends, and one more for the node that joins them. Returns its
// sign.
double ring_last_pivot(const Pencil *pencil, const Transfer *transfer, double *log_miss);

// Its arrays are in scratch memory.
typedef struct {
  double *band, *nodal;
  int *pivots;
} RingSolver;

Status ring_solver_open(Job *job, const Pencil *pencil, RingSolver *solver);

// As sturm_solve, for a real pencil. At a double eigenvalue the pencil with fixed ends is singular
// too, so this needs LAPACK's pivoting.
void ring_solve(const Pencil *pencil, double shift, const RingSolver *solver, double *x);
