// The scalar unknowns y that follow the cells' coefficients, and so border the matrices. Each
// enters the balance at its node, and brings one linear constraint:
//
//   kind             term in the balance      constraint
//   reservoir        C dy/dt                  y = u at that end
//   periodic flux    y at both ends           u is the same at both ends
//   Stefan front     latent dy/dt             u = value there
//   given path       none                     y = the given displacement
//
// The last two also move the mesh; see motion.h.
#pragma once

#include "core/nonlinear/terms.h"

// Sets the values of the scalars in x for t = 0.
Status border_start(Discretization *discrete, real *x);

// Adds the scalars' terms to a residual, given their values and their rates, which may be NULL.
// Only the cells' part of x is read.
Status border_add_terms(Discretization *discrete, const Instant *instant, const real *x,
                        const real *values, const real *rates, real *residual);

// A constraint is that this sum equals a number.
typedef struct {
  int count;
  size_t place[3];
  double factor[3];
} Constraint;

Constraint border_constraint(const Discretization *discrete, int scalar);

// Sets the residuals of the constraints.
Status border_constrain(Discretization *discrete, real t, const real *x, real *residual);
