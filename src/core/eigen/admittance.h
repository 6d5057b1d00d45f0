// With y the admittance at a cell's right end, and its bubbles eliminated, that at its left end is
//   level + y - (mixed + y)^2 / (rise + y),
// where level, mixed and rise are the cell's entries of K - shift M. The pivot is rise + y.
#pragma once

#include "core/eigen/pencil.h"

#include <float.h>

// The admittance of a fixed end, over the end cell's conductance: as good as infinite, yet
// its products do not overflow.
static const double FIXED_ADMITTANCE = 1e100;

// A cell with its bubbles eliminated, but for the one nearest to resonance. That one's pivot may
// vanish at an eigenvalue, so it goes together with the rise, as a pivot of order two.
typedef struct {
  double level, mixed, rise;
  double self, by_level, by_rise; // of that bubble
  int nearest, negatives;
} Condensed;

// The bubble with the least |k - shift m| / (|k| + |shift| m), or -1 if there is none.
static inline int nearest_bubble(const PencilCell *cell, double shift) {
  int nearest = cell->bubbles - 1;
  for (int j = 0; j < cell->bubbles - 1; j++) {
    Entry other = cell->bubble[j].self, best = cell->bubble[nearest].self;
    double own = fabs(entry_at(other, shift)) * (fabs(best.k) + fabs(shift) * best.m);
    if (own < fabs(entry_at(best, shift)) * (fabs(other.k) + fabs(shift) * other.m)) nearest = j;
  }
  return nearest;
}

static inline Condensed condense(const PencilCell *cell, double shift) {
  Condensed reduced = {.level = entry_at(cell->level, shift),
                       .mixed = entry_at(cell->mixed, shift),
                       .rise = entry_at(cell->rise, shift),
                       .self = 1,
                       .nearest = nearest_bubble(cell, shift)};
  for (int j = 0; j < cell->bubbles; j++) {
    const Bubble *bubble = &cell->bubble[j];
    double self = entry_at(bubble->self, shift);
    double level = entry_at(bubble->level, shift), rise = entry_at(bubble->rise, shift);
    if (j == reduced.nearest) {
      reduced.self = self;
      reduced.by_level = level;
      reduced.by_rise = rise;
      continue;
    }
    double inverse = 1 / self;
    reduced.level -= level * inverse * level;
    reduced.mixed -= level * inverse * rise;
    reduced.rise -= rise * inverse * rise;
    reduced.negatives += self < 0;
  }
  return reduced;
}

// Of the pivot, with admittance y at the cell's right end. A zero moves by a rounding error.
static inline double determinant(const Condensed *cell, double y) {
  double coupling = cell->by_rise * cell->by_rise;
  double det = cell->self * (cell->rise + y) - coupling;
  if (det != 0) return det;
  return DBL_EPSILON * (fabs(cell->self * cell->rise) + coupling + DBL_EPSILON);
}

// Of the pivot, from the signs of its determinant and its trace.
static inline int negative_eigenvalues(const Condensed *cell, double y, double det) {
  if (det < 0) return 1;
  return cell->self + (cell->rise + y) < 0 ? 2 : 0;
}

// The admittance at the cell's left end. The squares of y have been cancelled by hand.
static inline double left_admittance(const Condensed *cell, double y, double det) {
  double t = cell->mixed, g = cell->rise, e = cell->self, p = cell->by_level, q = cell->by_rise;
  double through = e * (g - 2 * t) - (q - p) * (q - p), own = p * (2 * q * t - g * p) - e * t * t;
  return cell->level + (y * through + own) / det;
}

// Eliminates the other bubbles from a cell's load, and gives that on the level, the rise and the
// nearest bubble.
static inline void condense_load(const PencilCell *cell, double shift, int nearest, const double *x,
                                 double load[3]) {
  load[0] = x[0];
  load[1] = x[1];
  load[2] = nearest < 0 ? 0 : x[2 + nearest];
  for (int j = 0; j < cell->bubbles; j++) {
    if (j == nearest) continue;
    double alone = x[2 + j] / entry_at(cell->bubble[j].self, shift);
    load[0] -= entry_at(cell->bubble[j].level, shift) * alone;
    load[1] -= entry_at(cell->bubble[j].rise, shift) * alone;
  }
}

// Turns their loads in x into their values, given the level and the rise there.
static inline void recover_bubbles(const PencilCell *cell, double shift, int nearest, double *x) {
  for (int j = 0; j < cell->bubbles; j++) {
    const Bubble *bubble = &cell->bubble[j];
    if (j == nearest) continue;
    x[2 + j] -= entry_at(bubble->level, shift) * x[0] + entry_at(bubble->rise, shift) * x[1];
    x[2 + j] /= entry_at(bubble->self, shift);
  }
}
