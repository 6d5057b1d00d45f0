#include "core/nonlinear/vanishing.h"

// A step covers at most this part of the time in which a layer would vanish.
static const double MOST_CLOSING = 0.9;

// The layer counts as gone when that time is the first of these parts of what the tolerance allows,
// or the second of the time so far: its width is then lost in the rounding of its edges.
static const double CLOSED = 0.01, LEAST_CLOSING = 1e-10;

Status vanishing_watch(Level *level, real t, double tolerance, real *step, size_t *vanished) {
  Collocation *methods[] = {&level->solution, &level->reference};
  size_t layers = level->solution.galerkin.discrete.system->models->layers;
  for (int k = 0; k < 2; k++) {
    const Placement *placement = collocation_placement(methods[k]);
    for (size_t layer = 0; layer < layers; layer++) {
      double left = placement_time_to_close(placement, layer);
      *step = real_min(*step, MOST_CLOSING * left);
      if (left > fmax(CLOSED * tolerance, LEAST_CLOSING) * t) continue;
      *vanished = layer;
      return STATUS_LAYER_VANISHED;
    }
  }
  return STATUS_OK;
}
