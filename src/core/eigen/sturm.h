// Solves with K - shift M, by the same elimination as inertia.h counts with.
#pragma once

#include "core/eigen/pencil.h"

// What a cell's unknowns are for a level of 1 at its left end, and no load.
typedef struct {
  double rise, right, bubble; // `right` is the level at its right end
  int nearest;                // the bubble that `bubble` belongs to, or -1
} CellResponse;

// Overwrites the load in x, of pencil->size numbers, with the solution. Fixed ends get the two
// `levels`, which must be 0 for others. `responses` is workspace, one for each cell.
void sturm_solve(const Pencil *pencil, double shift, const double levels[2],
                 CellResponse *responses, double *x);
