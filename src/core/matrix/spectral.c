#include "core/matrix/spectral.h"

#include "core/base/lapack.h"

// Rotations within a band beat dense reflections if it holds under one entry in so many.
enum { NARROW_BAND = 8 };

static const int ONE = 1, NONE = 0, QUERY = -1;

// Reduces the band to a bidiagonal matrix, in a time that grows only like rows^2.
static Status singular_values_of_band(Job *job, const Matrix *a, double *values, int *info) {
  int count = int_min(a->rows, a->columns), stride;
  double *band, *off_diagonal, *work, unused;
  TRY(matrix_to_band(job, a, 0, &band, &stride));
  TRY(SCRATCH(job, off_diagonal, count));
  TRY(SCRATCH(job, work, 4 * (size_t)int_max(a->rows, a->columns)));
  dgbbrd_("N", &a->rows, &a->columns, &NONE, &a->below, &a->above, band, &stride, values,
          off_diagonal, &unused, &ONE, &unused, &ONE, &unused, &ONE, work, info, 1);
  for (int k = 0; k < count; k++) // LAPACK would end the process
    if (!isfinite(values[k]) || (k > 0 && !isfinite(off_diagonal[k - 1]))) return STATUS_OVERFLOW;
  dlasq1_(&count, values, off_diagonal, work, info);
  return STATUS_OK;
}

static Status singular_values_of_dense(Job *job, const Matrix *a, double *values, int *info) {
  double *dense, *work, wanted, unused;
  TRY(matrix_to_dense(job, a, &dense));
  dgesvd_("N", "N", &a->rows, &a->columns, dense, &a->rows, values, &unused, &ONE, &unused, &ONE,
          &wanted, &QUERY, info, 1, 1);
  int size = (int)wanted;
  TRY(SCRATCH(job, work, size));
  dgesvd_("N", "N", &a->rows, &a->columns, dense, &a->rows, values, &unused, &ONE, &unused, &ONE,
          work, &size, info, 1, 1);
  return STATUS_OK;
}

Status matrix_singular_values(Job *job, const Matrix *a, double **values) {
  TRY(SCRATCH(job, *values, int_min(a->rows, a->columns)));
  int info;
  if (NARROW_BAND * (a->below + a->above + 1) < int_min(a->rows, a->columns))
    TRY(singular_values_of_band(job, a, *values, &info));
  else
    TRY(singular_values_of_dense(job, a, *values, &info));
  return info == 0 && isfinite(**values) ? STATUS_OK : STATUS_OVERFLOW;
}

// Overwrites `vectors`, which holds a, by divide and conquer. *info is LAPACK's.
static Status diagonalise(Job *job, const Matrix *m, Matrix *vectors, double *values, int *info) {
  int n = vectors->rows, size = 1 + 6 * n + 2 * n * n, integer_size = 3 + 5 * n, *integers;
  double *work, *factor;
  TRY(SCRATCH(job, work, size));
  TRY(SCRATCH(job, integers, integer_size));
  if (m) {
    TRY(matrix_to_dense(job, m, &factor));
    dpotrf_("L", &n, factor, &n, info, 1);
    if (*info != 0) return STATUS_OK;
    dsygst_(&ONE, "L", &n, vectors->entries, &n, factor, &n, info, 1);
    TRY(matrix_check_finite(vectors));
  }
  dsyevd_("V", "L", &n, vectors->entries, &n, values, work, &size, integers, &integer_size, info, 1,
          1);
  if (*info != 0 || !isfinite(values[0]) || !isfinite(values[n - 1])) return STATUS_OVERFLOW;
  if (m) dtrtrs_("L", "T", "N", &n, &n, factor, &n, vectors->entries, &n, info, 1, 1, 1);
  return matrix_check_finite(vectors);
}

static void fix_sign(int n, double *x) {
  double largest = 0;
  for (int i = 0; i < n; i++)
    if (fabs(x[i]) > fabs(largest)) largest = x[i];
  for (int i = 0; largest < 0 && i < n; i++) x[i] = 0 - x[i];
}

static double quadratic_form(const Matrix *a, const double *x) {
  double total = 0;
  for (int j = 0; j < a->columns; j++) {
    const double *column = matrix_column(a, j);
    double sum = 0;
    for (int i = matrix_top(a, j); i < matrix_bottom(a, j); i++) sum += x[i] * column[i];
    total += sum * x[j];
  }
  return total;
}

Status matrix_eigenvalues(Job *job, const Matrix *a, const Matrix *m, Eigenvalues *found,
                          Matrix *vectors) {
  int n = a->rows, info;
  TRY(SCRATCH(job, found->values, n));
  TRY(SCRATCH(job, found->quotients, n));
  TRY(matrix_zeros(job, n, n, n, n, vectors));
  for (int j = 0; j < n; j++)
    for (int i = j; i < n; i++) matrix_column(vectors, j)[i] = matrix_entry(a, i, j);
  TRY(diagonalise(job, m, vectors, found->values, &info));
  if (info != 0) found->values = NULL;
  Worker host = job_host(job);
  for (int j = 0; found->values && j < n; j++) {
    TRY(worker_poll(&host));
    fix_sign(n, matrix_column(vectors, j));
    found->quotients[j] = quadratic_form(a, matrix_column(vectors, j));
  }
  return STATUS_OK;
}
