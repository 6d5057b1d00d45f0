#include "core/space/element_matrices.h"

// An entry within so many epsilons of the geometric mean of its two diagonal entries, which bounds
// its integrand, is the round-off of a zero.
static const double QUADRATURE_ROUND_OFF = 16;

real lobatto_factor(const Element *element, int lane, int n) {
  real factor = real_sqrt(2 * n - 1) * LANE(element->plain_beta, lane) / LANE(element->half, lane);
  for (int k = 1; k < n; k++) factor *= LANE(element->b[k], lane);
  return factor;
}

void local_matrix_clean(LocalMatrix *matrix, bool is_symmetric) {
  real root[MAX_DEGREE + 1];
  for (int i = 0; i < matrix->size; i++) root[i] = real_sqrt(real_abs(matrix->entry[i][i]));
  for (int i = 0; i < matrix->size; i++)
    for (int j = 0; j < matrix->size; j++) {
      real *entry = &matrix->entry[i][j];
      if (is_symmetric && j < i) *entry = matrix->entry[j][i];
      if (real_abs(*entry) < QUADRATURE_ROUND_OFF * REAL_EPSILON * root[i] * root[j]) *entry = 0;
    }
}

static void add_outer_product(LocalMatrix *matrix, real weight, const real *values) {
  for (int i = 0; i < matrix->size; i++)
    for (int j = i; j < matrix->size; j++) matrix->entry[i][j] += weight * values[i] * values[j];
}

// The terms of point q of a run. `factor` takes Shapes' functions to the paper's.
static void add_point(const Element *element, const Run *run, const Shapes *shapes, int q,
                      const real *factor, LocalMatrix *stiffness, LocalMatrix *mass) {
  const real *scale = element->space->model->scale;
  real flux[MAX_DEGREE + 1], value[MAX_DEGREE + 1];
  for (int n = 1; n < mass->size; n++) {
    flux[n] = factor[n] * LANE(shapes->flux[n - 1][q], 0);
    value[n] = factor[n] * LANE(shapes->value[n - 1][q], 0);
  }
  flux[0] = -flux[1];
  value[0] = 1 - value[1];
  Lanes beta = element->plain_beta;
  if (element->space->method == METHOD_FEM && run->rule) element_beta(element, run, q, &beta);
  real half = LANE(element->half, 0), first = scale[element->first->layer];
  real dmu = LANE(shapes->dmu[q], 0) * LANE(beta, 0) / LANE(element->plain_beta, 0);
  add_outer_product(stiffness, dmu * half / first, flux);
  add_outer_product(mass, LANE(shapes->dx[q], 0) / half * (scale[run->layer] / first), value);
}

void element_matrices(const Basis *basis, LocalMatrix *stiffness, LocalMatrix *mass) {
  const Element *element = &basis->element;
  *stiffness = *mass = (LocalMatrix){.size = element->terms};
  real factor[MAX_DEGREE + 1] = {0, 1 / LANE(element->mu, 0)};
  for (int n = 2; n < element->terms; n++)
    factor[n] = lobatto_factor(element, 0, n) * element->space->model->scale[element->first->layer];
  Element shorter = *element; // Shapes has no room for phi_{p+1} at the highest degree
  shorter.terms--;
  Shapes shapes;
  for (const Run *run = element->first; run <= element->last; run++) {
    element_shapes(&shorter, run, true, &shapes);
    for (int q = 0; q < shapes.points; q++)
      add_point(element, run, &shapes, q, factor, stiffness, mass);
  }
  local_matrix_clean(stiffness, true);
  local_matrix_clean(mass, true);
}
