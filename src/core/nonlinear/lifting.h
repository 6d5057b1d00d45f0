// The constants in `exact` are doubles, so in quad precision it has jumps at the interfaces that
// are far above round-off. They are too slight to be meant, and so do not end a cell. Inside a cell
// they are carried by a known function that is added to u, as in space/element.h.
#pragma once

#include "core/nonlinear/discretization.h"

typedef struct {
  PointValues at;
  // The term x^m flux_jump v(interface) of the weak form, as a flux at the points left of the
  // interface and a source at the cell's left end.
  real *flux;
  real *offsets; // as a vector of coefficients: that source for x_0, and the rise for x_1
  real *jumps;   // for each unknown and edge
} Lifting;

// For a steady problem. Sets *lifting to NULL if none is needed.
Status lifting_make(Job *job, Arena *arena, const Discretization *discrete,
                    const Lifting **lifting);
