// A coefficient may have a narrow peak in an unknown, which falls between the quadrature points of
// a cell or between the stages of a step. Nothing in the solution then shows it. So the formulas
// are bounded by interval arithmetic over the values that the unknowns take there.
#pragma once

#include "core/nonlinear/discretization.h"

typedef struct {
  const Discretization *discrete; // on a chosen mesh, unless only steps are judged
  const Points *points;           // its own, in x
  real t;
  const double *sizes;      // of the unknowns
  const bool *has_enthalpy; // for each unknown and layer, or NULL. Then the capacity hides nothing
} HiddenSearch;

// Whether `count` cells from `first` on may hide one, with the values of x, and of y unless NULL.
bool hidden_in(const HiddenSearch *search, const Cell *first, int count, const real *x,
               const real *y);
