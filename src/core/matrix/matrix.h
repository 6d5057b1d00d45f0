// A real matrix that keeps its band, and its arithmetic. A dense matrix is one whose band is full.
#pragma once

#include "core/base/job.h"

// Each column stores `stride` rows in turn, which cover its band and lie within the matrix.
typedef struct {
  Arena arena; // holds the entries; whoever made the matrix frees it
  int rows, columns;
  int below, above; // how many diagonals on each side of the main one may be other than zero
  int stride;
  double *entries; // columns * stride, all finite
} Matrix;

// The rows of column j that lie in the band are those from `top` to just before `bottom`.
static inline int matrix_top(const Matrix *a, int j) { return int_max(j - a->above, 0); }
static inline int matrix_bottom(const Matrix *a, int j) {
  return a->below < a->rows - j ? j + a->below + 1 : a->rows;
}

// Column j, to be indexed by a row in its band.
static inline double *matrix_column(const Matrix *a, int j) {
  return a->entries + ((size_t)j * a->stride - int_min(matrix_top(a, j), a->rows - a->stride));
}

static inline double matrix_entry(const Matrix *a, int i, int j) {
  return i >= matrix_top(a, j) && i < matrix_bottom(a, j) ? matrix_column(a, j)[i] : 0;
}

// Makes an empty matrix into zeros. A band that is wider than the matrix is cut to it.
Status matrix_zeros(Job *job, size_t rows, size_t columns, size_t below, size_t above, Matrix *a);

// STATUS_OVERFLOW unless every entry is finite.
Status matrix_check_finite(const Matrix *a);

// Each of these fills an empty `result`. The shapes must agree.
Status matrix_transpose(Job *job, const Matrix *a, Matrix *result);
Status matrix_product(Job *job, const Matrix *a, const Matrix *b, Matrix *result);
// s a + t b
Status matrix_combine(Job *job, double s, const Matrix *a, double t, const Matrix *b,
                      Matrix *result);

// Copies for LAPACK, in the job's scratch memory. The first has every entry, a column after a
// column. The second is its band storage, with `spare` more rows above each column's band.
Status matrix_to_dense(Job *job, const Matrix *a, double **dense);
Status matrix_to_band(Job *job, const Matrix *a, int spare, double **band, int *stride);
