// The Galerkin equations in time, (M x + lift)' + K x = load, with the unknowns and rows of
// assembly.h. M x + lift is the *content*: the integrals of capacity u against the test functions.
// Rows that state a rise or an end value have none.
#pragma once

#include "core/linear/assembly.h"
#include "core/linear/tridiagonal.h"

typedef struct {
  Worker host;
  const Model *model;
  Model now;   // the model at the time of the latest semidiscrete_load
  Space space; // of that model, so a Semidiscrete must not be moved
  Assembly stiffness, mass;
  size_t size; // of x, and of every array of rows below. All arrays are in scratch memory
  real *scale; // for each cell, the largest product of partitions in it
  EndRow end[2];
  real *load, *lift;   // `size` each; the lift is the content of the prescribed jumps
  const void *loaded;  // the epoch of f that the cells' loads are for
  bool interior_moves; // some datum other than the ends' values depends on t
  bool may_grow;       // c is negative somewhere
  real growth;         // the largest -c / capacity, where there is any capacity; at least 0
} Semidiscrete;

// Assembles the equations, in scratch memory. t is any time at which the data can be sampled.
Status semidiscrete_open(Job *job, const Space *space, real t, Semidiscrete *system);

// Sets `end` alone, unless the interior moves.
Status semidiscrete_move_ends(Semidiscrete *system, real t);

// Sets `end`, `load` and `lift`.
Status semidiscrete_load(Semidiscrete *system, real t);

// Subtracts M x from a content.
void semidiscrete_deduct(const Semidiscrete *system, const real *x, real *rows);

// Adds `duration` times the size of the terms that are rounded in each nodal balance, for this x.
void semidiscrete_add_magnitudes(const Semidiscrete *system, const real *x, real duration,
                                 real *rows);

// The content of a function and of the reservoirs at their start, and about its mean magnitude.
Status semidiscrete_content(Semidiscrete *system, const Field *function, real *rows,
                            real *magnitude);

// About the largest magnitude of the function x - y. y may be NULL.
real semidiscrete_distance(const Semidiscrete *system, const real *x, const real *y);

// The function x, for the time of the latest semidiscrete_load, as the space.data_count numbers of
// a solution.
Status semidiscrete_expand(Semidiscrete *system, const real *x, real *data);
