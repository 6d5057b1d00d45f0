#include "core/nonlinear/error_norm.h"

// A size of u that is as good as zero, but can still be divided by.
static const double LEAST_SIZE = 1e-280;

// An immobile unknown keeps its early errors, and may soon stop rising as it saturates.
static const double MOST_IMMOBILE_RISE = 10;

// Beyond this many, a leading edge underflows.
static const double MOST_E_FOLDINGS = 400;

// An unknown that has grown like t^a so far is taken to go on so, with a at most 1.
void error_norm_scale(ErrorNorm *norm, const Discretization *discrete, const real *start,
                      const real *end, double part) {
  double before[MOST_UNKNOWNS], after[MOST_UNKNOWNS];
  discretization_magnitudes(discrete, start, before);
  discretization_magnitudes(discrete, end, after);
  for (int i = 0; i < discrete->unknowns; i++) {
    double exponent = after[i] > before[i] ? fmin((1 - before[i] / after[i]) / part, 1) : 0;
    double size = fmax(after[i], fmax(norm->least[i], LEAST_SIZE));
    norm->present_sizes[i] = size;
    bool is_immobile = model_is_immobile(&discrete->system->models[i]);
    double rise = is_immobile ? fmin(norm->most_rise, MOST_IMMOBILE_RISE) : norm->most_rise;
    norm->sizes[i] = fmax(size, after[i] * pow(rise, exponent));
  }
}

// Going from one end, the leading edge of all that lies behind, at the far side of each cell.
static void sweep_edge(const Galerkin *galerkin, const real *x, int i, int direction,
                       double *edges) {
  const Discretization *discrete = &galerkin->discrete;
  size_t m = discrete->unknowns, count = discrete->cell_count;
  double edge = 0;
  for (size_t k = 0; k < count; k++) {
    size_t c = direction > 0 ? k : count - 1 - k;
    const Cell *cell = &discrete->cells[c];
    double diffusivity = galerkin->diffusivity[i * discrete->system->models->layers + cell->layer];
    double e_foldings =
        (double)(cell->hi - cell->lo) * sqrt(galerkin->cell_growth[c * m + i] / diffusivity);
    edge = fmax(edge, cell_magnitude(discrete, cell, i, x)) * exp(-e_foldings);
    const real *own = x + cell->first + i;
    double least = (double)real_min(real_abs(own[0]), real_abs(own[0] + own[m]));
    edges[c * m + i] = fmax(edges[c * m + i], fmax(edge, least));
  }
}

void error_norm_weigh(const ErrorNorm *norm, const Galerkin *galerkin, const real *x,
                      double *weights) {
  const Discretization *discrete = &galerkin->discrete;
  size_t m = discrete->unknowns, count = m * discrete->cell_count;
  double sizes[MOST_UNKNOWNS];
  discretization_magnitudes(discrete, x, sizes);
  for (size_t k = 0; k < count; k++) weights[k] = 0;
  for (int i = 0; galerkin->growth > 0 && i < discrete->unknowns; i++) {
    sweep_edge(galerkin, x, i, 1, weights);
    sweep_edge(galerkin, x, i, -1, weights);
  }
  for (size_t k = 0; k < count; k++) {
    bool may_grow =
        galerkin->cell_growth[k] > 0 && !model_is_immobile(&discrete->system->models[k % m]);
    double most =
        may_grow ? exp(fmin(galerkin->cell_growth[k] * norm->time_to_last, MOST_E_FOLDINGS)) : 1;
    weights[k] = fmin(fmax(sizes[k % m] / weights[k], 1), most);
  }
}

double error_norm_reach(const ErrorNorm *norm, const Galerkin *galerkin, int i, size_t layer) {
  const Model *model = galerkin->discrete.system->models;
  if (norm->time_left == 0) return 0;
  double reach = sqrt(norm->time_left * galerkin->diffusivity[i * model->layers + layer]);
  const Model *start = galerkin->discrete.system->start;
  if (!start) return fmin(reach, (double)(model->edge[layer + 1] - model->edge[layer]));
  // A layer that closes is reported as it is then, so its errors have nowhere to spread.
  if (isfinite(placement_time_to_close(&galerkin->placement, layer))) return fmin(reach, 1);
  Bounds room = model_layer_range(start, layer); // that the layer may grow into
  return fmin(reach, (room.hi - room.lo) / (double)galerkin->placement.width[layer]);
}

// A front that has only just started will go on like the root of the time, or faster.
static double error_of_fronts(const ErrorNorm *norm, const Galerkin *galerkin, const real *error) {
  const System *system = galerkin->discrete.system;
  double largest = 0;
  for (int k = 0; k < system->scalar_count; k++) {
    if (!scalar_is_front(&system->scalars[k])) continue;
    size_t edge = system->scalars[k].edge;
    const real *width = galerkin->placement.width + edge;
    double size = fabs((double)error[galerkin->discrete.first_scalar + k]);
    if (size < REAL_EPSILON * real_abs(galerkin->placement.edge[edge])) continue; // round-off
    double now = size / (double)real_min(width[-1], width[0]);
    double later = size / placement_scale(&galerkin->placement, system, edge) /
                   sqrt(1 + norm->time_left / norm->time_gone);
    largest = fmax(largest, fmax(later, fmin(now, now * now * now)));
  }
  return largest;
}

double error_norm_of(const ErrorNorm *norm, const Galerkin *galerkin, const real *error) {
  const Discretization *discrete = &galerkin->discrete;
  const Cell *end = discrete->cells + discrete->cell_count;
  double largest = error_of_fronts(norm, galerkin, error);
  for (int i = 0; i < discrete->unknowns; i++) {
    double peak = 0, integral = 0;
    for (const Cell *cell = discrete->cells; cell < end; cell++) {
      double magnitude = cell_magnitude(discrete, cell, i, error),
             now = magnitude / norm->present_sizes[i];
      if (!isfinite(now)) return INFINITY;
      largest = fmax(largest, fmin(now, now * now * now));
      magnitude /= norm->sizes[i];
      peak = fmax(peak, magnitude);
      integral += magnitude * (double)(cell->hi - cell->lo);
      if (cell + 1 < end && cell[1].layer == cell->layer) continue;
      double left = fmin(peak, integral / error_norm_reach(norm, galerkin, i, cell->layer));
      largest = fmax(largest, left);
      peak = integral = 0;
    }
  }
  return largest;
}
