// Solves (K + shift M) x = rows for a complex shift, again and again: each cell's interior is
// condensed, which leaves a system as in linear/tridiagonal.h.
#pragma once

#include "core/time/semidiscrete.h"

#include <complex.h>

typedef double complex Complex;

typedef struct {
  const Semidiscrete *system;
  Complex *blocks; // each cell's matrix, condensed as in linear/condensation.h
  double *scale;   // for each node's balance; zero where u is fixed
  int size;        // of the tridiagonal system
  Complex *lower, *diagonal, *upper, *upper2, *nodal;
  int *pivots;
  // With periodic ends, the system is factored as if they were fixed. These are the sum of their
  // two balances, by the first two and the last two unknowns, and the response to raising both
  // by 1.
  Complex joint[4], *raised;
} Resolvent;

// Makes room, in scratch memory.
Status resolvent_open(Job *job, const Semidiscrete *system, Resolvent *resolvent);

// The shift's real part must outweigh any negative c / capacity, or the solutions may not be
// finite.
void resolvent_factor(Resolvent *resolvent, Complex shift);

// Overwrites `rows` with x.
void resolvent_solve(const Resolvent *resolvent, Complex *rows);
