#include "core/nonlinear/terms.h"

#include "core/nonlinear/jumps.h"

#include <string.h>

static void select_points(const System *system, const Points *points, const PointValues *at,
                          size_t first, SlotValues *unknowns) {
  for (int j = 0; j < system->count; j++) {
    unknowns->slot[SLOT_VALUE + j] = at->value + j * points->count + first;
    unknowns->slot[SLOT_SLOPE + j] = at->slope + j * points->count + first;
  }
}

// The field at points with some negative values, along its tangent from where those are zero.
static Status sample_from_zero(const Field *field, Worker *host, size_t layer, int what,
                               size_t count, const real *x, const SlotValues *unknowns,
                               SlotSet negative, real *values) {
  enum { BATCH = 64 };
  real floored[MOST_UNKNOWNS][BATCH], slope[BATCH];
  for (size_t start = 0; start < count; start += BATCH) {
    int size = int_min(BATCH, (int)(count - start));
    SlotValues at_zero;
    for (int slot = 0; slot < SLOT_RIGHT; slot++) {
      if (field->slots & slot_bit(slot)) at_zero.slot[slot] = unknowns->slot[slot] + start;
      if (!(negative & slot_bit(slot))) continue;
      for (int k = 0; k < size; k++)
        floored[slot][k] = real_max(unknowns->slot[slot][start + k], 0);
      at_zero.slot[slot] = floored[slot];
    }
    TRY(field_sample_at(field, host, layer, what, size, x + start, &at_zero, values + start));
    for (int slot = 0; what < 0 && slot < MOST_UNKNOWNS; slot++) {
      if (!(negative & slot_bit(slot))) continue;
      TRY(field_sample_at(field, host, layer, slot, size, x + start, &at_zero, slope));
      for (int k = 0; k < size; k++)
        values[start + k] += slope[k] * real_min(unknowns->slot[slot][start + k], 0);
    }
  }
  return STATUS_OK;
}

SlotSet terms_negative(const Points *points, const PointValues *at, SlotSet among,
                       const double *slack) {
  SlotSet negative = 0;
  for (int j = 0; among >> j; j++) {
    const real *value = at->value + j * points->count;
    real least = 0;
    for (size_t q = 0; (among & slot_bit(j)) && q < points->count; q++)
      least = real_min(least, value[q]);
    if (least < (slack ? -slack[j] : 0)) negative |= slot_bit(j);
  }
  return negative;
}

Status terms_sample(Worker *host, const System *system, const Points *points,
                    const Instant *instant, const Field *field, int what, real *values) {
  Field now = field_at(field, instant->t);
  bool may_have_pole = now.is_rational && now.sign == SIGN_ANY;
  SlotSet negative = terms_negative(points, &instant->at,
                                    may_have_pole ? now.slots & system->not_negative : 0, NULL);
  SlotValues unknowns;
  for (size_t layer = 0; layer < system->models->layers; layer++) {
    size_t first = points->layer_start[layer], count = points->layer_start[layer + 1] - first;
    const real *x = points->x + first;
    select_points(system, points, &instant->at, first, &unknowns);
    TRY(negative ? sample_from_zero(&now, host, layer, what, count, x, &unknowns, negative,
                                    values + first)
                 : field_sample_at(&now, host, layer, what, count, x, &unknowns, values + first));
    if (!negative) TRY(jumps_blend(&now, host, layer, what, count, x, &unknowns, values + first));
  }
  return STATUS_OK;
}

// One equation at one instant.
typedef struct {
  Worker *host;
  const System *system;
  const Points *points;
  const Instant *instant;
  const Model *model;
  const real *value, *slope, *rate; // of its own unknown
  const bool *rate_has_capacity;
  real load;
  real *work;
} Equation;

static Equation equation_of(Worker *host, const System *system, const Points *points,
                            const Instant *instant, int i, real *work) {
  const Model *model = &system->models[i];
  const bool *has_capacity = instant->rate_has_capacity;
  return (Equation){.host = host,
                    .system = system,
                    .points = points,
                    .instant = instant,
                    .model = model,
                    .value = instant->at.value + i * points->count,
                    .slope = instant->at.slope + i * points->count,
                    .rate = instant->rate ? instant->rate + i * points->count : NULL,
                    .rate_has_capacity = has_capacity ? has_capacity + i * model->layers : NULL,
                    .load = model_is_immobile(model) ? 1 : instant->load,
                    .work = work};
}

