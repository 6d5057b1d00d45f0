#include "core/nonlinear/ramp.h"

#include "core/nonlinear/border.h"
#include "core/nonlinear/conditions.h"

#include <string.h>

// Newton's method copes with a mismatch below the first of these parts of its unknown. But any
// mismatch above round-off throws a front.
static const double LEAST_MISMATCH = 0.02, LEAST_WITH_FRONTS = 1e-12;

Status ramp_open(Job *job, const System *system, Ramp *ramp) {
  ramp->duration = 0;
  return SCRATCH(job, ramp->mismatch, (system->resolution.count + 1) * system->count);
}

// A node's condition on values, for the first unknown.
typedef struct {
  size_t place, number; // in a residual, and among the node rows
  ptrdiff_t boundary;   // the number of the end of a piece that is there, or -1
} ValueRow;

static ValueRow value_row(const Discretization *discrete, size_t node) {
  const Resolution *resolution = &discrete->system->resolution;
  size_t m = discrete->unknowns;
  if (node == 0) return (ValueRow){0, 0, 0};
  const Cell *cell = &discrete->cells[node - 1];
  size_t piece = piece_at(resolution->pieces, resolution->count, cell->hi);
  ptrdiff_t boundary = resolution->pieces[piece].lo == cell->hi ? (ptrdiff_t)piece : -1;
  if (node == discrete->cell_count) boundary = (ptrdiff_t)resolution->count;
  return (ValueRow){cell->first + m, (2 * node - 1) * m, boundary};
}

Status ramp_begin(Ramp *ramp, Galerkin *galerkin, real t, const real *x, real duration) {
  Discretization *discrete = &galerkin->discrete;
  size_t m = discrete->unknowns;
  const System *system = discrete->system;
  double sizes[MOST_UNKNOWNS], least = system->start ? LEAST_WITH_FRONTS : LEAST_MISMATCH;
  ramp->duration = 0;
  discretization_magnitudes(discrete, x, sizes);
  memset(ramp->mismatch, 0, (discrete->system->resolution.count + 1) * m * sizeof(real));
  memset(galerkin->moments, 0, discrete->size * sizeof(real));
  Status status = conditions_apply(discrete, &(Instant){.t = t}, x, galerkin->moments,
                                   galerkin->node_rows, NULL);
  if (status == STATUS_OK) status = border_constrain(discrete, t, x, galerkin->moments);
  if (status != STATUS_OK) return is_iterate_failure(status) ? STATUS_OK : status;
  for (size_t node = 0; node <= discrete->cell_count; node++) {
    ValueRow row = value_row(discrete, node);
    for (size_t i = 0; row.boundary >= 0 && i < m; i++) {
      const double *by_flux =
          galerkin->node_rows + (row.number + i) * node_row_length((int)m) + 2 * m;
      real mismatch = galerkin->moments[row.place + i];
      if (by_flux[LEFT] != 0 || by_flux[RIGHT] != 0 || real_abs(mismatch) <= least * sizes[i])
        continue;
      ramp->mismatch[row.boundary * m + i] = mismatch;
      ramp->duration = duration;
    }
  }
  for (int k = 0; k < system->scalar_count; k++) {
    real mismatch = galerkin->moments[discrete->first_scalar + k];
    ramp->of_scalars[k] = system->scalars[k].kind == SCALAR_STEFAN_FRONT ? mismatch : 0;
    if (real_abs(ramp->of_scalars[k]) > least * sizes[0]) ramp->duration = duration;
  }
  return STATUS_OK;
}

void ramp_apply(const Ramp *ramp, const Discretization *discrete, real elapsed, real *residual) {
  if (elapsed >= ramp->duration) return;
  real s = elapsed / ramp->duration, left = 1 - s * s * (3 - 2 * s);
  for (size_t node = 0; node <= discrete->cell_count; node++) {
    ValueRow row = value_row(discrete, node);
    for (int i = 0; row.boundary >= 0 && i < discrete->unknowns; i++)
      residual[row.place + i] -= left * ramp->mismatch[row.boundary * discrete->unknowns + i];
  }
  for (int k = 0; k < discrete->system->scalar_count; k++)
    residual[discrete->first_scalar + k] -= left * ramp->of_scalars[k];
}
