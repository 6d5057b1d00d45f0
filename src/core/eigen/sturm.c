#include "core/eigen/sturm.h"

#include "core/eigen/admittance.h"

// What the cells right of a node amount to there.
typedef struct {
  double admittance, load;
} SchurComplement;

// Leaves in x the rise and the nearest bubble that the loads alone would give.
static inline SchurComplement eliminate(const PencilCell *cell, double shift, SchurComplement right,
                                        CellResponse *response, double *x) {
  Condensed reduced = condense(cell, shift);
  double y = right.admittance * cell->ratio, z = right.load * cell->ratio;
  double loads[3];
  condense_load(cell, shift, reduced.nearest, x, loads);
  double level_load = loads[0], rise_load = loads[1], load = loads[2];
  double t = reduced.mixed, g = reduced.rise, e = reduced.self, p = reduced.by_level,
         q = reduced.by_rise;
  double det = determinant(&reduced, y), inverse = 1 / det;
  *response = (CellResponse){.rise = (q * p - e * (t + y)) * inverse,
                             .right = coupling_of(&reduced) * inverse,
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
  if (response->nearest >= 0) x[2 + response->nearest] += response->bubble * level;
  recover_bubbles(cell, shift, response->nearest, x);
  return right;
}

void sturm_solve(const Pencil *pencil, double shift, const double levels[2],
                 CellResponse *responses, double *x) {
  SchurComplement schur = {right_admittance(pencil), FIXED_ADMITTANCE * levels[1]};
  x += pencil->size - 1;
  for (size_t c = pencil->count; c-- > 0;) {
    x -= 2 + pencil->cells[c].bubbles;
    schur = eliminate(&pencil->cells[c], shift, schur, &responses[c], x);
  }
  double pivot = schur.admittance + pencil->robin[0];
  if (pivot == 0) pivot = 1 / FIXED_ADMITTANCE;
  double level = pencil->fixed[0] ? levels[0] : schur.load / pivot;
  for (size_t c = 0; c < pencil->count; c++) {
    level = recover(&pencil->cells[c], shift, &responses[c], level, x);
    x += 2 + pencil->cells[c].bubbles;
  }
  *x = pencil->fixed[1] ? levels[1] : level;
}