static Status sample(const Equation *equation, const Field *field, int what, real *values) {
  return terms_sample(equation->host, equation->system, equation->points, equation->instant, field,
                      what, values);
}

static bool vanishes(const Equation *equation, const Field *field, int what) {
  if (what >= 0) return !(field->slots & slot_bit(what));
  for (size_t layer = 0; layer < equation->model->layers; layer++)
    if (field->constant[layer] != 0) return false;
  return field->epoch_count == 0;
}

// sum += factor * field * times, where `times` is NULL for 1.
static KERNEL Status add_term(const Equation *equation, real factor, const Field *field, int what,
                              const real *times, real *sum) {
  if (factor == 0 || vanishes(equation, field, what)) return STATUS_OK;
  const real *values = equation->work;
  TRY(sample(equation, field, what, equation->work));
  for (size_t q = 0, count = equation->points->count; q < count; q++)
    sum[q] += factor * values[q] * (times ? times[q] : 1);
  return STATUS_OK;
}

// Adds load (gamma u' + c u - f) - capacity w u', or its derivative through those coefficients.
static Status add_reactions(const Equation *equation, int what, real *sum) {
  const Model *model = equation->model;
  const real *advection = equation->instant->advection;
  if (advection) TRY(add_term(equation, -1, &model->capacity, what, advection, sum));
  TRY(add_term(equation, equation->load, &model->gamma, what, equation->slope, sum));
  TRY(add_term(equation, equation->load, &model->c, what, equation->value, sum));
  return add_term(equation, -equation->load, &model->f, what, NULL, sum);
}

// Sets capacity du/dt, or its derivative through the capacity.
static KERNEL Status set_storage(const Equation *equation, int what, real *storage) {
  const Points *points = equation->points;
  if (!equation->rate) {
    memset(storage, 0, points->count * sizeof *storage);
    return STATUS_OK;
  }
  if (equation->rate_has_capacity) TRY(sample(equation, &equation->model->capacity, what, storage));
  for (size_t layer = 0; layer < equation->model->layers; layer++) {
    bool is_whole = !equation->rate_has_capacity || equation->rate_has_capacity[layer];
    size_t first = points->layer_start[layer], end = points->layer_start[layer + 1];
    if (is_whole)
      for (size_t q = first; q < end; q++) storage[q] = what < 0 ? equation->rate[q] : 0;
    else
      for (size_t q = first; q < end; q++)
        storage[q] = (what < 0 ? real_abs(storage[q]) : storage[q]) * equation->rate[q];
  }
  return STATUS_OK;
}

// Turns beta into its magnitude, or on a logarithmic scale part of the way to its reference value.
// The derivative, if not NULL, follows.
static KERNEL Status adjust_beta(const Equation *equation, real *beta, real *derivative) {
  const Points *points = equation->points;
  real linearity = equation->model->beta.slots ? equation->instant->linearity : 0,
       *reference = equation->work;
  for (size_t layer = 0; linearity > 0 && layer < equation->model->layers; layer++) {
    size_t first = points->layer_start[layer];
    TRY(field_sample(&equation->model->beta, equation->host, layer,
                     points->layer_start[layer + 1] - first, points->x + first, reference + first));
  }
  for (size_t q = 0; linearity > 0 && q < points->count; q++) {
    real factor = beta[q] != 0 ? MATH(pow)(real_abs(reference[q] / beta[q]), linearity) : 1;
    beta[q] *= factor;
    if (derivative) derivative[q] *= factor * (1 - linearity);
  }
  for (size_t q = 0; derivative && q < points->count; q++) derivative[q] *= beta[q] < 0 ? -1 : 1;
  for (size_t q = 0; q < points->count; q++) beta[q] = real_abs(beta[q]);
  return STATUS_OK;
}

Status terms_evaluate(Worker *host, const System *system, const Points *points,
                      const Instant *instant, real *flux, real *source, real *work) {
  for (int i = 0; i < system->count; i++, flux += points->count, source += points->count) {
    Equation equation = equation_of(host, system, points, instant, i, work);
    TRY(sample(&equation, &equation.model->beta, AS_EXTENDED, flux));
    TRY(adjust_beta(&equation, flux, NULL));
    for (size_t q = 0; q < points->count; q++) flux[q] *= equation.slope[q];
    TRY(set_storage(&equation, AS_EXTENDED, source));
    TRY(add_reactions(&equation, AS_EXTENDED, source));
  }
  return STATUS_OK;
}

