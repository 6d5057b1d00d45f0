// Finds the times at which data are infinite, like g(s) = a + b s^-p at a distance s in time. The
// order p comes from three samples, as in Aitken's extrapolation:
//   2^p = (g(s/4) - g(s/2)) / (g(s/2) - g(s)).
#pragma once

#include "core/model/model.h"

// An order above this cannot be told from 1, at which the data have no integral.
static const double MOST_SINGULAR_ORDER = 0.999;

// One side of a singular time, of one formula.
typedef struct {
  Field field; // one epoch
  size_t layer;
  real lo, hi;   // where its formula holds
  bool is_end;   // it is an end condition, and so does not depend on x
  bool is_value; // u follows it at once, and so keeps its round-off
  real t;        // when it is infinite
  int side;      // 1 after t, -1 before
} SingularTime;

typedef struct {
  SingularTime *list; // `count` of them, in scratch memory
  size_t count;
} SingularTimes;

// g(s): a weighted sum of the data across [lo, hi].
Status singular_time_sample(Job *job, const SingularTime *singular, real s, double *g);

// p, from g at s, s/2 and s/4. A logarithm has p = 0.
static inline double singular_order(const double g[3]) {
  return log2((g[2] - g[1]) / (g[1] - g[0]));
}

// Distances are powers of two, since those add to a time exactly.
static inline real power_of_two_below(real s) { return exp2(floor(log2((double)s))); }

// Adds the candidate for each side of its t on which it is singular. Its epoch began at `start`.
// STATUS_POLE_IN_TIME if p is 1 or more.
Status singular_times_try(Job *job, SingularTime candidate, real start, SingularTimes *found);

// The same at each time of the epoch at which its formula may be infinite.
Status singular_times_find(Job *job, SingularTime candidate, real start, SingularTimes *found);
