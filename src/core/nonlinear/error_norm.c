#include "core/nonlinear/error_norm.h"

// A size of u that is as good as zero, but can still be divided by.
static const double LEAST_SIZE = 1e-280;

// An unknown that has grown like t^a so far is taken to go on so, with a at most 1.
void error_norm_scale(ErrorNorm *norm, const Discretization *discrete, const real *start,
                      const real *end, double part) {
  double before[MOST_UNKNOWNS], after[MOST_UNKNOWNS];
  discretization_magnitudes(discrete, start, before);
  discretization_magnitudes(discrete, end, after);
  for (int i = 0; i < discrete->unknowns; i++) {
    double exponent = after[i] > before[i] ? fmin((1 - before[i] / after[i]) / part, 1) : 0;
    double size = fmax(after[i], fmax(norm->least[i], LEAST_SIZE));
    norm->sizes[i] = fmax(size, after[i] * pow(norm->most_rise, exponent));
  }
}

double error_norm_reach(const ErrorNorm *norm, const Galerkin *galerkin, int i, size_t layer) {
  const Model *model = galerkin->discrete.system->models;
  if (norm->time_left == 0) return 0;
  double reach = sqrt(norm->time_left * galerkin->diffusivity[i * model->layers + layer]);
  return fmin(reach, (double)(model->edge[layer + 1] - model->edge[layer]));
}

double error_norm_of(const ErrorNorm *norm, const Galerkin *galerkin, const real *error) {
  const Discretization *discrete = &galerkin->discrete;
  const Cell *end = discrete->cells + discrete->cell_count;
  double largest = 0;
  for (int i = 0; i < discrete->unknowns; i++) {
    double peak = 0, integral = 0;
    for (const Cell *cell = discrete->cells; cell < end; cell++) {
      double magnitude = cell_magnitude(discrete, cell, i, error) / norm->sizes[i];
      if (!isfinite(magnitude)) return INFINITY;
      peak = fmax(peak, magnitude);
      integral += magnitude * (double)(cell->hi - cell->lo);
      if (cell + 1 < end && cell[1].layer == cell->layer) continue;
      double left = fmin(peak, integral / error_norm_reach(norm, galerkin, i, cell->layer));
      largest = fmax(largest, fmax(left, fmin(peak, peak * peak * peak)));
      peak = integral = 0;
    }
  }
  return largest;
}
