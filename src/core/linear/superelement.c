#include "core/linear/superelement.h"

// Of the cells' resistances. The rise of u across a far stiffer cell would be lost in the sum.
static const double MOST_CONTRAST = 1e3;

static const CondensedMatrix *matrix_of(const Superelement *cells, int j) {
  return (const CondensedMatrix *)(cells->matrices + j * cells->matrix_stride);
}

// A sweep is stable if the Peclet and Damkohler numbers of the whole run add up to less than 1.
static bool is_thin(const Superelement *cells) {
  real resistance = 0, peclet = 0, reaction = 0, least = INFINITY, most = 0;
  int distinct = cells->matrix_stride ? cells->count : 1;
  for (int j = 0; j < distinct; j++) {
    const CondensedMatrix *cell = matrix_of(cells, j);
    real inverse = 1 / cell->weight;
    real own_resistance = cell->mu * inverse;
    resistance += own_resistance;
    least = real_min(least, own_resistance);
    most = real_max(most, own_resistance);
    peclet += (real_abs(cell->left_flux) + real_abs(cell->right_flux)) * inverse;
    reaction += real_abs(cell->left_sum) + real_abs(cell->right_sum);
  }
  real copies = (real)cells->count / distinct;
  return copies * (peclet + copies * reaction * resistance) < 1 && most < MOST_CONTRAST * least;
}

// u and x^m flux at a node: their values at the start, and what they have gained since. The gains
// are what is summed, u's with Kahan's compensation, so a sweep adds no round-off to speak of.
typedef struct {
  real u, flux, u_gain, flux_gain, lost;
} Sweep;

// Crosses a cell, and returns its F. `inverse` is 1 / (weight - left_flux).
static inline real cross(Sweep *sweep, const CondensedMatrix *cell, real inverse, real left_load,
                         real right_load) {
  real u = sweep->u + sweep->u_gain;
  real left = cell->left_sum * u - left_load;
  real mean = (sweep->flux + (sweep->flux_gain + left)) * inverse;
  real step = cell->mu * mean - sweep->lost;
  real gain = sweep->u_gain + step;
  sweep->lost = (gain - sweep->u_gain) - step;
  sweep->u_gain = gain;
  real slope = cell->left_flux + cell->right_flux + cell->right_sum * cell->mu;
  sweep->flux_gain += (left + (cell->right_sum * u - right_load)) + slope * mean;
  return mean;
}

bool superelement_condense(const Superelement *cells, CondensedCell *whole) {
  if (!is_thin(cells)) return false;
  real weight = matrix_of(cells, 0)->weight;
  Sweep by_u = {.u = 1}, by_flux = {.flux = weight}, by_load = {0};
  for (int j = 0; j < cells->count; j++) {
    const CondensedMatrix *cell = matrix_of(cells, j);
    const real *load = cells->data + j * cells->stride;
    real inverse = 1 / (cell->weight - cell->left_flux);
    cross(&by_u, cell, inverse, 0, 0);
    cross(&by_flux, cell, inverse, 0, 0);
    cross(&by_load, cell, inverse, load[0], load[1]);
  }
  // F is defined so that the rise of u is mu F + jump, whatever u_L is.
  real mu = by_flux.u_gain;
  real shift = by_u.u_gain / mu;
  real right_sum = by_u.flux_gain - (weight + by_flux.flux_gain) * shift;
  *whole = (CondensedCell){.matrix = {.mu = mu,
                                      .weight = weight,
                                      .jump = by_load.u_gain,
                                      .right_flux = by_flux.flux_gain - right_sum * mu,
                                      .left_sum = weight * shift,
                                      .right_sum = right_sum},
                           .right_load = right_sum * by_load.u_gain - by_load.flux_gain};
  return true;
}

void superelement_recover(const Superelement *cells, const CondensedCell *whole, real u,
                          real flux) {
  Sweep sweep = {.u = u, .flux = whole->matrix.weight * flux - whole->matrix.left_sum * u};
  for (int j = 0; j < cells->count; j++) {
    const CondensedMatrix *cell = matrix_of(cells, j);
    real *data = cells->data + j * cells->stride;
    real left = sweep.u + sweep.u_gain;
    data[1] = cross(&sweep, cell, 1 / (cell->weight - cell->left_flux), data[0], data[1]);
    data[0] = left;
  }
}
