#include "core/nonlinear/enthalpy.h"

#include "core/curve/algebra.h"

Status enthalpy_open(Job *job, const System *system, Enthalpy *enthalpy) {
  size_t layers = system->models->layers, count = system->count * layers;
  TRY(SCRATCH(job, enthalpy->tables, count));
  TRY(SCRATCH(job, enthalpy->is_tabulated, count));
  for (size_t k = 0; k < count; k++) {
    const Field *capacity = &system->models[k / layers].capacity;
    bool may_depend = capacity->slots & slot_bit(SLOT_VALUE + (int)(k / layers));
    enthalpy->tables[k] =
        (EnthalpyTable){.range = {INFINITY, -INFINITY}, .is_refused = !may_depend};
    enthalpy->is_tabulated[k] = false;
  }
  enthalpy->count = count;
  return STATUS_OK;
}

void enthalpy_close(Job *job, Enthalpy *enthalpy) {
  for (size_t k = 0; k < enthalpy->count; k++) job_release(job, &enthalpy->tables[k].curve.arena);
}

static Status tabulate(Job *job, Enthalpy *enthalpy, int unknown, size_t layer,
                       EnthalpyTable *table) {
  const Curve *capacity;
  TRY(enthalpy->tabulate(enthalpy->context, unknown, layer, table->range, &capacity));
  job_release(job, &table->curve.arena);
  table->curve = (Curve){.outside = OUTSIDE_EXTEND};
  table->is_refused = !capacity;
  if (!capacity) return STATUS_OK;
  table->range.lo = fmin(table->range.lo, capacity->breaks[0]);
  table->range.hi = fmax(table->range.hi, capacity->breaks[capacity->count]);
  return curve_antiderivative(job, capacity, &table->curve);
}

Status enthalpy_cover(Enthalpy *enthalpy, const Discretization *discrete, const real *values,
                      bool *changed) {
  size_t layers = discrete->system->models->layers;
  const Points *points = &discrete->points;
  for (size_t k = 0; k < enthalpy->count; k++) {
    EnthalpyTable *table = &enthalpy->tables[k];
    if (table->is_refused) continue;
    const real *own = values + k / layers * points->count;
    Bounds range = table->range;
    for (size_t q = points->layer_start[k % layers]; q < points->layer_start[k % layers + 1]; q++)
      range = (Bounds){fmin(range.lo, (double)own[q]), fmax(range.hi, (double)own[q])};
    bool is_covered = range.lo == table->range.lo && range.hi == table->range.hi;
    if (is_covered || (range.lo == 0 && range.hi == 0)) continue;
    table->range = range;
    TRY(tabulate(discrete->host.job, enthalpy, (int)(k / layers), k % layers, table));
    *changed |= enthalpy->is_tabulated[k] || !table->is_refused;
    enthalpy->is_tabulated[k] = !table->is_refused;
  }
  return STATUS_OK;
}

// Neighbouring values mostly lie in one piece, and go through its series together.
static void evaluate(const Curve *curve, size_t count, const real *values, real *results) {
  for (size_t first = 0, end; first < count; first = end) {
    size_t k = curve_piece_at(curve, (double)values[first], false);
    double lo = curve->breaks[k], hi = curve->breaks[k + 1], slope[MAX_POINTS];
    for (end = first; end < count && values[end] >= lo && values[end] < hi; end++)
      results[end] = 2 * (values[end] - lo) / (hi - lo) - 1;
    if (end == first) {
      results[end++] = curve_at(curve, (double)values[first], 0, false);
      continue;
    }
    real series[MAX_POINTS];
    int terms = curve_piece_slope(curve, k, slope);
    for (int n = 0; n < terms; n++) series[n] = slope[n];
    legendre_sum(series, terms, true, end - first, results + first, results + first);
    for (size_t q = first; q < end; q++) results[q] += curve->pieces[k].left;
  }
}

void enthalpy_evaluate(const Enthalpy *enthalpy, const Discretization *discrete, const real *values,
                       real *results) {
  size_t layers = discrete->system->models->layers;
  const Points *points = &discrete->points;
  for (size_t k = 0; k < enthalpy->count; k++) {
    if (!enthalpy->is_tabulated[k]) continue;
    size_t first = points->layer_start[k % layers], at = k / layers * points->count + first;
    evaluate(&enthalpy->tables[k].curve, points->layer_start[k % layers + 1] - first, values + at,
             results + at);
  }
}
