#include "core/nonlinear/collocation.h"

#include <string.h>

enum {
  MOST_ITERATIONS = 20, // and one for each unknown, since those may start up one after another
  MOST_REFRESHES = 2,   // of the Jacobian in one step
};

// Corrections that shrink by less than these factors ask for a new Jacobian, and for a shorter
// step.
// If they grow by the third, the iterate is too far off to give a better Jacobian.
static const double SLOW_RATE = 0.25, FAILING_RATE = 0.8, DIVERGING_RATE = 2;

// Corrections that no longer shrink are round-off, and can be borne up to so many tolerances.
static const double MOST_NOISE = 30;

// An unknown above this part of what the others could make of it in a step is no longer dormant.
static const double AWAKE = 0.1;

Status collocation_open(Job *job, Arena *arena, const System *system, const Mesh *mesh,
                        const Tableau *tableau, Collocation *method) {
  *method = (Collocation){.tableau = tableau};
  TRY(galerkin_open(job, arena, system, mesh, &method->galerkin));
  const Discretization *discrete = &method->galerkin.discrete;
  size_t size = discrete->size, points = discrete->points.count, values = system->count * points;
  for (int p = 0; p < tableau->poles; p++) {
    bool is_complex = cimag(tableau->pole[p]) != 0;
    TRY(block_solver_open(job, arena, &method->galerkin, is_complex, &method->solvers[p]));
    TRY(ALLOCATE(job, arena, method->transformed[p].re, 2 * size));
    if (is_complex) method->transformed[p].im = method->transformed[p].re + size;
  }
  TRY(ALLOCATE(job, arena, method->weights, system->count * discrete->cell_count));
  TRY(ALLOCATE(job, arena, method->start, 4 * size + 2 * values));
  method->end = method->start + size;
  method->stage = method->end + size;
  method->trend = memset(method->stage + size, 0, size * sizeof(real));
  method->stored_at_start = method->trend + size;
  method->rate = method->stored_at_start + values;
  for (int k = 0; k < tableau->stages; k++) {
    TRY(ALLOCATE(job, arena, method->change[k], 2 * size + values));
    method->residual[k] = method->change[k] + size;
    method->stored[k] = method->residual[k] + size;
    TRY(point_values_open(job, arena, system->count, points, &method->at_stage[k]));
  }
  return point_values_open(job, arena, system->count, points, &method->at_start);
}

static size_t value_count(const Collocation *method) {
  return method->galerkin.discrete.unknowns * method->galerkin.discrete.points.count;
}

// du/dt, by a row of weights from the tableau.
static void differentiate(const Collocation *method, const double *weights, real *rate) {
  for (size_t n = 0; n < method->galerkin.discrete.size; n++) {
    real change = 0;
    for (int k = 0; k < method->tableau->stages; k++) change += weights[k] * method->change[k][n];
    rate[n] = change / method->window.length;
  }
}

void collocation_move_on(Collocation *method) {
  differentiate(method, method->tableau->rate[method->tableau->stages - 1], method->trend);
  memcpy(method->start, method->end, method->galerkin.discrete.size * sizeof(real));
}

double collocation_speed(Collocation *method, const ErrorNorm *norm, bool at_end) {
  const Tableau *tableau = method->tableau;
  double speed = 0, magnitudes[MOST_UNKNOWNS];
  differentiate(method, at_end ? tableau->rate[tableau->stages - 1] : tableau->rate_at_start,
                method->stage);
  discretization_magnitudes(&method->galerkin.discrete, method->stage, magnitudes);
  for (int i = 0; i < method->galerkin.discrete.unknowns; i++)
    speed = fmax(speed, magnitudes[i] / norm->sizes[i]);
  return speed;
}

void collocation_extrapolate(Collocation *method, real length) {
  for (int k = 0; k < method->tableau->stages; k++)
    for (size_t n = 0; n < method->galerkin.discrete.size; n++)
      method->change[k][n] = method->tableau->node[k] * length * method->trend[n];
}

