// With y the admittance at a cell's right end, and its bubbles eliminated, that at its left end is
//   level + y - (mixed + y)^2 / (rise + y),
// where level, mixed and rise are the cell's entries of K - shift M. The pivot is rise + y.
#include "core/eigen/sturm.h"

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

static double right_admittance(const Pencil *pencil) {
  return pencil->fixed[1] ? FIXED_ADMITTANCE : pencil->robin[1];
}

size_t sturm_count(const Pencil *pencil, double shift) {
  size_t negatives = 0;
  double y = right_admittance(pencil);
  for (size_t c = pencil->count; c-- > 0;) {
    Condensed reduced = condense(&pencil->cells[c], shift);
    y *= pencil->cells[c].ratio;
    double det = determinant(&reduced, y);
    negatives += reduced.negatives + negative_eigenvalues(&reduced, y, det);
    y = left_admittance(&reduced, y, det);
  }
  return negatives + (!pencil->fixed[0] && y + pencil->robin[0] < 0);
}

// What the cells right of a node amount to there.
typedef struct {
  double admittance, load;
} SchurComplement;

// Leaves in x the rise and the nearest bubble that the loads alone would give.
static inline SchurComplement eliminate(const PencilCell *cell, double shift, SchurComplement right,
                                        CellResponse *response, double *x) {
  Condensed reduced = condense(cell, shift);
  double y = right.admittance * cell->ratio, z = right.load * cell->ratio;
  double level_load = x[0], rise_load = x[1],
         load = reduced.nearest < 0 ? 0 : x[2 + reduced.nearest];
  for (int j = 0; j < cell->bubbles; j++) {
    if (j == reduced.nearest) continue;
    double alone = x[2 + j] / entry_at(cell->bubble[j].self, shift);
    level_load -= entry_at(cell->bubble[j].level, shift) * alone;
    rise_load -= entry_at(cell->bubble[j].rise, shift) * alone;
  }
  double t = reduced.mixed, g = reduced.rise, e = reduced.self, p = reduced.by_level,
         q = reduced.by_rise;
  double det = determinant(&reduced, y), inverse = 1 / det;
  *response = (CellResponse){.rise = (q * p - e * (t + y)) * inverse,
                             .right = (e * (g - t) - q * (q - p)) * inverse,
                             .bubble = (y * (q - p) + (q * t - g * p)) * inverse,
                             .nearest = reduced.nearest};
  x[1] = (e * inverse) * (rise_load + z) - q * inverse * load;
  if (reduced.nearest >= 0)
    x[2 + reduced.nearest] = ((g + y) * inverse) * load - q * inverse * (rise_load + z);
  double left_load =
      level_load + response->rise * rise_load + response->bubble * load + response->right * z;
  return (SchurComplement){left_admittance(&reduced, y, det), left_load};
}

// Returns the level at the right end. It is not level + rise, since those may cancel.
static inline double recover(const PencilCell *cell, double shift, const CellResponse *response,
                             double level, double *x) {
  double right = x[1] + response->right * level;
  x[0] = level;
  x[1] += response->rise * level;
  for (int j = 0; j < cell->bubbles; j++) {
    const Bubble *bubble = &cell->bubble[j];
    if (j == response->nearest) {
      x[2 + j] += response->bubble * level;
      continue;
    }
    x[2 + j] -= entry_at(bubble->level, shift) * level + entry_at(bubble->rise, shift) * x[1];
    x[2 + j] /= entry_at(bubble->self, shift);
  }
  return right;
}

void sturm_solve(const Pencil *pencil, double shift, CellResponse *responses, double *x) {
  SchurComplement schur = {right_admittance(pencil), 0};
  x += pencil->size - 1;
  for (size_t c = pencil->count; c-- > 0;) {
    x -= 2 + pencil->cells[c].bubbles;
    schur = eliminate(&pencil->cells[c], shift, schur, &responses[c], x);
  }
  double pivot = schur.admittance + pencil->robin[0];
  if (pivot == 0) pivot = 1 / FIXED_ADMITTANCE;
  double level = pencil->fixed[0] ? 0 : schur.load / pivot;
  for (size_t c = 0; c < pencil->count; c++) {
    level = recover(&pencil->cells[c], shift, &responses[c], level, x);
    x += 2 + pencil->cells[c].bubbles;
  }
  *x = pencil->fixed[1] ? 0 : level;
}
