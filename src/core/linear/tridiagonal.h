// The mixed tridiagonal system of the condensed cells. Its unknowns are u at the nodes and the mean
// flux F in the cells, interleaved, and its rows are in turn
//
//     flux in - flux out = sources     at a node,
//     u_R - u_L = mu F + jump          across a cell.
//
// No flux comes from subtracting two values of u, so a cell may be as thin or as stiff as it likes.
#pragma once

#include "core/linear/iterative_refinement.h"
#include "core/model/model.h"

// With u_L and u_R at its ends and the mean flux F inside, a cell has
//   u_R - u_L = mu F + jump,
//   x^m flux at the left end  = (weight - left_flux) F - left_sum u_L + left_load,
//   x^m flux at the right end = (weight + right_flux) F + right_sum u_R - right_load.
typedef struct {
  real mu, weight, jump;
  real left_flux, right_flux, left_sum, right_sum;
} CondensedMatrix;

typedef struct {
  CondensedMatrix matrix;
  real left_load, right_load;
} CondensedCell;

// What an end condition adds to its node's balance: sum u = load. If `fixed`, u = load instead.
typedef struct {
  bool fixed;
  real sum, load;
} EndRow;

// For u / scale, at end 0 (left) or 1.
EndRow end_condition_row(const Model *model, int end);

// Fills x[2 i] with u at node i and x[2 i + 1] with F in cell i: 2 count + 1 numbers.
Status tridiagonal_solve(Job *job, const Model *model, const CondensedCell *cells, size_t count,
                         real *x, Amplification *amplification);
