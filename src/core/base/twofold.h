// Dekker's double-double arithmetic, for tables that should be right to the last bit of a double.
// Quad precision has digits to spare, and does the plain operations, which are far quicker.
#pragma once

#include "core/base/sum.h"

typedef struct {
  real high, low; // the number is their sum, and `high` is that sum rounded
} Twofold;

enum { IS_TWOFOLD = sizeof(real) == sizeof(double) };

static inline Twofold twofold(real x) { return (Twofold){x, 0}; }

static inline Twofold twofold_negate(Twofold a) { return (Twofold){-a.high, -a.low}; }

static inline Twofold twofold_of_sum(real a, real b) {
  Sum sum = {a, 0};
  sum_add(&sum, b);
  return (Twofold){sum.rounded, sum.lost};
}

static inline Twofold twofold_add(Twofold a, Twofold b) {
  if (!IS_TWOFOLD) return twofold(a.high + b.high);
  Twofold highs = twofold_of_sum(a.high, b.high);
  return twofold_of_sum(highs.high, highs.low + (a.low + b.low));
}

static inline Twofold twofold_subtract(Twofold a, Twofold b) {
  return twofold_add(a, twofold_negate(b));
}

static inline Twofold twofold_multiply(Twofold a, Twofold b) {
  real product = a.high * b.high;
  if (!IS_TWOFOLD) return twofold(product);
  real lost = MATH(fma)(a.high, b.high, -product);
  return twofold_of_sum(product, lost + (a.high * b.low + a.low * b.high));
}

static inline Twofold twofold_times(real a, Twofold b) { return twofold_multiply(twofold(a), b); }

static inline Twofold twofold_divide(Twofold a, Twofold b) {
  real quotient = a.high / b.high;
  if (!IS_TWOFOLD) return twofold(quotient);
  Twofold remainder = twofold_subtract(a, twofold_times(quotient, b));
  return twofold_of_sum(quotient, remainder.high / b.high);
}
