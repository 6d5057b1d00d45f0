// A long sum whose round-off does not grow with the number of terms: what each addition loses is
// found exactly, by Knuth's two-sum, and added up beside it.
#pragma once

#include "core/base/real.h"

typedef struct {
  real rounded, lost;
} Sum;

static inline void sum_add(Sum *sum, real term) {
  real rounded = sum->rounded + term;
  real added = rounded - sum->rounded;
  sum->lost += (sum->rounded - (rounded - added)) + (term - added);
  sum->rounded = rounded;
}

static inline real sum_total(Sum sum) {
  return real_is_finite(sum.rounded) ? sum.rounded + sum.lost : sum.rounded;
}
