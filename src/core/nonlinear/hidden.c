#include "core/nonlinear/hidden.h"

// Bounds never clear a singularity, so the search ends at this part of an unknown's size, and of
// the domain.
static const double NARROWEST = 1e-7;

static void include_cell(const Cell *cell, int m, const real *x, Bounds *ranges) {
  for (int j = 0; j < m; j++) {
    const real *own = x + cell->first + j;
    real swing = 0, left = own[0], right = own[0] + own[m];
    for (int n = 2; n < cell->size; n++) swing += real_abs(own[n * m]) / (2 * n);
    ranges[j].lo = fmin(ranges[j].lo, (double)(real_min(left, right) - swing));
    ranges[j].hi = fmax(ranges[j].hi, (double)(real_max(left, right) + swing));
  }
}

bool hidden_in(const HiddenSearch *search, const Cell *first, int count, const real *x,
               const real *y) {
  const Discretization *discrete = search->discrete;
  int m = discrete->unknowns;
  if (!y && first->hi - first->lo < NARROWEST * (discrete->mesh.hi - discrete->mesh.lo))
    return false;
  Bounds ranges[MOST_UNKNOWNS];
  for (int j = 0; j < m; j++) ranges[j] = (Bounds){INFINITY, -INFINITY};
  for (const Cell *cell = first; cell < first + count; cell++) {
    include_cell(cell, m, x, ranges);
    if (y) include_cell(cell, m, y, ranges);
  }
  for (int j = 0; j < m; j++)
    if (ranges[j].hi - ranges[j].lo < NARROWEST * search->sizes[j]) ranges[j].lo = ranges[j].hi;
  for (int i = 0; i < m; i++) {
    const Model *model = &discrete->system->models[i];
    const Field *fields[] = {&model->beta, &model->gamma, &model->c, &model->f, &model->capacity};
    bool has_enthalpy =
        search->has_enthalpy && search->has_enthalpy[i * model->layers + first->layer];
    for (int k = 0; k < (has_enthalpy ? 4 : 5); k++) {
      if (!fields[k]->slots) continue;
      Field now = field_at(fields[k], search->t);
      real x_inside = search->points->x[first->first_point + first->points / 2];
      if (now.slots && field_varies(&now, first->layer) &&
          now.may_hide_in(&now, first->layer, x_inside, ranges))
        return true;
    }
  }
  return false;
}
