// The matrices of one cell in the paper's basis, with rows for phi_0, phi_1, phi_2 and so on.
#pragma once

#include "core/space/basis.h"

typedef struct {
  int size;
  real entry[MAX_DEGREE + 1][MAX_DEGREE + 1];
} LocalMatrix;

// The paper's phi_n, for 2 <= n <= terms, is this times Shapes.value[n - 1].
real lobatto_factor(const Element *element, int lane, int n);

// Restores what round-off hides: the zeros that orthogonality gives, and symmetry if it holds.
void local_matrix_clean(LocalMatrix *matrix, bool is_symmetric);

// The integrals over [-1, 1] of beta phi_i' phi_j', with the term of each contact resistance, and
// of phi_i phi_j. Both are weighted by the partition coefficients' reciprocal.
void element_matrices(const Basis *basis, LocalMatrix *stiffness, LocalMatrix *mass);
