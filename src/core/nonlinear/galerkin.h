// The residual of the Galerkin equations, and its derivatives K by the coefficients and M by their
// rates of change. The derivatives only steer Newton's method, so they are doubles in any
// precision.
#pragma once

#include "core/nonlinear/motion.h"

// Its arrays belong to the arena given to galerkin_open.
typedef struct {
  Discretization discrete;
  real *flux, *source; // at the points, from the latest residual
  Linearization linearization;
  real *moments;
  // For each cell in turn, the derivatives of its moments, a column after a column.
  double *stiffness; // (size unknowns)^2 of them
  double *mass;      // size^2 for each unknown, and symmetric. Set only at an instant with a rate
  size_t stiffness_count;
  double *node_rows; // as in conditions.h
  // For each scalar, the derivatives of the residual by it and by its rate, less the constraints.
  double *border;
  Placement placement; // if interfaces move, at the latest residual
  real *unmoved;       // room for a residual
  // For each unknown and layer, the integral of beta over that of capacity.
  double *diffusivity;
  // For each cell and unknown, the mean of -(d source / du) over that of capacity, or 0 if
  // negative.
  double *cell_growth;
  double growth;              // the largest -(d source / du) / capacity: how fast u may grow
  double work, residual_work; // so far, and of one residual, in about nanoseconds
} Galerkin;

Status galerkin_open(Job *job, Arena *arena, const System *system, const Mesh *mesh,
                     Galerkin *galerkin);

// In these, instant->at must hold the values of x.
Status galerkin_residual(Galerkin *galerkin, const Instant *instant, const real *x, real *residual);
Status galerkin_linearize(Galerkin *galerkin, const Instant *instant, const real *x);

// If interfaces move, places the mesh for x and turns the instant into one in that coordinate.
Status galerkin_place(Galerkin *galerkin, const real *x, Instant *instant);

// Where the quadrature points were last placed.
static inline const Points *galerkin_points(const Galerkin *galerkin) {
  return galerkin->discrete.system->start ? &galerkin->placement.points
                                          : &galerkin->discrete.points;
}

static inline double *galerkin_border(const Galerkin *galerkin, int scalar, bool by_rate) {
  return galerkin->border + (2 * (size_t)scalar + by_rate) * galerkin->discrete.size;
}

// Whether x may stand as an answer, as for terms_check.
Status galerkin_check(Galerkin *galerkin, const Instant *instant, const real *x,
                      const double *slack);

// result = M x, in the form of a residual.
void galerkin_multiply_mass(const Galerkin *galerkin, const double *x, double *result);

// Whether a failure may be the fault of an iterate, so that another one is worth trying.
static inline bool is_iterate_failure(Status status) {
  return status == STATUS_RAISED || status == STATUS_NOT_A_NUMBER || status == STATUS_NOT_FINITE ||
         status == STATUS_NOT_POSITIVE || status == STATUS_SINGULAR ||
         status == STATUS_NO_CONVERGENCE;
}
