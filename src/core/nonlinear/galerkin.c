#include "core/nonlinear/galerkin.h"

#include "core/nonlinear/border.h"
#include "core/nonlinear/conditions.h"

#include <string.h>

// A model of the work, in about nanoseconds.
static const double WORK_PER_RESIDUAL = 1500, WORK_PER_POINT = 15, WORK_PER_LUA_CALL = 400;
static const double WORK_PER_LOOKUP = 15, WORK_PER_JUMP = 3000;
static const double PRECISION_FACTOR = sizeof(real) > sizeof(double) ? 50 : 1;
enum { RESIDUALS_PER_LINEARIZATION = 4 };

// The step of a difference quotient by a front's position, relative to the thinner layer beside it.
static const double DIFFERENCE_STEP = 3e-8;

static double residual_work(const System *system, size_t points) {
  double work = 0;
  for (const Model *model = system->models; model < system->models + system->count; model++) {
    work += (WORK_PER_RESIDUAL + WORK_PER_POINT * (double)points) * PRECISION_FACTOR;
    const Field *fields[] = {&model->beta, &model->gamma, &model->c, &model->f, &model->capacity};
    for (int k = 0; k < 5; k++) {
      if (fields[k]->opaque) work += WORK_PER_LUA_CALL * (double)points;
      if (fields[k]->reads_curves || fields[k]->may_jump) work += WORK_PER_LOOKUP * (double)points;
      if (fields[k]->may_jump) work += WORK_PER_JUMP;
    }
  }
  return work;
}

Status galerkin_open(Job *job, Arena *arena, const System *system, const Mesh *mesh,
                     Galerkin *galerkin) {
  *galerkin = (Galerkin){0};
  Discretization *discrete = &galerkin->discrete;
  TRY(discretization_open(job, arena, system, mesh, discrete));
  size_t m = system->count, points = discrete->points.count, entries = 0;
  for (size_t c = 0; c < discrete->cell_count; c++)
    entries += discrete->cells[c].size * discrete->cells[c].size;
  galerkin->stiffness_count = entries * m * m;
  galerkin->residual_work = residual_work(system, points);
  real *rows;
  TRY(ALLOCATE(job, arena, rows, (2 * m + 6) * points));
  galerkin->linearization = (Linearization){rows,
                                            rows + points,
                                            rows + 2 * points,
                                            rows + 3 * points,
                                            rows + 4 * points,
                                            rows + 5 * points};
  galerkin->flux = rows + 6 * points;
  galerkin->source = galerkin->flux + m * points;
  TRY(ALLOCATE(job, arena, galerkin->moments, 2 * discrete->size));
  galerkin->unmoved = galerkin->moments + discrete->size;
  TRY(ALLOCATE(job, arena, galerkin->border, 2 * discrete->size * system->scalar_count));
  if (system->start) TRY(placement_open(job, arena, discrete, &galerkin->placement));
  TRY(ALLOCATE(job, arena, galerkin->stiffness, galerkin->stiffness_count));
  memset(galerkin->stiffness, 0,
         galerkin->stiffness_count * sizeof(double)); // where none is coupled
  TRY(ALLOCATE(job, arena, galerkin->mass, entries * m));
  TRY(ALLOCATE(job, arena, galerkin->cell_growth, m * discrete->cell_count));
  TRY(ALLOCATE(job, arena, galerkin->diffusivity, m * system->models->layers));
  return ALLOCATE(job, arena, galerkin->node_rows,
                  2 * m * discrete->cell_count * node_row_length(system->count));
}

Status galerkin_place(Galerkin *galerkin, const real *x, Instant *instant) {
  if (!galerkin->discrete.system->start) return STATUS_OK;
  placement_move(&galerkin->placement, &galerkin->discrete, x, instant->scalar_rates);
  return placement_apply(&galerkin->placement, &galerkin->discrete, instant);
}

