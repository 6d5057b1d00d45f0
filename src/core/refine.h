// Iterative refinement: LAPACK's factors, in double, against a residual in `real` that keeps the
// equations' structure. It removes the round-off of long eliminations, and gives quad precision.
#pragma once

#include "core/job.h"

typedef struct {
  bool is_flux;
  double rise; // about how much of u a unit of it makes
} Unknown;

typedef struct {
  size_t size;
  const Unknown *unknowns;
  double least_level; // of u, which may vanish at every node
  const void *context;
  // load - matrix x
  void (*residual)(const void *context, const real *x, double *rows);
  // The size of the terms of each balance other than diffusion, with `level` added to |u|.
  void (*magnitude)(const void *context, const real *x, real level, double *rows);
  // Overwrites `rows` with matrix^-1 rows.
  void (*substitute)(const void *context, double *rows);
} LinearSystem;

// Solves into x. *amplification is the factor by which a relative change of c, gamma or f may move
// u, relative to its largest value. STATUS_SINGULAR if that leaves no digit.
Status refine(Job *job, const LinearSystem *system, real *x, double *amplification);
