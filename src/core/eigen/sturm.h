// The Sturm count, by block elimination of K - shift M from the right end to the left. All that
// lies right of a node acts on it as one admittance, a continued fraction in the cells' resistances
// and row sums, so that no digits are lost to fine meshes, slivers or contrasts.
#pragma once

#include "core/eigen/pencil.h"

// What a cell's unknowns are for a level of 1 at its left end, and no load.
typedef struct {
  double rise, right, bubble; // `right` is the level at its right end
  int nearest;                // the bubble that `bubble` belongs to, or -1
} CellResponse;

// The number of negative pivots: by Sylvester's law of inertia, that of eigenvalues below `shift`.
size_t sturm_count(const Pencil *pencil, double shift);

// Overwrites the load in x, of pencil->size numbers, with the solution. Fixed ends get the two
// `levels`, which must be 0 for others. `responses` is workspace, one for each cell.
void sturm_solve(const Pencil *pencil, double shift, const double levels[2],
                 CellResponse *responses, double *x);
