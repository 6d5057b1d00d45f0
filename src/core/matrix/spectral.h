// Singular values, and the eigenvalues of symmetric matrices, by LAPACK. A matrix must have at
// least one entry, and be small enough to be held densely. Lists go to the job's scratch memory.
#pragma once

#include "core/matrix/matrix.h"

// The lesser of rows and columns in number, and decreasing.
Status matrix_singular_values(Job *job, const Matrix *a, double **values);

typedef struct {
  double *values;    // increasing; NULL if m is not positive definite
  double *quotients; // x' a x for each vector, which only round-off parts from its value
} Eigenvalues;

// Solves a x = lambda m x, where a NULL m is the identity. The empty `vectors` gets the x as its
// columns, each with x' m x = 1 and its largest entry positive.
Status matrix_eigenvalues(Job *job, const Matrix *a, const Matrix *m, Eigenvalues *found,
                          Matrix *vectors);
