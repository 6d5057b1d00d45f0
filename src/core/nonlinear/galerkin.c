#include "core/nonlinear/galerkin.h"

#include "core/nonlinear/conditions.h"

#include <string.h>

// A model of the work, in about nanoseconds.
static const double WORK_PER_RESIDUAL = 1500, WORK_PER_POINT = 15, WORK_PER_LUA_CALL = 400;
static const double WORK_PER_LOOKUP = 15, WORK_PER_JUMP = 3000;
static const double PRECISION_FACTOR = sizeof(real) > sizeof(double) ? 50 : 1;
enum { RESIDUALS_PER_LINEARIZATION = 4 };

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
  TRY(ALLOCATE(job, arena, galerkin->moments, discrete->size));
  TRY(ALLOCATE(job, arena, galerkin->stiffness, galerkin->stiffness_count));
  memset(galerkin->stiffness, 0,
         galerkin->stiffness_count * sizeof(double)); // where none is coupled
  TRY(ALLOCATE(job, arena, galerkin->mass, entries * m));
  TRY(ALLOCATE(job, arena, galerkin->cell_growth, m * discrete->cell_count));
  TRY(ALLOCATE(job, arena, galerkin->diffusivity, m * system->models->layers));
  return ALLOCATE(job, arena, galerkin->node_rows,
                  2 * m * discrete->cell_count * node_row_length(system->count));
}

static Status integrate_terms(Galerkin *galerkin, const Instant *instant, real *moments) {
  Discretization *discrete = &galerkin->discrete;
  galerkin->work += galerkin->residual_work;
  TRY(worker_poll(&discrete->host));
  TRY(terms_evaluate(&discrete->host, discrete->system, &discrete->points, instant, galerkin->flux,
                     galerkin->source, galerkin->linearization.work));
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

Status galerkin_residual(Galerkin *galerkin, const Instant *instant, const real *x,
                         real *residual) {
  TRY(integrate_terms(galerkin, instant, residual));
  return conditions_apply(&galerkin->discrete, instant, x, residual, NULL, NULL);
}

// The integrals of one trial function of unknown j against the test functions of unknown i.
static inline void set_column(const Galerkin *galerkin, const Cell *cell, int i, int j, int column,
                              double *stiffness, double *mass) {
  const Discretization *discrete = &galerkin->discrete;
  const Linearization *by = &galerkin->linearization;
  size_t points = cell->points, m = discrete->unknowns;
  const real *value = cell_shapes(discrete, cell, j) + column * points;
  const real *slope = cell_slopes(discrete, cell, j) + column * points;
  Lanes of_stiffness[MAX_DEGREE + 1], of_mass[MAX_DEGREE + 1];
  for (int row = 0; row < cell->size; row++) of_stiffness[row] = of_mass[row] = SPLAT(0);
  for (size_t q = 0; q < points; q += LANES) {
    size_t at = cell->first_point + q;
    Lanes u = LANES_AT(discrete->weight + at) * LANES_AT(value + q);
    Lanes du = LANES_AT(discrete->weight + at) * LANES_AT(slope + q);
    Lanes flux = LANES_AT(by->flux_by_value + at) * u + LANES_AT(by->flux_by_slope + at) * du;
    Lanes source = LANES_AT(by->source_by_value + at) * u + LANES_AT(by->source_by_slope + at) * du;
    const real *v = cell_shapes(discrete, cell, i) + q, *dv = cell_slopes(discrete, cell, i) + q;
    for (int row = 0; row < cell->size; row++)
      of_stiffness[row] += flux * LANES_AT(dv + row * points) + source * LANES_AT(v + row * points);
    for (int row = 0; i == j && row < cell->size; row++)
      of_mass[row] += LANES_AT(by->source_by_rate + at) * u * LANES_AT(v + row * points);
  }
  for (int row = 0; row < cell->size; row++) {
    stiffness[(column * m + j) * cell->size * m + row * m + i] =
        (double)lanes_sum(&of_stiffness[row]);
    if (i == j)
      mass[(i * cell->size + column) * cell->size + row] = (double)lanes_sum(&of_mass[row]);
  }
}

static KERNEL void set_blocks(Galerkin *galerkin, int i, int j) {
  const Discretization *discrete = &galerkin->discrete;
  size_t m = discrete->unknowns, entries = 0;
  for (const Cell *cell = discrete->cells; cell < discrete->cells + discrete->cell_count; cell++) {
    for (int column = 0; column < cell->size; column++)
      set_column(galerkin, cell, i, j, column, galerkin->stiffness + entries * m * m,
                 galerkin->mass + entries * m);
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

Status galerkin_linearize(Galerkin *galerkin, const Instant *instant, const real *x) {
  Discretization *discrete = &galerkin->discrete;
  const System *system = discrete->system;
  galerkin->growth = 0;
  galerkin->work += RESIDUALS_PER_LINEARIZATION * galerkin->residual_work;
  for (int i = 0; i < system->count; i++)
    for (int j = 0; j < system->count; j++) {
      if (!equation_involves(system, i, j)) continue;
      TRY(worker_poll(&discrete->host));
      TRY(terms_linearize(&discrete->host, system, &discrete->points, instant, i, j,
                          &galerkin->linearization));
      set_blocks(galerkin, i, j);
      if (i == j) measure_rates(galerkin, i);
    }
  memset(galerkin->moments, 0, discrete->size * sizeof(real));
  if (needs_fluxes(system)) TRY(integrate_terms(galerkin, instant, galerkin->moments));
  return conditions_apply(discrete, instant, x, galerkin->moments, galerkin->node_rows, NULL);
}

Status galerkin_check(Galerkin *galerkin, const Instant *instant, const real *x,
                      const double *slack) {
  Discretization *discrete = &galerkin->discrete;
  TRY(terms_check(&discrete->host, discrete->system, &discrete->points, instant, slack,
                  galerkin->linearization.work));
  return conditions_apply(discrete, instant, x, galerkin->moments, NULL, slack);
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
}
