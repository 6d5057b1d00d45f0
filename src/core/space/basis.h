// A cell's families on the reference interval [-1, 1], numbered and scaled as in the paper: L_n is
// monic, phi_0 and phi_1 are nodal, and phi_n is the integral of L_{n-1} / beta.
#pragma once

#include "core/space/family.h"

// `xi` and `edges` belong to the arena given to basis_build.
typedef struct {
  Element element;
  size_t runs;
  real *xi;    // runs + 1: the ends of the element's runs
  real *edges; // degree + 1 rows of runs + 1, from family_edges
  real a[MAX_DEGREE + 1], b[MAX_DEGREE + 1], norm[MAX_DEGREE + 1]; // a_n, b_n and c_n
  real monic[MAX_DEGREE + 1];                                      // L_n / Q_n
  real origin;                                                     // the xi at which t = 0
  real unit; // turns the element's measure into the paper's
  real gauss[MAX_DEGREE], lobatto[MAX_DEGREE + 1];
  int lobatto_count;
} Basis;

// The basis of panel `index` of a run that opens a cell. Its arrays go to `arena`.
Status basis_build(Job *job, Arena *arena, const Space *space, const Run *run, int index,
                   Basis *basis);

// The basis of the same element at another degree, all in the job's scratch memory.
Status basis_at_degree(Job *job, const Basis *basis, int degree, Basis *other);

// L_n, for n <= degree.
real basis_legendre(const Basis *basis, int n, real xi);

// phi_n or its derivative, for n <= degree + 1.
real basis_lobatto(const Basis *basis, int n, real xi, bool derivative, bool from_left);
