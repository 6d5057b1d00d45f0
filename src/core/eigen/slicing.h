// Spectrum slicing. Counts of inertia divide the spectrum until each eigenvalue has a bracket of
// its own, so that none is skipped or doubled, and a root finder then closes the bracket. See
// Parlett, The Symmetric Eigenvalue Problem, chapter 3.
#pragma once

#include "core/eigen/inertia.h"

typedef struct {
  Job *job;
  const Pencil *pencil;
  // Below and above every eigenvalue. The floor's negative pivots are those that no shift removes,
  // from c < 0 where capacity is zero.
  Inertia floor, ceiling;
  double zero; // eigenvalues count as 0 below this
} Slicing;

typedef struct {
  double lo, hi;
} Bracket;

Status slicing_begin(Job *job, const Pencil *pencil, Slicing *slicing);

static inline double eigenvalues_below(const Slicing *slicing, Inertia inertia) {
  return inertia.negatives - slicing->floor.negatives;
}

// Brackets `count` eigenvalues to a few ulps, from number `first` on, where the lowest is number 0.
// The pencil must have that many.
Status slicing_bracket(const Slicing *slicing, int first, int count, Bracket *brackets);
