#include "core/nonlinear/newton.h"

#include "core/nonlinear/conditions.h"
#include "core/nonlinear/transfer.h"

#include <string.h>

// The damping goes down to the square of this, or until a step moves an unknown by this part of it.
static const double LEAST_DAMPING = 1e-4;

// A correction is round-off if it is below the first and a full step does not shorten it, or below
// the second and a step damped down to the third does not.
static const double SURE_NOISE = 1000 * REAL_EPSILON, MOST_NOISE = 1e-7, NOISE_DAMPING = 0.02;

// Of the damping: the cut after a step that more than doubles the correction, and the recovery.
enum { STEEP_CUT = 8, RECOVERY = 4 };

// An unknown that falls this far below its earlier magnitude is converging to zero.
static const double VANISHED = 1e-100;

// One that is smaller than this has too few digits to converge, and counts as zero.
static const double UNDERFLOW = 1e-200;

Status newton_open(Job *job, const System *system, const Mesh *mesh, Newton *newton) {
  job_release(job, &newton->arena);
  Arena *arena = &newton->arena;
  TRY(galerkin_open(job, arena, system, mesh, &newton->galerkin));
  const Discretization *discrete = &newton->galerkin.discrete;
  TRY(block_solver_open(job, arena, &newton->galerkin, false, &newton->solver));
  newton->instant = (Instant){.load = 1};
  TRY(point_values_open(job, arena, system->count, discrete->points.count, &newton->instant.at));
  TRY(point_values_open(job, arena, system->count, discrete->points.count, &newton->at_start));
  TRY(lifting_make(job, arena, discrete, &newton->instant.lifting));
  newton->rate = newton->at_start.slope; // which is not needed
  real **vectors[] = {&newton->x,        &newton->start,      &newton->trial,
                      &newton->residual, &newton->correction, &newton->next_correction};
  size_t count = sizeof vectors / sizeof(real **);
  TRY(ALLOCATE(job, arena, newton->x, count * discrete->size));
  for (size_t k = 1; k < count; k++) *vectors[k] = newton->x + k * discrete->size;
  return ALLOCATE(job, arena, newton->solved, discrete->size);
}

static Status evaluate(Newton *newton, const real *x) {
  const Discretization *discrete = &newton->galerkin.discrete;
  Instant *instant = &newton->instant;
  discretization_evaluate(discrete, x, &instant->at);
  for (size_t q = 0; instant->lifting && q < discrete->unknowns * discrete->points.count; q++) {
    instant->at.value[q] += instant->lifting->at.value[q];
    instant->at.slope[q] += instant->lifting->at.slope[q];
  }
  for (size_t q = 0; instant->rate && q < discrete->unknowns * discrete->points.count; q++)
    newton->rate[q] =
        newton->homotopy.inverse_step * (instant->at.value[q] - newton->at_start.value[q]);
  return galerkin_residual(&newton->galerkin, instant, x, newton->residual);
}

static void solve_for(Newton *newton, real *correction) {
  size_t size = newton->galerkin.discrete.size;
  for (size_t k = 0; k < size; k++) newton->solved[k] = (double)newton->residual[k];
  block_solver_solve(&newton->solver, (Parts){newton->solved, NULL});
  for (size_t k = 0; k < size; k++) correction[k] = newton->solved[k];
}

// An unknown that has no scale yet does not count.
static double relative_size(const Newton *newton, const real *change) {
  double magnitudes[MOST_UNKNOWNS], largest = 0;
  discretization_magnitudes(&newton->galerkin.discrete, change, magnitudes);
  for (int i = 0; i < newton->galerkin.discrete.unknowns; i++) {
    if (isinf(magnitudes[i])) return INFINITY;
    if (newton->scales[i] > 0) largest = fmax(largest, magnitudes[i] / newton->scales[i]);
  }
  return largest;
}

static void step_to(Newton *newton, real damping, const real *correction, real *result) {
  for (size_t k = 0; k < newton->galerkin.discrete.size; k++)
    result[k] = newton->x[k] - damping * correction[k];
}

// The scales are those of x, or of where the correction leads if x has none.
static double rescale(Newton *newton, const real *correction) {
  const Discretization *discrete = &newton->galerkin.discrete;
  double of_correction[MOST_UNKNOWNS];
  discretization_magnitudes(discrete, newton->x, newton->scales);
  discretization_magnitudes(discrete, correction, of_correction);
  for (int i = 0; i < discrete->unknowns; i++) {
    newton->scales[i] = fmax(newton->scales[i], of_correction[i]);
    if (newton->scales[i] < UNDERFLOW) newton->scales[i] = 0;
  }
  return relative_size(newton, correction);
}

static Status find_correction(Newton *newton) {
  TRY(galerkin_linearize(&newton->galerkin, &newton->instant, newton->x));
  discretization_magnitudes(&newton->galerkin.discrete, newton->x, newton->scales);
  TRY(block_solver_factor(&newton->solver, (double)newton->homotopy.inverse_step, newton->scales,
                          NULL));
  solve_for(newton, newton->correction);
  newton->error = rescale(newton, newton->correction);
  newton->iterations++;
  return isfinite(newton->error) ? STATUS_OK : STATUS_SINGULAR;
}

