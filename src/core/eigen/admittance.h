// With y the admittance at a cell's right end, and its bubbles eliminated, that at its left end is
//   level + y - (mixed + y)^2 / (rise + y),
// where level, mixed and rise are the cell's entries of K - shift M. The pivot is rise + y.
#pragma once

#include "core/eigen/pencil.h"

#include <float.h>

// The admittance of a fixed end, over the end cell's conductance: as good as infinite, yet
// its products do not overflow.
static const double FIXED_ADMITTANCE = 1e100;

static inline double right_admittance(const Pencil *pencil) {
  return pencil->fixed[1] ? FIXED_ADMITTANCE : pencil->robin[1];
}

// A cell with its bubbles eliminated, but for the one nearest to resonance. That one's pivot may
// vanish at an eigenvalue, so it goes together with the rise, as a pivot of order two.
typedef struct {
  double level, mixed, rise;
  double self, by_level, by_rise; // of that bubble
  double size;                    // its |k| + |shift| m. Nearness is |self| / size
  double negatives;               // among the others' pivots
  int nearest;                    // its number, or -1 if there is none
} Condensed;

// The cell as if it had no bubbles but its first.
static inline Condensed condense_first(const PencilCell *cell, double shift) {
  static const Bubble NONE = {.self = {.k = 1}};
  const Bubble *first = cell->bubbles > 0 ? cell->bubble : &NONE;
  return (Condensed){.level = entry_at(cell->level, shift),
                     .mixed = entry_at(cell->mixed, shift),
                     .rise = entry_at(cell->rise, shift),
                     .self = entry_at(first->self, shift),
                     .by_level = entry_at(first->level, shift),
                     .by_rise = entry_at(first->rise, shift),
                     .size = fabs(first->self.k) + fabs(shift) * first->self.m,
                     .nearest = cell->bubbles > 0 ? 0 : -1};
}

// As ?:, but without the branch, which would keep a loop over shifts from SIMD.
static inline double choose(bool condition, double if_true, double if_false) {
  union {
    double number;
    uint64_t bits;
  } a = {if_true}, b = {if_false};
  b.bits ^= (a.bits ^ b.bits) & -(uint64_t)condition;
  return b.number;
}

static inline void eliminate_bubble(Condensed *cell, double self, double by_level, double by_rise) {
  double inverse = 1 / self;
  cell->level -= by_level * inverse * by_level;
  cell->mixed -= by_level * inverse * by_rise;
  cell->rise -= by_rise * inverse * by_rise;
}

// Eliminates bubble j or else the one that was kept, whichever is farther from resonance.
static inline Condensed condense_next(Condensed cell, const Bubble *bubble, int j, double shift) {
  double self = entry_at(bubble->self, shift), by_level = entry_at(bubble->level, shift),
         by_rise = entry_at(bubble->rise, shift);
  double size = fabs(bubble->self.k) + fabs(shift) * bubble->self.m;
  bool is_nearer = fabs(self) * cell.size < fabs(cell.self) * size;
  double pivot = choose(is_nearer, cell.self, self);
  eliminate_bubble(&cell, pivot, choose(is_nearer, cell.by_level, by_level),
                   choose(is_nearer, cell.by_rise, by_rise));
  cell.negatives += choose(pivot < 0, 1, 0);
  cell.self = choose(is_nearer, self, cell.self);
  cell.by_level = choose(is_nearer, by_level, cell.by_level);
  cell.by_rise = choose(is_nearer, by_rise, cell.by_rise);
  cell.size = choose(is_nearer, size, cell.size);
  cell.nearest = is_nearer ? j : cell.nearest;
  return cell;
}

// Most bubbles are so stiff that no shift up to `highest` comes near them. Then the next is
// cheaper.
static inline bool is_stiff(const Bubble *bubble, double highest) {
  return bubble->self.k > 0 && bubble->self.k > 2 * highest * bubble->self.m;
}

static inline Condensed condense_stiff(Condensed cell, const Bubble *bubble, double shift) {
  eliminate_bubble(&cell, entry_at(bubble->self, shift), entry_at(bubble->level, shift),
                   entry_at(bubble->rise, shift));
  return cell;
}

static inline Condensed condense(const PencilCell *cell, double shift) {
  Condensed reduced = condense_first(cell, shift);
  for (int j = 1; j < cell->bubbles; j++)
    reduced = is_stiff(&cell->bubble[j], shift)
                  ? condense_stiff(reduced, &cell->bubble[j], shift)
                  : condense_next(reduced, &cell->bubble[j], j, shift);
  return reduced;
}

// Of the pivot, with admittance y at the cell's right end. A zero moves by a rounding error.
static inline double determinant(const Condensed *cell, double y) {
  double coupling = cell->by_rise * cell->by_rise;
  double det = cell->self * (cell->rise + y) - coupling;
  return choose(det != 0, det,
                DBL_EPSILON * (fabs(cell->self * cell->rise) + coupling + DBL_EPSILON));
}

// Of the pivot, from the signs of its determinant and its trace.
static inline double negative_eigenvalues(const Condensed *cell, double y, double det) {
  return choose(det < 0, 1, choose(cell->self + (cell->rise + y) < 0, 2, 0));
}

// u at the cell's right end is this over the determinant, times u at its left end.
static inline double coupling_of(const Condensed *cell) {
  return cell->self * (cell->rise - cell->mixed) - cell->by_rise * (cell->by_rise - cell->by_level);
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
