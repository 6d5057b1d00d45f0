// What a coefficient of a nonlinear problem may depend on, beside x and t. Each unknown has three
// slots: its value, its derivative in x, and at an interface its value on the right.
#pragma once

#include "core/base/real.h"

enum { MOST_UNKNOWNS = 16 };

// Add the number of the unknown to these.
enum {
  SLOT_VALUE = 0,
  SLOT_SLOPE = MOST_UNKNOWNS,
  SLOT_RIGHT = 2 * MOST_UNKNOWNS,
  SLOTS = 3 * MOST_UNKNOWNS,
};

typedef uint64_t SlotSet; // a bit for each

static inline SlotSet slot_bit(int slot) { return (SlotSet)1 << slot; }

// For each slot that is in use, its values at some points.
typedef struct {
  const real *slot[SLOTS];
} SlotValues;