// In this and the next, the instant must have been placed.
static Status integrate_terms(Galerkin *galerkin, const Instant *instant, real *moments) {
  Discretization *discrete = &galerkin->discrete;
  galerkin->work += galerkin->residual_work;
  TRY(worker_poll(&discrete->host));
  TRY(terms_evaluate(&discrete->host, discrete->system, galerkin_points(galerkin), instant,
                     galerkin->flux, galerkin->source, galerkin->linearization.work));
  if (discrete->system->start) {
    placement_weigh(&galerkin->placement, discrete, 0, galerkin->flux);
    placement_weigh(&galerkin->placement, discrete, 1, galerkin->source);
  }
  const Lifting *lifting = instant->lifting;
  for (size_t q = 0; lifting && q < discrete->unknowns * discrete->points.count; q++)
    galerkin->flux[q] += lifting->flux[q];
  discretization_integrate(discrete, galerkin->flux, galerkin->source, moments);
  for (size_t c = 0; lifting && c < discrete->cell_count; c++)
    for (size_t k = discrete->cells[c].first; k < discrete->cells[c].first + discrete->unknowns;
         k++)
      moments[k] += lifting->offsets[k];
  return STATUS_OK;
}

// All but the constraints.
static Status balance_terms(Galerkin *galerkin, const Instant *instant, const real *x,
                            real *residual) {
  Discretization *discrete = &galerkin->discrete;
  TRY(integrate_terms(galerkin, instant, residual));
  TRY(conditions_apply(discrete, instant, x, residual, NULL, NULL));
  return border_add_terms(discrete, instant, x, x + discrete->first_scalar, instant->scalar_rates,
                          residual);
}

Status galerkin_residual(Galerkin *galerkin, const Instant *instant, const real *x,
                         real *residual) {
  Instant placed = *instant;
  TRY(galerkin_place(galerkin, x, &placed));
  TRY(balance_terms(galerkin, &placed, x, residual));
  return border_constrain(&galerkin->discrete, instant->t, x, residual);
}

// The integrals of one trial function of unknown j against the test functions of unknown i.
static inline void set_column(const Galerkin *galerkin, const Cell *cell, int i, int j, int column,
                              double *stiffness, double *mass) {
  const Discretization *discrete = &galerkin->discrete;
  const Linearization *by = &galerkin->linearization;
  size_t points = cell->points, m = discrete->unknowns, size = cell->size;
  const real *value = cell_shapes(discrete, cell, j) + column * points;
  const real *slope = cell_slopes(discrete, cell, j) + column * points;
  real *flux = discrete->integrands, *source = flux + points, *storage = source + points;
  real sums[MAX_DEGREE + 1];
  for (size_t q = 0; q < points; q += LANES) {
    size_t at = cell->first_point + q;
    Lanes u = LANES_AT(discrete->weight + at) * LANES_AT(value + q);
    Lanes du = LANES_AT(discrete->weight + at) * cell->inverse_width * LANES_AT(slope + q);
    LANES_AT(flux + q) = cell->inverse_width * (LANES_AT(by->flux_by_value + at) * u +
                                                LANES_AT(by->flux_by_slope + at) * du);
    LANES_AT(source + q) =
        LANES_AT(by->source_by_value + at) * u + LANES_AT(by->source_by_slope + at) * du;
    if (mass) LANES_AT(storage + q) = LANES_AT(by->source_by_rate + at) * u;
  }
  cell_test(discrete, cell, i, 0, source, flux, sums);
  for (size_t row = 0; row < size; row++)
    stiffness[(column * m + j) * size * m + row * m + i] = (double)sums[row];
  if (!mass) return;
  cell_test(discrete, cell, i, column, storage, NULL, sums);
  for (size_t row = column; row < size; row++)
    mass[(i * size + column) * size + row] = mass[(i * size + row) * size + column] =
        (double)sums[row];
}

static KERNEL void set_blocks(Galerkin *galerkin, int i, int j, bool with_mass) {
  const Discretization *discrete = &galerkin->discrete;
  size_t m = discrete->unknowns, entries = 0;
  for (const Cell *cell = discrete->cells; cell < discrete->cells + discrete->cell_count; cell++) {
    for (int column = 0; column < cell->size; column++)
      set_column(galerkin, cell, i, j, column, galerkin->stiffness + entries * m * m,
                 with_mass ? galerkin->mass + entries * m : NULL);
    entries += cell->size * cell->size;
  }
}