void collocation_predict(Collocation *method, const Collocation *other) {
  const Discretization *discrete = &method->galerkin.discrete;
  for (int k = 0; k < method->tableau->stages; k++) {
    memset(method->change[k], 0, discrete->size * sizeof(real));
    for (int j = 0; j < other->tableau->stages; j++) {
      double weight = tableau_weight(other->tableau, j, method->tableau->node[k]);
      for (size_t c = 0; c < discrete->cell_count; c++) {
        const real *from = other->change[j] + other->galerkin.discrete.cells[c].first;
        real *to = method->change[k] + discrete->cells[c].first;
        for (int n = 0; n < discrete->cells[c].size * discrete->unknowns; n++)
          to[n] += weight * from[n];
      }
      const real *scalars = other->change[j] + other->galerkin.discrete.first_scalar;
      for (size_t n = discrete->first_scalar; n < discrete->size; n++)
        method->change[k][n] += weight * *scalars++;
    }
  }
}

static KERNEL void evaluate_stages(Collocation *method) {
  const Discretization *discrete = &method->galerkin.discrete;
  size_t count = value_count(method);
  for (int k = 0; k < method->tableau->stages; k++) {
    PointValues *at = &method->at_stage[k];
    real *stored = method->stored[k];
    discretization_evaluate(discrete, method->change[k], at);
    for (size_t q = 0; q < count; q++) {
      stored[q] = at->value[q];
      at->value[q] += method->at_start.value[q];
      at->slope[q] += method->at_start.slope[q];
    }
    enthalpy_evaluate(method->enthalpy, discrete, at->value, stored);
    for (size_t q = 0; q < count; q++) stored[q] -= method->stored_at_start[q];
  }
}

static void set_scalar_rates(Collocation *method, const double *weights) {
  const Discretization *discrete = &method->galerkin.discrete;
  for (int n = 0; n < discrete->system->scalar_count; n++) {
    real change = 0;
    for (int k = 0; k < method->tableau->stages; k++)
      change += weights[k] * method->change[k][discrete->first_scalar + n];
    method->scalar_rates[n] = change / method->window.length;
  }
}

const Placement *collocation_placement(Collocation *method) {
  Galerkin *galerkin = &method->galerkin;
  set_scalar_rates(method, method->tableau->rate[method->tableau->stages - 1]);
  placement_move(&galerkin->placement, &galerkin->discrete, method->end, method->scalar_rates);
  return &galerkin->placement;
}

// The equations at a fraction of the step, with the rate that these weights give.
static KERNEL Instant instant_at(Collocation *method, double fraction, PointValues at,
                                 const double *weights) {
  size_t count = value_count(method);
  memset(method->rate, 0, count * sizeof(real));
  for (int k = 0; k < method->tableau->stages; k++) {
    real weight = weights[k] / method->window.length;
    for (size_t q = 0; q < count; q++) method->rate[q] += weight * method->stored[k][q];
  }
  set_scalar_rates(method, weights);
  return (Instant){.t = window_time(method->window, fraction),
                   .load = 1,
                   .at = at,
                   .rate = method->rate,
                   .scalar_rates = method->scalar_rates,
                   .rate_has_capacity = method->enthalpy->is_tabulated};
}

// Also sets `stage` to the coefficients there.
static Instant stage_instant(Collocation *method, int k) {
  for (size_t n = 0; n < method->galerkin.discrete.size; n++)
    method->stage[n] = method->start[n] + method->change[k][n];
  return instant_at(method, method->tableau->node[k], method->at_stage[k],
                    method->tableau->rate[k]);
}

// At the middle stage, which is the nearest to them all.
static Status refresh_jacobian(Collocation *method, const ErrorNorm *norm) {
  Instant instant = stage_instant(method, method->tableau->stages / 2);
  double scales[MOST_UNKNOWNS];
  discretization_magnitudes(&method->galerkin.discrete, method->stage, scales);
  for (int i = 0; i < method->galerkin.discrete.unknowns; i++)
    scales[i] = fmax(scales[i], norm->least[i]);
  TRY(galerkin_linearize(&method->galerkin, &instant, method->stage));
  error_norm_weigh(norm, &method->galerkin, method->stage, method->weights);
  for (int p = 0; p < method->tableau->poles; p++)
    TRY(block_solver_factor(&method->solvers[p],
                            method->tableau->pole[p] / (double)method->window.length, scales,
                            method->weights));
  return STATUS_OK;
}

