// Between coefficients and functions: projection onto a mesh, and solutions that can be kept.
#pragma once

#include "core/nonlinear/galerkin.h"

// x becomes the L2 projection, cell by cell, of each model's `initial`, or else of `exact` at t =
// 0.
Status transfer_initial(Galerkin *galerkin, real *x);

// The same for the functions `source` of another discretization, on a chosen mesh. The projection
// keeps the integral of x^m u, and where two cells are joined their outer end values.
Status transfer_between(const Discretization *from, const real *source, Galerkin *galerkin,
                        real *x);

// Unknown i on a chosen mesh at `count` increasing points. `slopes` may be NULL.
void transfer_sample(const Discretization *from, const real *source, int i, size_t count,
                     const real *x, real *values, real *slopes);

// Copies the coefficients that two discretizations of one mesh share, and clears the others.
void transfer_degrees(const Discretization *from, const real *source, const Discretization *to,
                      real *x);

// Unknown i as a solution, all in `arena`. instant->at must hold the values of x. Its flux is the
// projection of beta u' on each panel, which the weak form makes smooth even where beta is not.
Status transfer_to_solution(Galerkin *galerkin, const Instant *instant, const real *x, int i,
                            Arena *arena, Solution *solution);

// In a very thin cell that holds a jump of beta, beta u' is mostly round-off. So where beta may
// jump, this gives the thin cells of a chosen mesh their flux by integrating the source from the
// left. The latest residual must be that of the solution.
void transfer_equilibrate(const Galerkin *galerkin, int i, Solution *solution);

// Gives the solution its prescribed end values to the last digit, where those are numbers.
void transfer_end_values(const Model *model, Solution *solution);
