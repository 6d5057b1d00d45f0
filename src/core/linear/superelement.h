// A second static condensation, for fine meshes: a run of cells across which u and the flux change
// little becomes one link of the ladder, by marching from its left end to its right.
#pragma once

#include "core/linear/tridiagonal.h"

// Cell j has its Coupling at couplings + j coupling_stride, and its two loads at data + j stride.
typedef struct {
  int count;
  const real *couplings;
  size_t coupling_stride;
  real *data;
  size_t stride;
} Superelement;

// Joins the cells into one link, unless marching across them could lose digits.
bool superelement_condense(const Superelement *superelement, CondensedCell *condensed);

// Given u and F of the joined link, overwrites each cell's loads with its own u_L and F.
void superelement_recover(const Superelement *superelement, const CondensedCell *condensed, real u,
                          real flux);
