// The shape functions of a cell. A cell is a measure, d(mu) = dx/beta + resistance at each contact.
// L_n is orthogonal under mu, and phi_{n+1} is its integral against mu, so that its flux is L_n.
//
// Everything here is in terms of u / scale, which takes the partition coefficients away.
#pragma once

#include "core/space/space.h"

// Up to LANES neighbouring cells of one run, or a single cell of several runs.
typedef struct {
  const Space *space;
  const Run *first, *last;
  int index, lanes; // the cells' place in `first`, and how many there are
  int terms;        // L_0 .. L_{terms - 1} are known
  bool standard;    // the measure is a multiple of dx on one panel: L_n is Legendre's P_n
  real origin;      // of several runs: t = (x - origin) / half. Of one, t is the panel's xi
  Lanes half;       // of the cell's width
  Lanes mu;         // mu of the whole cell
  Lanes plain_beta; // what stands for beta in the measure of METHOD_FEM
  // Q_n is orthonormal under mu / mass: b_{n+1} Q_{n+1} = (t - a_n) Q_n - b_n Q_{n-1}.
  // L_n is Q_n / sqrt(2n + 1), less the `mean` that round-off leaves it.
  Lanes a[MAX_DEGREE + 1], b[MAX_DEGREE + 1], mean[MAX_DEGREE + 1];
} Element;

// The shape functions on one panel, at its quadrature points. A contact has one, with dx = 0.
typedef struct {
  int points;
  Lanes dx[MAX_POINTS], dmu[MAX_POINTS];
  Lanes flux[MAX_DEGREE][MAX_POINTS];       // L_n
  Lanes value[MAX_DEGREE][MAX_POINTS];      // its integral from the cell's left end
  Lanes start[MAX_DEGREE], end[MAX_DEGREE]; // the same at the panel's ends
  // The lifting starts from zero in each cell, and has the given jumps at its contacts.
  bool lifted;
  real lift_flux, next_lift_flux;
  Lanes lift_start, lift_end;
} Shapes;

// The workspace that element_open needs.
size_t element_workspace(const Space *space);

// Builds L_0 .. L_{terms - 1}, with terms <= degree + 1, for the cells of `run` from `index` on.
Status element_open(Worker *worker, const Space *space, const Run *run, int index, int terms,
                    Element *element);

// The coordinate t, dx and d(mu) at the points of one of the element's runs. Returns how many.
int element_measure(const Element *element, const Run *run, Lanes *t, Lanes *dx, Lanes *dmu);

// Call for each of the element's runs in turn. `values` may be left out, to save time.
void element_shapes(const Element *element, const Run *run, bool values, Shapes *shapes);

// Beta at point i of the run, in the element's lanes.
static inline void element_beta(const Element *element, const Run *run, int i, Lanes *beta) {
  const Space *space = element->space;
  if (!run->varies)
    *beta = SPLAT(space->model->beta.constant[run->layer]);
  else
    lanes_load(beta, space->beta + run->beta + i * run->count + element->index, element->lanes);
}

// Where the numbers of one of the element's cells, or its panel in `run`, start in a solution.
static inline size_t element_data(const Element *element, const Run *run, int lane) {
  return run->data + (size_t)(element->index + lane) * (run->degree + 1);
}
