#include "core/linear/superelement.h"

static const CondensedMatrix *coupling_of(const Superelement *superelement, int j) {
  return (const CondensedMatrix *)(superelement->couplings + j * superelement->coupling_stride);
}

// Convection and reaction must be small perturbations, and no cell may dwarf another.
static bool is_thin(const Superelement *superelement) {
  real resistance = 0, drift = 0, sums = 0, least = INFINITY, most = 0;
  int distinct = superelement->coupling_stride ? superelement->count : 1;
  for (int j = 0; j < distinct; j++) {
    const CondensedMatrix *cell = coupling_of(superelement, j);
    real inverse = 1 / cell->weight, part = cell->mu * inverse;
    resistance += part, least = real_min(least, part), most = real_max(most, part);
    drift += (real_abs(cell->left_flux) + real_abs(cell->right_flux)) * inverse;
    sums += real_abs(cell->left_sum) + real_abs(cell->right_sum);
  }
  real copies = (real)superelement->count / distinct;
  return copies * (drift + copies * sums * resistance) < 1 && most < 1e3 * least;
}

// u and x^m flux at a node: their values at the start, and what they have gained since. The gains
// are what is summed, u's with Kahan's compensation, so the march adds no round-off to speak of.
typedef struct {
  real u, flux, u_gain, flux_gain, lost;
} Sweep;

// Crosses a cell, and returns its F.
static inline real cross(Sweep *sweep, const CondensedMatrix *cell, real inverse, real left_load,
                         real right_load) {
  real u = sweep->u + sweep->u_gain, left = cell->left_sum * u - left_load;
  real mean = (sweep->flux + (sweep->flux_gain + left)) * inverse;
  real rise = cell->mu * mean, step = rise - sweep->lost, gain = sweep->u_gain + step;
  sweep->lost = (gain - sweep->u_gain) - step;
  sweep->u_gain = gain;
  real slope = cell->left_flux + cell->right_flux + cell->right_sum * cell->mu;
  sweep->flux_gain += (left + (cell->right_sum * u - right_load)) + slope * mean;
  return mean;
}

bool superelement_condense(const Superelement *superelement, CondensedCell *condensed) {
  if (!is_thin(superelement)) return false;
  real weight = coupling_of(superelement, 0)->weight;
  Sweep by_u = {.u = 1}, by_flux = {.flux = weight}, by_load = {0};
  for (int j = 0; j < superelement->count; j++) {
    const CondensedMatrix *cell = coupling_of(superelement, j);
    const real *load = superelement->data + j * superelement->stride;
    real inverse = 1 / (cell->weight - cell->left_flux);
    cross(&by_u, cell, inverse, 0, 0);
    cross(&by_flux, cell, inverse, 0, 0);
    cross(&by_load, cell, inverse, load[0], load[1]);
  }
  // F is defined so that the rise of u is mass F + jump, whatever u_L is.
  real mu = by_flux.u_gain, shift = by_u.u_gain / mu;
  real right_sum = by_u.flux_gain - (weight + by_flux.flux_gain) * shift;
  *condensed = (CondensedCell){.matrix = {.mu = mu,
                                          .weight = weight,
                                          .jump = by_load.u_gain,
                                          .right_flux = by_flux.flux_gain - right_sum * mu,
                                          .left_sum = weight * shift,
                                          .right_sum = right_sum},
                               .right_load = right_sum * by_load.u_gain - by_load.flux_gain};
  return true;
}

void superelement_recover(const Superelement *superelement, const CondensedCell *condensed, real u,
                          real flux) {
  Sweep sweep = {.u = u, .flux = condensed->matrix.weight * flux - condensed->matrix.left_sum * u};
  for (int j = 0; j < superelement->count; j++) {
    const CondensedMatrix *cell = coupling_of(superelement, j);
    real *data = superelement->data + j * superelement->stride, left = sweep.u + sweep.u_gain;
    data[1] = cross(&sweep, cell, 1 / (cell->weight - cell->left_flux), data[0], data[1]);
    data[0] = left;
  }
}
