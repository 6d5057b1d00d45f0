// The shape functions of a cell, from section 3.2 of the paper: Cao, Zhang and Zhang,
// Superconvergence of immersed finite element methods for interface problems, Adv. Comput. Math. 43
// (2017) 795-821. Equation numbers are those of the authors' preprint.
//
//   weight.h       the measure d(mu) = dx / beta, plus the resistance at each contact
//   recurrence.c   the generalized Legendre polynomials L_n, orthogonal under mu: (3.3) to (3.5)
//   lobatto.c      the generalized Lobatto functions phi_{n+1}, whose flux is L_n: (3.6) to (3.8)
//   roots.c        the generalized Gauss and Lobatto points, declared in family.h
//
// Everything here is in terms of u / scale, which removes the partition coefficients.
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
  Lanes plain_beta; // the cell's mean beta, which METHOD_FEM uses in the measure
  // Q_n is orthonormal under d(mu) / mu: b_{n+1} Q_{n+1} = (t - a_n) Q_n - b_n Q_{n-1}.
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

// The bytes of worker->workspace that element_open needs.
size_t element_workspace(const Space *space);

// Builds L_0 .. L_{terms - 1}, with terms <= degree + 1, for the cells of `run` from `index` on.
Status element_open(Worker *worker, const Space *space, const Run *run, int index, int terms,
                    Element *element);

// Call for each of the element's runs in turn. Without `values`, shapes->value may be left unset.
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