// Turns the residuals into corrections, and applies those.
static KERNEL void correct_stages(Collocation *method) {
  const Tableau *tableau = method->tableau;
  size_t size = method->galerkin.discrete.size;
  for (int p = 0; p < tableau->poles; p++) {
    double *re = method->transformed[p].re, *im = re + size;
    memset(re, 0, 2 * size * sizeof *re);
    for (int k = 0; k < tableau->stages; k++)
      for (size_t n = 0; n < size; n++) {
        re[n] += creal(tableau->to_pole[p][k]) * (double)method->residual[k][n];
        im[n] += cimag(tableau->to_pole[p][k]) * (double)method->residual[k][n];
      }
    block_solver_solve(&method->solvers[p], method->transformed[p]);
  }
  for (int k = 0; k < tableau->stages; k++) {
    real *correction = memset(method->residual[k], 0, size * sizeof(real));
    for (int p = 0; p < tableau->poles; p++) {
      const double *re = method->transformed[p].re, *im = re + size;
      double a = creal(tableau->from_pole[k][p]),
             b = method->transformed[p].im ? cimag(tableau->from_pole[k][p]) : 0;
      for (size_t n = 0; n < size; n++) correction[n] += a * re[n] - b * im[n];
    }
    for (size_t n = 0; n < size; n++) method->change[k][n] -= correction[n];
  }
  for (size_t n = 0; n < size; n++)
    method->end[n] = method->start[n] + method->change[tableau->stages - 1][n];
}

static void apply_ramp(const Collocation *method, double fraction, real *residual) {
  real elapsed = method->since_switch - (1 - fraction) * method->window.length;
  ramp_apply(method->ramp, &method->galerkin.discrete, elapsed, residual);
}

// One iteration. *is_new says whether some unknown has only now taken its size.
static Status improve(Collocation *method, ErrorNorm *norm, double *error, bool *is_new) {
  const Discretization *discrete = &method->galerkin.discrete;
  for (int k = 0; k < method->tableau->stages; k++) {
    Instant instant = stage_instant(method, k);
    TRY(galerkin_residual(&method->galerkin, &instant, method->stage, method->residual[k]));
    apply_ramp(method, method->tableau->node[k], method->residual[k]);
  }
  correct_stages(method);
  evaluate_stages(method);
  ErrorNorm before = *norm;
  error_norm_scale(norm, discrete, method->start, method->end,
                   (double)(method->window.length / method->since_switch));
  *is_new = false;
  for (int i = 0; i < discrete->unknowns; i++) *is_new |= before.sizes[i] < norm->sizes[i] / 2;
  *error = 0;
  for (int k = 0; k < method->tableau->stages; k++)
    *error = fmax(*error, error_norm_of(norm, &method->galerkin, method->residual[k]));
  method->iterations++;
  return isfinite(*error) ? STATUS_OK : STATUS_NO_CONVERGENCE;
}

static void solve_at_real_pole(Collocation *method, double *vector) {
  block_solver_solve(&method->solvers[0], (Parts){vector, NULL});
  for (size_t n = 0; n < method->galerkin.discrete.size; n++) method->stage[n] = vector[n];
}

// What a step would make of the dormant unknowns, if each other one were raised by half its size.
static Status scale_dormant(Collocation *method, ErrorNorm *norm) {
  const Discretization *discrete = &method->galerkin.discrete;
  int m = discrete->unknowns;
  double sizes[MOST_UNKNOWNS], responses[MOST_UNKNOWNS], *response = method->transformed[0].re;
  real *raised = memcpy(method->stage, method->start, discrete->size * sizeof(real));
  discretization_magnitudes(discrete, method->start, sizes);
  for (const Cell *cell = discrete->cells; cell < discrete->cells + discrete->cell_count; cell++)
    for (int i = 0; i < m; i++) raised[cell->first + i] += sizes[i] / 2;
  Instant instant = {.t = window_time(method->window, 1), .load = 1, .at = method->at_stage[0]};
  discretization_evaluate(discrete, raised, &instant.at);
  Status status = galerkin_residual(&method->galerkin, &instant, raised, method->residual[0]);
  evaluate_stages(method);
  if (status != STATUS_OK) return is_iterate_failure(status) ? STATUS_OK : status;
  for (size_t n = 0; n < discrete->size; n++)
    response[n] = n < discrete->first_scalar && norm->dormant & slot_bit((int)(n % m))
                      ? (double)method->residual[0][n]
                      : 0;
  solve_at_real_pole(method, response);
  discretization_magnitudes(discrete, method->stage, responses);
  for (int i = 0; i < m; i++) {
    if (!(norm->dormant & slot_bit(i)) || !isfinite(responses[i])) continue;
    norm->least[i] = fmax(norm->least[i], norm->floor * responses[i]);
    if (sizes[i] > AWAKE * responses[i]) norm->dormant &= ~slot_bit(i);
  }
  return STATUS_OK;
}

