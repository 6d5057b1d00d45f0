#include "core/nonlinear/border.h"

// The first cell that starts at an edge or beyond it. There must be one.
static const Cell *cell_after(const Discretization *discrete, size_t edge) {
  size_t lo = 0, hi = discrete->cell_count - 1;
  while (lo < hi) {
    size_t middle = (lo + hi) / 2;
    if (discrete->cells[middle].layer < edge)
      lo = middle + 1;
    else
      hi = middle;
  }
  return &discrete->cells[lo];
}

// The place of the balance at an edge, which is also that of u there, except at the right end.
static size_t place_at(const Discretization *discrete, size_t edge, int unknown) {
  const Cell *last = discrete->cells + discrete->cell_count - 1;
  if (edge > last->last_layer) return last->first + discrete->unknowns + unknown;
  return cell_after(discrete, edge)->first + unknown;
}

Status border_start(Discretization *discrete, real *x) {
  const System *system = discrete->system;
  for (int k = 0; k < system->scalar_count; k++) {
    const Scalar *scalar = &system->scalars[k];
    const Model *model = system_physical_model(system, scalar->unknown);
    Field initial = model_initial(model);
    real *y = &x[discrete->first_scalar + k];
    *y = 0;
    if (scalar->kind == SCALAR_RESERVOIR)
      TRY(model_reservoir_start(model, &initial, &discrete->host, scalar->edge > 0, y));
  }
  return STATUS_OK;
}

// The integral of capacity from the front's value to u, on one side of it, by Gauss's rule.
static Status sensible_heat(Discretization *discrete, const Instant *instant, size_t edge,
                            size_t layer, real u, real *heat) {
  enum { POINTS = 4 };
  const Model *model = discrete->system->start;
  const Rule *rule = gauss_rule(discrete->host.job->rules, POINTS);
  if (!rule) return STATUS_NO_MEMORY;
  real half = (u - model->fronts[edge].value) / 2, x[POINTS], values[POINTS], capacities[POINTS];
  for (int q = 0; q < POINTS; q++) {
    x[q] = instant->edge[edge];
    values[q] = u - half * (1 + rule->node[q]);
  }
  Field capacity = field_at(&model->capacity, instant->t);
  TRY(field_sample_at(&capacity, &discrete->host, layer, AS_EXTENDED, POINTS, x,
                      &(SlotValues){{values}}, capacities));
  *heat = 0;
  for (int q = 0; q < POINTS; q++) *heat += half * rule->weight[q] * capacities[q];
  return STATUS_OK;
}

// The jump of the enthalpy at a front. It is more than the latent heat while a ramp (ramp.h) keeps
// u from the front's value.
static Status enthalpy_jump(Discretization *discrete, const Instant *instant, const real *x,
                            size_t edge, real *jump) {
  const Cell *left = cell_after(discrete, edge) - 1;
  real heats[2];
  TRY(sensible_heat(discrete, instant, edge, edge - 1, x[left->first] + x[left->first + 1],
                    &heats[0]));
  TRY(sensible_heat(discrete, instant, edge, edge, x[left[1].first], &heats[1]));
  *jump = discrete->system->start->fronts[edge].latent + (heats[0] - heats[1]);
  return STATUS_OK;
}

Status border_add_terms(Discretization *discrete, const Instant *instant, const real *x,
                        const real *values, const real *rates, real *residual) {
  const System *system = discrete->system;
  for (int k = 0; k < system->scalar_count; k++) {
    const Scalar *scalar = &system->scalars[k];
    const Model *model = system_physical_model(system, scalar->unknown);
    real *balance = &residual[place_at(discrete, scalar->edge, scalar->unknown)];
    real rate = rates ? rates[k] : 0;
    if (scalar->kind == SCALAR_RESERVOIR) {
      *balance += model_reservoir(model, scalar->edge > 0) * rate;
    } else if (scalar->kind == SCALAR_PERIODIC_FLUX) {
      *balance += values[k];
      residual[place_at(discrete, model->layers, scalar->unknown)] -= values[k];
    } else if (scalar->kind == SCALAR_STEFAN_FRONT && rate != 0) {
      real jump;
      TRY(enthalpy_jump(discrete, instant, x, scalar->edge, &jump));
      *balance -= model_weight(model, instant->edge[scalar->edge]) * jump * rate;
    }
  }
  return STATUS_OK;
}

static void add_place(Constraint *constraint, size_t place, double factor) {
  constraint->place[constraint->count] = place;
  constraint->factor[constraint->count++] = factor;
}

// At the right end, u = x_0 + x_1.
static void add_value(const Discretization *discrete, size_t edge, int unknown, double factor,
                      Constraint *constraint) {
  size_t place = place_at(discrete, edge, unknown);
  add_place(constraint, place, factor);
  if (edge == discrete->system->models->layers)
    add_place(constraint, place - discrete->unknowns, factor);
}

Constraint border_constraint(const Discretization *discrete, int k) {
  const Scalar *scalar = &discrete->system->scalars[k];
  Constraint constraint = {0};
  if (scalar->kind != SCALAR_GIVEN_PATH)
    add_value(discrete, scalar->edge, scalar->unknown, 1, &constraint);
  if (scalar->kind == SCALAR_PERIODIC_FLUX)
    add_value(discrete, discrete->system->models->layers, scalar->unknown, -1, &constraint);
  else if (scalar->kind != SCALAR_STEFAN_FRONT)
    add_place(&constraint, discrete->first_scalar + k, -1);
  return constraint;
}

// What the sum of a constraint is to equal.
static Status find_target(Discretization *discrete, const Scalar *scalar, real t, real *target) {
  const Model *model = system_physical_model(discrete->system, scalar->unknown);
  *target = scalar->kind == SCALAR_STEFAN_FRONT ? model->fronts[scalar->edge].value : 0;
  if (scalar->kind != SCALAR_GIVEN_PATH) return STATUS_OK;
  Field path = field_at(model_condition(model, scalar->edge, CONDITION_POSITION), t);
  real any_x = model_any_x(model), position;
  TRY(field_sample(&path, &discrete->host, 0, 1, &any_x, &position));
  *target = model->edge[scalar->edge] - position;
  return STATUS_OK;
}

Status border_constrain(Discretization *discrete, real t, const real *x, real *residual) {
  for (int k = 0; k < discrete->system->scalar_count; k++) {
    Constraint constraint = border_constraint(discrete, k);
    real target, sum = 0;
    TRY(find_target(discrete, &discrete->system->scalars[k], t, &target));
    for (int n = 0; n < constraint.count; n++) sum += constraint.factor[n] * x[constraint.place[n]];
    residual[discrete->first_scalar + k] = sum - target;
  }
  return STATUS_OK;
}
