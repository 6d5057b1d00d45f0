// The Sturm count, by block elimination of K - shift M from the right end to the left. All that
// lies right of a node acts on it as one admittance, a continued fraction in the cells' resistances
// and row sums, so that no digits are lost to fine meshes, slivers or contrasts.
#pragma once

#include "core/eigen/pencil.h"

enum { SHIFT_LANES = 16 }; // so many shifts go through the cells side by side

typedef struct {
  double shift;
  double negatives; // pivots: by Sylvester's law of inertia, the eigenvalues below the shift
  // log2 of how far the solution that meets one end's condition misses the other's. That miss is a
  // smooth function of the shift, and its roots are the eigenvalues.
  double log_miss;
} Inertia;

// Fills in `count` of them, from their shifts.
Status inertia_find(Job *job, const Pencil *pencil, size_t count, Inertia *inertias);