static Status linearize_flux(const Equation *equation, bool is_own, int j,
                             const Linearization *result) {
  real *beta = result->flux_by_slope;
  TRY(sample(equation, &equation->model->beta, AS_EXTENDED, beta));
  TRY(sample(equation, &equation->model->beta, SLOT_VALUE + j, result->flux_by_value));
  TRY(adjust_beta(equation, beta, result->flux_by_value));
  for (size_t q = 0; q < equation->points->count; q++) {
    result->flux_by_value[q] *= equation->slope[q];
    if (!is_own) beta[q] = 0;
  }
  return STATUS_OK;
}

Status terms_linearize(Worker *host, const System *system, const Points *points,
                       const Instant *instant, int i, int j, const Linearization *result) {
  Equation equation = equation_of(host, system, points, instant, i, result->work);
  const Model *model = equation.model;
  TRY(linearize_flux(&equation, i == j, j, result));
  TRY(set_storage(&equation, SLOT_VALUE + j, result->source_by_value));
  TRY(add_reactions(&equation, SLOT_VALUE + j, result->source_by_value));
  memset(result->source_by_slope, 0, points->count * sizeof(real));
  TRY(add_reactions(&equation, SLOT_SLOPE + j, result->source_by_slope));
  if (i != j) return STATUS_OK;
  TRY(add_term(&equation, equation.load, &model->c, AS_EXTENDED, NULL, result->source_by_value));
  TRY(add_term(&equation, equation.load, &model->gamma, AS_EXTENDED, NULL,
               result->source_by_slope));
  if (instant->velocity)
    TRY(add_term(&equation, -1, &model->capacity, AS_EXTENDED, instant->velocity,
                 result->source_by_slope));
  real *capacity = result->source_by_rate;
  if (equation.rate_has_capacity) TRY(sample(&equation, &model->capacity, AS_EXTENDED, capacity));
  for (size_t q = 0; q < points->count; q++)
    capacity[q] = equation.rate_has_capacity ? real_abs(capacity[q]) : 1;
  return STATUS_OK;
}

// The values as they are come last, so that a failure is told of those.
Status field_check(const Field *field, Worker *host, size_t layer, real x,
                   const SlotValues *unknowns, const double *slack) {
  enum { SHIFT_SIZES = 8 };
  real shifted[SLOTS], value;
  SlotValues nearby;
  if (field_sample_at(field, host, layer, AS_GIVEN, 1, &x, unknowns, &value) == STATUS_OK)
    return STATUS_OK;
  // The whole slack may be wider than the domain.
  for (int k = 0; k < 2 * SHIFT_SIZES; k++) {
    double direction = ldexp(k % 2 ? -1 : 1, -2 * (k / 2));
    for (int slot = 0; slot < SLOTS; slot++) {
      if (!(field->slots & slot_bit(slot))) continue;
      bool is_slope = slot >= SLOT_SLOPE && slot < SLOT_RIGHT;
      shifted[slot] =
          *unknowns->slot[slot] + (is_slope ? 0 : direction * slack[slot % MOST_UNKNOWNS]);
      nearby.slot[slot] = &shifted[slot];
    }
    if (field_sample_at(field, host, layer, AS_GIVEN, 1, &x, &nearby, &value) == STATUS_OK)
      return STATUS_OK;
  }
  return field_sample_at(field, host, layer, AS_GIVEN, 1, &x, unknowns, &value);
}

static Status check_pointwise(const Equation *equation, const Field *field, const double *slack) {
  const Points *points = equation->points;
  Field now = field_at(field, equation->instant->t);
  SlotValues unknowns;
  for (size_t layer = 0; layer < equation->model->layers; layer++)
    for (size_t q = points->layer_start[layer]; q < points->layer_start[layer + 1]; q++) {
      select_points(equation->system, points, &equation->instant->at, q, &unknowns);
      TRY(field_check(&now, equation->host, layer, points->x[q], &unknowns, slack));
    }
  return STATUS_OK;
}

Status terms_check(Worker *host, const System *system, const Points *points, const Instant *instant,
                   const double *slack, real *work) {
  for (int i = 0; i < system->count; i++) {
    Equation equation = equation_of(host, system, points, instant, i, work);
    const Model *model = equation.model;
    const Field *fields[] = {&model->beta, &model->gamma, &model->c, &model->f, &model->capacity};
    for (int k = 0; k < 5; k++)
      if (fields[k]->slots && sample(&equation, fields[k], AS_GIVEN, work) != STATUS_OK)
        TRY(check_pointwise(&equation, fields[k], slack));
  }
  return STATUS_OK;
}