static void measure_rates(Galerkin *galerkin, int i) {
  const Discretization *discrete = &galerkin->discrete;
  const Linearization *by = &galerkin->linearization;
  size_t layers = discrete->system->models->layers;
  const size_t *start = discrete->points.layer_start;
  for (size_t layer = 0; layer < layers; layer++) {
    real beta = 0, capacity = 0;
    for (size_t q = start[layer]; q < start[layer + 1]; q++) {
      beta += discrete->dx[q] * by->flux_by_slope[q];
      capacity += discrete->dx[q] * by->source_by_rate[q];
      if (-by->source_by_value[q] > galerkin->growth * by->source_by_rate[q] &&
          by->source_by_rate[q] > 0)
        galerkin->growth = (double)(-by->source_by_value[q] / by->source_by_rate[q]);
    }
    galerkin->diffusivity[i * layers + layer] = beta > 0 ? (double)(beta / capacity) : 0;
  }
  for (size_t c = 0; c < discrete->cell_count; c++) {
    const Cell *cell = &discrete->cells[c];
    real gain = 0, capacity = 0;
    for (size_t q = cell->first_point; q < cell->first_point + cell->points; q++) {
      gain -= discrete->dx[q] * by->source_by_value[q];
      capacity += discrete->dx[q] * by->source_by_rate[q];
    }
    galerkin->cell_growth[c * discrete->unknowns + i] =
        gain > 0 && capacity > 0 ? (double)(gain / capacity) : 0;
  }
}

// Only a resistance that depends on the unknowns needs the fluxes for its derivatives.
static bool needs_fluxes(const System *system) {
  for (const Model *model = system->models; model < system->models + system->count; model++)
    for (size_t edge = 1; edge < model->layers; edge++)
      if (model_condition(model, edge, CONDITION_RESISTANCE)) return true;
  return false;
}

// The derivatives in s, for those in x. Each du/dx brings 1 / width, and each source a width.
static void weigh_linearization(Galerkin *galerkin) {
  const Linearization *by = &galerkin->linearization;
  real *rows[] = {by->flux_by_value, by->flux_by_slope, by->source_by_value, by->source_by_slope,
                  by->source_by_rate};
  const int powers[] = {0, -1, 1, 0, 1};
  for (int k = 0; k < 5; k++)
    placement_weigh(&galerkin->placement, &galerkin->discrete, powers[k], rows[k]);
}

// Adds the difference quotient of the residual, as a front moves the mesh further or faster. It is
// linear in the speed, for which any step will do that is not lost in round-off.
static Status add_mesh_motion(Galerkin *galerkin, Instant instant, const real *x, size_t edge,
                              bool by_rate, double *column) {
  Placement *placement = &galerkin->placement;
  placement_move(placement, &galerkin->discrete, x, instant.scalar_rates);
  real step = real_min(placement->width[edge - 1], placement->width[edge]);
  step = by_rate ? real_abs(placement->speed[edge]) + step / instant.t : DIFFERENCE_STEP * step;
  placement_nudge(placement, edge, by_rate ? 0 : step, by_rate ? step : 0);
  TRY(placement_apply(placement, &galerkin->discrete, &instant));
  TRY(balance_terms(galerkin, &instant, x, galerkin->moments));
  for (size_t n = 0; n < galerkin->discrete.first_scalar; n++)
    column[n] += (double)((galerkin->moments[n] - galerkin->unmoved[n]) / step);
  return STATUS_OK;
}

