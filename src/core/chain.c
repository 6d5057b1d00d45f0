#include "core/chain.h"

static const Coupling *coupling_of(const Chain *chain, int j) {
  return (const Coupling *)(chain->couplings + j * chain->coupling_stride);
}

// Convection and reaction must be small perturbations, and no cell may dwarf another.
static bool is_thin(const Chain *chain) {
  real resistance = 0, drift = 0, sums = 0, least = INFINITY, most = 0;
  int distinct = chain->coupling_stride ? chain->count : 1;
  for (int j = 0; j < distinct; j++) {
    const Coupling *cell = coupling_of(chain, j);
    real inverse = 1 / cell->weight, part = cell->mass * inverse;
    resistance += part, least = real_min(least, part), most = real_max(most, part);
    drift += (real_abs(cell->left_flux) + real_abs(cell->right_flux)) * inverse;
    sums += real_abs(cell->left_sum) + real_abs(cell->right_sum);
  }
  real copies = (real)chain->count / distinct;
  return copies * (drift + copies * sums * resistance) < 1 && most < 1e3 * least;
}

// u and x^m flux at a node: their values at the start, and what they have gained since. The gains
// are what is summed, u's with Kahan's compensation, so the march adds no round-off to speak of.
typedef struct {
  real u, flux, u_gain, flux_gain, lost;
} March;

// Crosses a cell, and returns its F.
static inline real cross(March *march, const Coupling *cell, real inverse, real left_load,
                         real right_load) {
  real u = march->u + march->u_gain, left = cell->left_sum * u - left_load;
  real mean = (march->flux + (march->flux_gain + left)) * inverse;
  real rise = cell->mass * mean, step = rise - march->lost, gain = march->u_gain + step;
  march->lost = (gain - march->u_gain) - step;
  march->u_gain = gain;
  real slope = cell->left_flux + cell->right_flux + cell->right_sum * cell->mass;
  march->flux_gain += (left + (cell->right_sum * u - right_load)) + slope * mean;
  return mean;
}

bool chain_join(const Chain *chain, Link *link) {
  if (!is_thin(chain)) return false;
  real weight = coupling_of(chain, 0)->weight;
  March by_u = {.u = 1}, by_flux = {.flux = weight}, by_load = {0};
  for (int j = 0; j < chain->count; j++) {
    const Coupling *cell = coupling_of(chain, j);
    const real *load = chain->data + j * chain->stride;
    real inverse = 1 / (cell->weight - cell->left_flux);
    cross(&by_u, cell, inverse, 0, 0);
    cross(&by_flux, cell, inverse, 0, 0);
    cross(&by_load, cell, inverse, load[0], load[1]);
  }
  // F is defined so that the rise of u is mass F + jump, whatever u_L is.
  real mass = by_flux.u_gain, shift = by_u.u_gain / mass;
  real right_sum = by_u.flux_gain - (weight + by_flux.flux_gain) * shift;
  *link = (Link){.coupling = {.mass = mass,
                              .weight = weight,
                              .jump = by_load.u_gain,
                              .right_flux = by_flux.flux_gain - right_sum * mass,
                              .left_sum = weight * shift,
                              .right_sum = right_sum},
                 .right_load = right_sum * by_load.u_gain - by_load.flux_gain};
  return true;
}

void chain_split(const Chain *chain, const Link *link, real u, real flux) {
  March march = {.u = u, .flux = link->coupling.weight * flux - link->coupling.left_sum * u};
  for (int j = 0; j < chain->count; j++) {
    const Coupling *cell = coupling_of(chain, j);
    real *data = chain->data + j * chain->stride, left = march.u + march.u_gain;
    data[1] = cross(&march, cell, 1 / (cell->weight - cell->left_flux), data[0], data[1]);
    data[0] = left;
  }
}
