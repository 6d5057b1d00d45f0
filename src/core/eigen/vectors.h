// Inverse iteration, (K - shift M) x_new = M x, with the shift at an eigenvalue that is known. The
// Rayleigh quotient of x then gives its last digits, which counts lose on a fine mesh, and shows
// how far its terms cancel.
#pragma once

#include "core/eigen/slicing.h"

#include <float.h>

typedef struct {
  double value;
  double size;    // round-off moves the value by about epsilon times this
  double error;   // relative to the value, or to `size` if the value is zero
  double *vector; // pencil->size numbers, with x' M x about 1; or NULL
} Eigenpair;

// The least error that it can have.
static inline double eigenpair_round_off(const Eigenpair *pair) {
  return 4 * DBL_EPSILON * (pair->value == 0 ? 1 : pair->size / fabs(pair->value));
}

// Completes the lowest `count` pairs from their values. The vectors go to the job's scratch memory.
Status vectors_find(const Slicing *slicing, int count, Eigenpair *pairs);
