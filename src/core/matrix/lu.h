// Solves a square system by LAPACK's banded LU factorization, and says how far to trust the result.
#pragma once

#include "core/matrix/matrix.h"

// Fills the empty `x` with a^-1 b, where a has at least one row. *condition estimates the 1-norm
// condition number of a, once its rows and columns are equilibrated. If that leaves no digit it is
// infinite, and x stays empty.
Status matrix_solve(Job *job, const Matrix *a, const Matrix *b, Matrix *x, double *condition);
