// The lowest eigenvalues of a pencil. Counts of inertia bracket each one, so that none is skipped
// or doubled; inverse iteration gives its vector, and the Rayleigh quotient its last digits. See
// Parlett, The Symmetric Eigenvalue Problem, on spectrum slicing and Rayleigh quotient iteration.
#pragma once

#include "core/eigen/pencil.h"

#include <float.h>

typedef struct {
  double value;
  double size;    // round-off moves the value by about epsilon times this
  double error;   // relative to the value, or to `size` if the value is zero
  double *vector; // pencil->size numbers, with x' M x about 1
} Eigenpair;

// The least error that it can have.
static inline double eigenpair_round_off(const Eigenpair *pair) {
  return 4 * DBL_EPSILON * (pair->value == 0 ? 1 : pair->size / fabs(pair->value));
}

// A bound just above the lowest `count` eigenvalues; huge if there are fewer.
Status spectrum_bound(Job *job, const Pencil *pencil, int count, double *bound);

// How many eigenvalues lie below a bound.
size_t spectrum_count(Job *job, const Pencil *pencil, double bound);

// Fills `count` pairs, in order, whose vectors go to the job's scratch memory. Their errors are
// those of round-off. STATUS_FEW_MODES if the pencil has fewer, and job->failure.value is how many.
Status spectrum_find(Job *job, const Pencil *pencil, int count, Eigenpair *pairs);

// Raises each pair's error until, by inertia, this pencil's eigenvalue of that number is within it.
Status spectrum_confirm(Job *job, const Pencil *pencil, int count, Eigenpair *pairs);