static Status iterate(Collocation *method, double tolerance, ErrorNorm *norm) {
  int refreshes = 0, most = MOST_ITERATIONS + method->galerkin.discrete.unknowns;
  double previous = NAN, error;
  memset(method->stored_at_start, 0, value_count(method) * sizeof(real));
  enthalpy_evaluate(method->enthalpy, &method->galerkin.discrete, method->at_start.value,
                    method->stored_at_start);
  evaluate_stages(method);
  TRY(refresh_jacobian(method, norm));
  if (norm->dormant && !method->transformed[0].im) TRY(scale_dormant(method, norm));
  for (method->iterations = 0; method->iterations < most;) {
    bool is_new;
    TRY(improve(method, norm, &error, &is_new));
    double rate = is_new ? NAN : error / previous;
    previous = error;
    if (error <= tolerance || (rate < 1 && error * rate / (1 - rate) <= tolerance))
      return STATUS_OK;
    if (rate > FAILING_RATE && error < MOST_NOISE * tolerance) return STATUS_OK;
    if (rate > SLOW_RATE && rate < DIVERGING_RATE && refreshes < MOST_REFRESHES) {
      TRY(refresh_jacobian(method, norm));
      refreshes++;
      previous = NAN;
    } else if (rate > FAILING_RATE) {
      break;
    }
  }
  return STATUS_NO_CONVERGENCE;
}

Status collocation_step(Collocation *method, Window window, real since_switch, double tolerance,
                        ErrorNorm *norm) {
  const Discretization *discrete = &method->galerkin.discrete;
  method->window = window;
  method->since_switch = since_switch;
  discretization_evaluate(discrete, method->start, &method->at_start);
  bool changed = false;
  TRY(enthalpy_cover(method->enthalpy, discrete, method->at_start.value, &changed));
  do {
    TRY(iterate(method, tolerance, norm));
    changed = false;
    for (int k = 0; k < method->tableau->stages; k++)
      TRY(enthalpy_cover(method->enthalpy, discrete, method->at_stage[k].value, &changed));
  } while (changed);
  error_norm_weigh(norm, &method->galerkin, method->end, method->weights);
  return STATUS_OK;
}

// The defect of the collocation polynomial at the start, through (K + pole M / h)^-1.
Status collocation_estimate(Collocation *method) {
  const double clear_of_start = 1e-14; // where the data may be infinite
  Instant instant =
      instant_at(method, clear_of_start, method->at_start, method->tableau->rate_at_start);
  TRY(galerkin_residual(&method->galerkin, &instant, method->start, method->stage));
  apply_ramp(method, 0, method->stage);
  double *defect = method->transformed[0].re;
  for (size_t n = 0; n < method->galerkin.discrete.size; n++) defect[n] = (double)method->stage[n];
  solve_at_real_pole(method, defect);
  return STATUS_OK;
}

void collocation_filter(Collocation *method) {
  size_t size = method->galerkin.discrete.size;
  double *error = method->transformed[0].re, *content = error + size;
  double shift = creal(method->tableau->pole[0]) / (double)method->window.length;
  for (size_t n = 0; n < size; n++) error[n] = shift * (double)method->stage[n];
  galerkin_multiply_mass(&method->galerkin, error, content);
  solve_at_real_pole(method, content);
}

Instant collocation_end(const Collocation *method) {
  return (Instant){.t = window_time(method->window, 1),
                   .load = 1,
                   .at = method->at_stage[method->tableau->stages - 1]};
}