// Moves x by a part of the correction, and sets *damping to that part.
static Status take_damped_step(Newton *newton, double *damping) {
  double least = LEAST_DAMPING * LEAST_DAMPING, before[MOST_UNKNOWNS];
  discretization_magnitudes(&newton->galerkin.discrete, newton->x, before);
  for (int i = 0; i < newton->galerkin.discrete.unknowns; i++)
    if (before[i] > 0) least = fmin(least, LEAST_DAMPING * before[i] / newton->scales[i]);
  while (*damping > least) {
    step_to(newton, *damping, newton->correction, newton->trial);
    Status status = evaluate(newton, newton->trial);
    if (status != STATUS_OK && !is_iterate_failure(status)) return status;
    if (status == STATUS_OK) solve_for(newton, newton->next_correction);
    double next = status == STATUS_OK ? relative_size(newton, newton->next_correction) : INFINITY;
    bool is_shorter = next <= (1 - *damping / 4) * newton->error;
    if (is_shorter ||
        (newton->homotopy.is_undamped && isfinite(next) && newton->error > MOST_NOISE)) {
      memcpy(newton->x, newton->trial, newton->galerkin.discrete.size * sizeof(real));
      return STATUS_OK;
    }
    if (newton->error < SURE_NOISE || (newton->error < MOST_NOISE && *damping < NOISE_DAMPING))
      break;
    bool is_near_miss = next < 2 * newton->error;
    *damping /= is_near_miss ? 2 : STEEP_CUT;
  }
  return STATUS_NO_CONVERGENCE;
}

static void clear_vanished(Newton *newton, double *peaks) {
  const Discretization *discrete = &newton->galerkin.discrete;
  double magnitudes[MOST_UNKNOWNS];
  discretization_magnitudes(discrete, newton->x, magnitudes);
  for (int i = 0; i < discrete->unknowns; i++) {
    peaks[i] = fmax(peaks[i], fmax(magnitudes[i], newton->scales[i]));
    if (magnitudes[i] >= fmax(VANISHED * peaks[i], UNDERFLOW)) continue;
    for (size_t k = i; k < discrete->first_scalar; k += discrete->unknowns) newton->x[k] = 0;
  }
}

static Status iterate(Newton *newton, double tolerance, int most_iterations) {
  double damping = 1, peaks[MOST_UNKNOWNS] = {0};
  while (newton->iterations < most_iterations) {
    TRY(find_correction(newton));
    const real *last = newton->correction;
    if (newton->error > tolerance) {
      Status status = take_damped_step(newton, &damping);
      if (status == STATUS_NO_CONVERGENCE && newton->error < MOST_NOISE) return STATUS_OK;
      TRY(status);
      last = newton->next_correction;
      newton->error = rescale(newton, last);
    }
    if (newton->error <= tolerance) {
      step_to(newton, 1, last, newton->x);
      clear_vanished(newton, peaks);
      return STATUS_OK;
    }
    clear_vanished(newton, peaks);
    damping = fmin(RECOVERY * damping, 1);
  }
  return newton->error < SURE_NOISE ? STATUS_OK : STATUS_NO_CONVERGENCE;
}

Status newton_solve(Newton *newton, Homotopy homotopy, double tolerance, int most_iterations) {
  newton->iterations = 0;
  newton->error = INFINITY;
  newton->homotopy = homotopy;
  newton->instant.load = homotopy.load;
  newton->instant.linearity = homotopy.linearity;
  newton->instant.rate = homotopy.inverse_step > 0 ? newton->rate : NULL;
  if (newton->instant.rate)
    discretization_evaluate(&newton->galerkin.discrete, newton->start, &newton->at_start);
  TRY(evaluate(newton, newton->x));
  Status status = iterate(newton, tolerance, most_iterations);
  if (status == STATUS_OK || status == STATUS_NO_CONVERGENCE) TRY(evaluate(newton, newton->x));
  return status;
}

Status newton_solution(Newton *newton, int i, Arena *arena, Solution *solution) {
  TRY(transfer_to_solution(&newton->galerkin, &newton->instant, newton->x, i, arena, solution));
  transfer_equilibrate(&newton->galerkin, i, solution);
  return STATUS_OK;
}

// Rounding acts as a source in each cell, as large as the change of its true source when every
// unknown changes by an epsilon. The sources all have one sign, which excites the weakest mode.
double newton_round_off(Newton *newton, double *in_flux) {
  const Galerkin *galerkin = &newton->galerkin;
  const Discretization *discrete = &galerkin->discrete;
  size_t m = discrete->unknowns;
  const double *stiffness = galerkin->stiffness;
  double length = (double)(discrete->mesh.hi - discrete->mesh.lo);
  memset(newton->residual, 0, discrete->size * sizeof(real));
  memset(in_flux, 0, m * sizeof *in_flux);
  // A solution that is zero has no round-off, but may be one of many. So it counts as 1.
  bool is_zero = true;
  for (size_t i = 0; i < m; i++) is_zero &= newton->scales[i] == 0;
  for (size_t i = 0; is_zero && i < m; i++) newton->scales[i] = 1;
  for (const Cell *cell = discrete->cells; cell < discrete->cells + discrete->cell_count; cell++) {
    size_t size = cell->size * m;
    double part = (double)(cell->hi - cell->lo) / length;
    double weight = (double)model_weight(discrete->system->models, discrete->mesh.hi);
    for (size_t i = 0; i < m; i++) {
      double source = 0;
      for (size_t j = 0; j < m; j++)
        source += fabs(stiffness[j * size + i]) *
                  (is_zero + cell_magnitude(discrete, cell, (int)j, newton->x));
      double conduction = fabs(stiffness[(m + i) * size + m + i]) * part * newton->scales[i];
      in_flux[i] += REAL_EPSILON * (source + part * conduction) / weight;
      size_t number = 2 * m * (cell - discrete->cells) + i;
      const double *balance = galerkin->node_rows + number * node_row_length(discrete->unknowns);
      newton->residual[cell->first + i] = REAL_EPSILON * source * balance[2 * m + RIGHT];
    }
    stiffness += size * size;
  }
  solve_for(newton, newton->correction);
  return 4 * REAL_EPSILON + relative_size(newton, newton->correction);
}
