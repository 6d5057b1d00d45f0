// A system on one mesh. In each cell every unknown has coefficients of its own,
//
//   u = x_0 + x_1 phi_1 + x_2 phi_2 + ... + x_p phi_p,
//
// where the phi_n are the Lobatto functions of its space, divided by the cell's integral of 1 /
// beta. So x_0 is u at the left end, and x_1 its rise across the cell: a thin cell keeps the digits
// of its flux. Continuity is among the equations, in conditions.h.
//
// In a vector of coefficients, x_n of unknown i is at cell.first + n * unknowns + i. The system's
// scalars come last.
#pragma once

#include "core/nonlinear/system.h"

typedef struct {
  real lo, hi;
  size_t layer, last_layer;
  size_t run; // the first, in any of the spaces
  int index;  // its place in that run
  int size;   // degree + 1
  size_t first;
  size_t first_point, points;
  size_t table; // where its shape functions start in `shapes`
} Cell;

typedef struct {
  size_t count;
  real *x;             // increasing
  size_t *layer_start; // layers + 1 indices
} Points;

// Its arrays belong to the arena given to discretization_open.
typedef struct {
  Worker host;
  const System *system;
  int unknowns;
  Mesh mesh;
  Space *spaces[MOST_UNKNOWNS];
  Cell *cells;
  size_t cell_count;
  size_t size;         // of a vector of coefficients
  size_t first_scalar; // in that
  Points points;       // of the quadrature
  real *dx, *weight;   // at those; the weight has the factor x^m
  // For each cell, `size` rows of values at its points, and then as many of derivatives.
  real *shapes[MOST_UNKNOWNS];
} Discretization;

// The unknowns at some points: for each, a row with a number for every point.
typedef struct {
  real *value, *slope;
} PointValues;

Status discretization_open(Job *job, Arena *arena, const System *system, const Mesh *mesh,
                           Discretization *discrete);

Status point_values_open(Job *job, Arena *arena, int unknowns, size_t points, PointValues *values);

static inline const real *cell_shapes(const Discretization *discrete, const Cell *cell, int i) {
  return discrete->shapes[i] + cell->table;
}

static inline const real *cell_slopes(const Discretization *discrete, const Cell *cell, int i) {
  return cell_shapes(discrete, cell, i) + cell->size * cell->points;
}

// The functions x at the quadrature points.
void discretization_evaluate(const Discretization *discrete, const real *x, PointValues *values);

// The integrals of flux phi_n' + source phi_n, with phi_0 = 1. The first two have the form of
// PointValues, and `moments` that of a vector of coefficients.
void discretization_integrate(const Discretization *discrete, const real *flux, const real *source,
                              real *moments);

// A bound on the magnitude of unknown i in a cell. It is seldom twice the true one.
double cell_magnitude(const Discretization *discrete, const Cell *cell, int i, const real *x);

// The part in that of its last two coefficients: the error indicator of adapt/indicator.h.
double cell_tail(const Discretization *discrete, const Cell *cell, int i, const real *x);

// The largest magnitude for each unknown.
void discretization_magnitudes(const Discretization *discrete, const real *x, double *magnitudes);
