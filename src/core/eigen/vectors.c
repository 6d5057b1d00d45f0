#include "core/eigen/vectors.h"

#include "core/eigen/ring.h"
#include "core/eigen/sturm.h"

#include <string.h>

enum {
  MOST_ITERATIONS = 12, // an isolated eigenvalue needs two; in a cluster x may never converge
  MOST_PASSES = 3,      // of Gram-Schmidt
  SHIFT_ULPS = 16,      // how far the shift stays below the eigenvalue
};

// Vectors are orthogonalised if their eigenvalues are relatively this near, as in LAPACK's dstein.
static const double CLUSTER_GAP = 1e-3;

// Removing a larger overlap than the first may cancel digits, and calls for another pass. One below
// the second is round-off.
static const double LARGE_OVERLAP = 1e-3, NEGLIGIBLE_OVERLAP = 1e-14;

// The relative change of x that ends the iteration. The eigenvalue's error goes as its square.
static const double CONVERGED_CHANGE = 1e-7;

typedef struct {
  Worker host;
  const Pencil *pencil;
  double zero; // see slicing.h
  CellResponse *responses;
  RingSolver ring;       // if the pencil is periodic
  double *load, *before; // M x, and the previous x
} Iteration;

static double largest(const double *x, size_t size) {
  double most = 0;
  for (size_t i = 0; i < size; i++) most = fabs(x[i]) > most ? fabs(x[i]) : most;
  return most;
}

static void multiply(double *x, size_t size, double factor) {
  for (size_t i = 0; i < size; i++) x[i] *= factor;
}

// Makes x' M x = 1, and leaves M x in iteration->load.
static Status normalise(Iteration *iteration, double *x) {
  const Pencil *pencil = iteration->pencil;
  multiply(x, pencil->size, 1 / largest(x, pencil->size));
  pencil_multiply_mass(pencil, x, iteration->load);
  double square = pencil_dot(pencil, iteration->load, x), factor = 1 / sqrt(square);
  if (square <= 0) return STATUS_ILL_CONDITIONED_CELL; // its terms have cancelled
  multiply(x, pencil->size, factor);
  multiply(iteration->load, pencil->size, factor);
  return isfinite(square) ? STATUS_OK : STATUS_OVERFLOW;
}

// Against the earlier vectors whose eigenvalues are too near for iteration to tell apart. An
// overlap at round-off is left: to remove it would corrupt the digits of x where it is tiny.
static Status orthonormalise(Iteration *iteration, Eigenpair *pairs, int k) {
  const Pencil *pencil = iteration->pencil;
  double *x = pairs[k].vector, most = 1;
  TRY(normalise(iteration, x));
  for (int pass = 0; pass < MOST_PASSES && most > LARGE_OVERLAP; pass++) {
    most = 0;
    for (int j = k - 1; j >= 0 && pairs[k].value - pairs[j].value <= CLUSTER_GAP * pairs[k].size;
         j--) {
      TRY(worker_poll(&iteration->host));
      double overlap = pencil_dot(pencil, iteration->load, pairs[j].vector);
      if (fabs(overlap) < NEGLIGIBLE_OVERLAP) continue;
      for (size_t i = 0; i < pencil->size; i++) x[i] -= overlap * pairs[j].vector[i];
      most = fmax(most, fabs(overlap));
    }
    if (most > 0) TRY(normalise(iteration, x));
  }
  return STATUS_OK;
}

// Up to the sign of x.
static bool has_converged(const double *x, const double *before, size_t size) {
  double difference = 0, sum = 0;
  for (size_t i = 0; i < size; i++) {
    double apart = fabs(x[i] - before[i]), together = fabs(x[i] + before[i]);
    difference = apart > difference ? apart : difference;
    sum = together > sum ? together : sum;
  }
  return fmin(difference, sum) <= CONVERGED_CHANGE * fmax(difference, sum);
}

// The shift stays some rounding errors below the eigenvalue, so that all the members of a cluster
// grow alike, and one that has been found cannot dominate the others.
static Status inverse_iteration(Iteration *iteration, Eigenpair *pairs, int k) {
  const Pencil *pencil = iteration->pencil;
  Eigenpair *pair = &pairs[k];
  double *x = pair->vector, counted = pair->value;
  pair->size = fmax(fabs(pair->value), iteration->zero / DBL_EPSILON);
  pencil_random_load(pencil, k, iteration->load);
  for (int step = 0; step < MOST_ITERATIONS; step++) {
    TRY(worker_poll(&iteration->host));
    if (step > 0) memcpy(iteration->before, x, pencil->size * sizeof *x);
    memcpy(x, iteration->load, pencil->size * sizeof *x);
    double shift = counted - SHIFT_ULPS * DBL_EPSILON * pair->size;
    if (pencil->periodic)
      ring_solve(pencil, shift, &iteration->ring, x);
    else
      sturm_solve(pencil, shift, (double[]){0, 0}, iteration->responses, x);
    TRY(orthonormalise(iteration, pairs, k));
    pair->value = rayleigh_quotient(pencil, x, &pair->size);
    pair->size = fmax(pair->size, iteration->zero / DBL_EPSILON);
    if (step > 0 && has_converged(x, iteration->before, pencil->size)) break;
  }
  if (fabs(counted) <= iteration->zero || fabs(pair->value) <= 4 * DBL_EPSILON * pair->size)
    pair->value = 0;
  pair->error = eigenpair_round_off(pair);
  return isfinite(pair->error) ? STATUS_OK : STATUS_OVERFLOW;
}

// The vector is the real part of the mode that is 1 at the left end. It shows the mesh what to
// resolve, and gives the size of the round-off.
static Status take_bloch_wave(Iteration *iteration, Eigenpair *pair) {
  memset(pair->vector, 0, iteration->pencil->size * sizeof(double));
  sturm_solve(iteration->pencil, pair->value, (double[]){1, cos(iteration->pencil->phase)},
              iteration->responses, pair->vector);
  TRY(normalise(iteration, pair->vector));
  rayleigh_quotient(iteration->pencil, pair->vector, &pair->size);
  pair->size = fmax(pair->size, fabs(pair->value));
  pair->error = eigenpair_round_off(pair);
  return STATUS_OK;
}

// In a cluster, round-off decides the order.
static void keep_in_order(Eigenpair *pairs, int k) {
  for (; k > 0 && pairs[k].value < pairs[k - 1].value; k--) {
    Eigenpair lower = pairs[k];
    pairs[k] = pairs[k - 1];
    pairs[k - 1] = lower;
  }
}

Status vectors_find(const Slicing *slicing, int count, Eigenpair *pairs) {
  Job *job = slicing->job;
  const Pencil *pencil = slicing->pencil;
  Iteration iteration = {.host = job_host(job), .pencil = pencil, .zero = slicing->zero};
  TRY(SCRATCH(job, iteration.load, (count + 2) * pencil->size));
  TRY(SCRATCH(job, iteration.responses, pencil->count));
  if (pencil->periodic) TRY(ring_solver_open(job, pencil, &iteration.ring));
  iteration.before = iteration.load + pencil->size;
  iteration.load[pencil->size - 1] = 0;
  for (int k = 0; k < count; k++) {
    iteration.host.done = (double)k / count;
    pairs[k].vector = iteration.load + (k + 2) * pencil->size;
    TRY(pencil_is_complex(pencil) ? take_bloch_wave(&iteration, &pairs[k])
                                  : inverse_iteration(&iteration, pairs, k));
    keep_in_order(pairs, k);
  }
  return STATUS_OK;
}
