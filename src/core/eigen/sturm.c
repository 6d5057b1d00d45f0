#include "core/eigen/sturm.h"

#include <float.h>

// The admittance of a fixed end, over the end cell's conductance.
static const double RIGID = 1e100;

// A cell with its bubbles eliminated, but for the one nearest to resonance. That one's pivot may
// vanish at an eigenvalue, so it goes together with the rise, as a pivot of order two.
typedef struct {
  double level, mixed, rise;
  double self, by_level, by_rise; // of that bubble
  int nearest, negatives;
} Condensed;

static inline int nearest_bubble(const PencilCell *cell, double shift) {
  int nearest = cell->bubbles - 1;
  for (int j = 0; j < cell->bubbles - 1; j++) {
    Entry this = cell->bubble[j].self, best = cell->bubble[nearest].self;
    double own = fabs(entry_at(this, shift)) * (fabs(best.k) + fabs(shift) * best.m);
    if (own < fabs(entry_at(best, shift)) * (fabs(this.k) + fabs(shift) * this.m)) nearest = j;
  }
  return nearest;
}

static inline Condensed condense(const PencilCell *cell, double shift) {
  Condensed rest = {entry_at(cell->level, shift), entry_at(cell->mixed, shift),
                    entry_at(cell->rise, shift), .self = 1, .nearest = nearest_bubble(cell, shift)};
  for (int j = 0; j < cell->bubbles; j++) {
    const Bubble *bubble = &cell->bubble[j];
    double self = entry_at(bubble->self, shift);
    double level = entry_at(bubble->level, shift), rise = entry_at(bubble->rise, shift);
    if (j == rest.nearest) {
      rest.self = self, rest.by_level = level, rest.by_rise = rise;
      continue;
    }
    double inverse = 1 / self;
    rest.level -= level * inverse * level;
    rest.mixed -= level * inverse * rise;
    rest.rise -= rise * inverse * rise;
    rest.negatives += self < 0;
  }
  return rest;
}

// Of the pivot, with admittance y at the cell's right end. A zero moves by a rounding error.
static inline double determinant(const Condensed *cell, double y) {
  double coupling = cell->by_rise * cell->by_rise;
  double product = cell->self * (cell->rise + y) - coupling;
  if (product != 0) return product;
  return DBL_EPSILON * (fabs(cell->self * cell->rise) + coupling + DBL_EPSILON);
}

// The admittance at the cell's left end. The squares of y have been cancelled by hand.
static inline double cross(const Condensed *cell, double y, double product) {
  double t = cell->mixed, g = cell->rise, e = cell->self, p = cell->by_level, q = cell->by_rise;
  double through = e * (g - 2 * t) - (q - p) * (q - p), own = p * (2 * q * t - g * p) - e * t * t;
  return cell->level + (y * through + own) / product;
}

static double right_admittance(const Pencil *pencil) {
  return pencil->fixed[1] ? RIGID : pencil->sink[1];
}

size_t sturm_count(const Pencil *pencil, double shift) {
  size_t negatives = 0;
  double y = right_admittance(pencil);
  for (size_t c = pencil->count; c-- > 0;) {
    Condensed cell = condense(&pencil->section[c], shift);
    y *= pencil->section[c].ratio;
    double product = determinant(&cell, y);
    negatives += cell.negatives + (product < 0 ? 1 : cell.self + (cell.rise + y) < 0 ? 2 : 0);
    y = cross(&cell, y, product);
  }
  return negatives + (!pencil->fixed[0] && y + pencil->sink[0] < 0);
}

// What the cells right of a node amount to there.
typedef struct {
  double admittance, load;
} Port;

// Leaves in x the rise and the nearest bubble that the loads alone would give.
static inline Port eliminate(const PencilCell *section, double shift, Port right,
                             Response *response, double *x) {
  Condensed cell = condense(section, shift);
  double y = right.admittance * section->ratio, z = right.load * section->ratio;
  double level_load = x[0], rise_load = x[1], load = cell.nearest < 0 ? 0 : x[2 + cell.nearest];
  for (int j = 0; j < section->bubbles; j++) {
    if (j == cell.nearest) continue;
    double alone = x[2 + j] / entry_at(section->bubble[j].self, shift);
    level_load -= entry_at(section->bubble[j].level, shift) * alone;
    rise_load -= entry_at(section->bubble[j].rise, shift) * alone;
  }
  double t = cell.mixed, g = cell.rise, e = cell.self, p = cell.by_level, q = cell.by_rise;
  double product = determinant(&cell, y), inverse = 1 / product;
  *response = (Response){.rise = (q * p - e * (t + y)) * inverse,
                         .right = (e * (g - t) - q * (q - p)) * inverse,
                         .bubble = (y * (q - p) + (q * t - g * p)) * inverse,
                         .nearest = cell.nearest};
  x[1] = (e * inverse) * (rise_load + z) - q * inverse * load;
  if (cell.nearest >= 0)
    x[2 + cell.nearest] = ((g + y) * inverse) * load - q * inverse * (rise_load + z);
  return (Port){cross(&cell, y, product), level_load + response->rise * rise_load +
                                              response->bubble * load + response->right * z};
}

// Returns the level at the right end. It is not level + rise, since those may cancel.
static inline double recover(const PencilCell *section, double shift, const Response *response,
                             double level, double *x) {
  double right = x[1] + response->right * level;
  x[0] = level, x[1] += response->rise * level;
  for (int j = 0; j < section->bubbles; j++) {
    const Bubble *bubble = &section->bubble[j];
    if (j == response->nearest) {
      x[2 + j] += response->bubble * level;
      continue;
    }
    x[2 + j] -= entry_at(bubble->level, shift) * level + entry_at(bubble->rise, shift) * x[1];
    x[2 + j] /= entry_at(bubble->self, shift);
  }
  return right;
}

void sturm_solve(const Pencil *pencil, double shift, Response *responses, double *x) {
  Port port = {right_admittance(pencil), 0};
  x += pencil->size - 1;
  for (size_t c = pencil->count; c-- > 0;) {
    x -= 2 + pencil->section[c].bubbles;
    port = eliminate(&pencil->section[c], shift, port, &responses[c], x);
  }
  double pivot = port.admittance + pencil->sink[0];
  double level = pencil->fixed[0] ? 0 : port.load / (pivot != 0 ? pivot : 1 / RIGID);
  for (size_t c = 0; c < pencil->count; c++) {
    level = recover(&pencil->section[c], shift, &responses[c], level, x);
    x += 2 + pencil->section[c].bubbles;
  }
  *x = pencil->fixed[1] ? 0 : level;
}
