// The weight w = 1 / beta of the paper's inner product (3.3), as a discrete measure:
//
//   d(mu) = dx / beta at each Gauss point of a panel,   d(mu) = resistance at a contact.
//
// It is inline so that each kernel compiles it for its own instruction set.
#pragma once

#include "core/space/element.h"

// The coordinate t, dx and d(mu) at the points of one of the element's runs. Returns how many
// there are, at most MAX_POINTS.
static inline int element_measure(const Element *element, const Run *run, Lanes *t, Lanes *dx,
                                  Lanes *dmu) {
  const Space *space = element->space;
  real scale = space->model->scale[run->layer], start = run->lo - element->origin;
  bool one_panel = element->first == element->last;
  if (!run->rule) {
    t[0] = one_panel ? SPLAT(0) : start / element->half;
    dx[0] = SPLAT(0);
    dmu[0] = SPLAT(space->model->contact[run->layer].resistance / scale);
    return 1;
  }
  Lanes half = one_panel ? element->half : SPLAT((run->hi - run->lo) / 2);
  Lanes beta = element->plain_beta;
  for (int i = 0; i < run->rule->count; i++) {
    real xi = run->rule->node[i];
    t[i] = one_panel ? SPLAT(xi) : (start + half * (1 + xi)) / element->half;
    dx[i] = half * run->rule->weight[i];
    if (space->method != METHOD_FEM) element_beta(element, run, i, &beta);
    dmu[i] = dx[i] / (beta * scale);
  }
  return run->rule->count;
}