static Status linearize_border(Galerkin *galerkin, const Instant *instant, const Instant *placed,
                               const real *x) {
  Discretization *discrete = &galerkin->discrete;
  const System *system = discrete->system;
  if (system->start) TRY(balance_terms(galerkin, placed, x, galerkin->unmoved));
  for (int k = 0; k < system->scalar_count; k++)
    for (int by_rate = 0; by_rate < 2; by_rate++) {
      real units[2][MOST_SCALARS] = {{0}};
      double *column = galerkin_border(galerkin, k, by_rate);
      units[by_rate][k] = 1;
      memset(galerkin->moments, 0, discrete->size * sizeof(real));
      TRY(border_add_terms(discrete, placed, x, units[0], units[1], galerkin->moments));
      for (size_t n = 0; n < discrete->size; n++) column[n] = (double)galerkin->moments[n];
      if (scalar_is_front(&system->scalars[k]))
        TRY(add_mesh_motion(galerkin, *instant, x, system->scalars[k].edge, by_rate, column));
    }
  return STATUS_OK;
}

Status galerkin_linearize(Galerkin *galerkin, const Instant *instant, const real *x) {
  Discretization *discrete = &galerkin->discrete;
  const System *system = discrete->system;
  Instant placed = *instant;
  const Points *points = galerkin_points(galerkin);
  TRY(galerkin_place(galerkin, x, &placed));
  galerkin->growth = 0;
  galerkin->work += RESIDUALS_PER_LINEARIZATION * galerkin->residual_work;
  for (int i = 0; i < system->count; i++)
    for (int j = 0; j < system->count; j++) {
      if (!equation_involves(system, i, j)) continue;
      TRY(worker_poll(&discrete->host));
      TRY(terms_linearize(&discrete->host, system, points, &placed, i, j,
                          &galerkin->linearization));
      if (system->start) weigh_linearization(galerkin);
      set_blocks(galerkin, i, j, i == j && instant->rate);
      if (i == j) measure_rates(galerkin, i);
    }
  memset(galerkin->moments, 0, discrete->size * sizeof(real));
  if (needs_fluxes(system)) TRY(integrate_terms(galerkin, &placed, galerkin->moments));
  TRY(conditions_apply(discrete, &placed, x, galerkin->moments, galerkin->node_rows, NULL));
  return linearize_border(galerkin, instant, &placed, x);
}

Status galerkin_check(Galerkin *galerkin, const Instant *instant, const real *x,
                      const double *slack) {
  Discretization *discrete = &galerkin->discrete;
  Instant placed = *instant;
  TRY(galerkin_place(galerkin, x, &placed));
  TRY(terms_check(&discrete->host, discrete->system, galerkin_points(galerkin), &placed, slack,
                  galerkin->linearization.work));
  return conditions_apply(discrete, &placed, x, galerkin->moments, NULL, slack);
}

void galerkin_multiply_mass(const Galerkin *galerkin, const double *x, double *result) {
  const Discretization *discrete = &galerkin->discrete;
  size_t m = discrete->unknowns, length = node_row_length(discrete->unknowns);
  const double *mass = galerkin->mass;
  for (const Cell *cell = discrete->cells; cell < discrete->cells + discrete->cell_count; cell++)
    for (size_t i = 0; i < m; i++)
      for (int row = 0; row < cell->size; row++, mass += cell->size) {
        double sum = 0;
        for (int n = 0; n < cell->size; n++) sum += mass[n] * x[cell->first + n * m + i];
        result[cell->first + row * m + i] = sum;
      }
  for (size_t i = 0; i < m; i++) {
    double before = 0; // W at the right end of the cell before
    for (size_t c = 0; c < discrete->cell_count; c++) {
      double *own = result + discrete->cells[c].first + i;
      double left = own[m] - own[0], right = own[m];
      const double *balance = galerkin->node_rows + (2 * m * c + i) * length + 2 * m;
      own[0] = balance[LEFT] * before + balance[RIGHT] * left;
      own[m] = balance[m * length + LEFT] * right;
      before = right;
    }
  }
  for (size_t n = discrete->first_scalar; n < discrete->size; n++) result[n] = 0;
  for (int k = 0; k < discrete->system->scalar_count; k++)
    for (size_t n = 0; n < discrete->first_scalar; n++)
      result[n] += galerkin_border(galerkin, k, true)[n] * x[discrete->first_scalar + k];
}
