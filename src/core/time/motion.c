#include "core/time/motion.h"

#include "core/time/timeline.h"

static void gather_loads(Motion *motion) {
  for (int end = 0; end < 2; end++) motion->end[end] = ladder_end(&motion->now, end);
  cells_load(&motion->stiffness, motion->end, motion->load);
}

static Form mass_form(const Motion *motion) { return (Form){.c = &motion->now.capacity}; }

static void find_scales(Motion *motion) {
  const Space *space = &motion->space;
  real *next = motion->scale;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++) {
    real scale = motion->model->scale[run->layer];
    if (!run->opens) next[-1] = real_max(next[-1], scale);
    for (int j = 0; run->opens && j < run->count; j++) *next++ = scale;
  }
}

static Status find_growth(Motion *motion) {
  const Space *space = &motion->space;
  real x[RUN_POINTS], c[RUN_POINTS], capacity[RUN_POINTS];
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++) {
    if (!run->rule || motion->now.c.constant[run->layer] >= 0) continue;
    int count = run->count * run->rule->count;
    run_points(space, run, x);
    TRY(field_sample(&motion->now.c, &motion->host, run->layer, count, x, c));
    TRY(field_sample(&motion->now.capacity, &motion->host, run->layer, count, x, capacity));
    for (int i = 0; i < count; i++) {
      motion->may_grow |= c[i] < 0;
      if (capacity[i] > 0) motion->growth = real_max(motion->growth, -c[i] / capacity[i]);
    }
  }
  return STATUS_OK;
}

static real total_capacity(const Motion *motion) {
  real total = 0;
  for (size_t c = 0; c < motion->mass.count; c++) {
    const Cell *cell = &motion->mass.cell[c];
    total += (cell->matrix[0] + cell->matrix[cell->size]) / motion->scale[c];
  }
  return total;
}

Status motion_open(Job *job, const Space *space, real t, Motion *motion) {
  *motion = (Motion){.host = job_host(job), .model = space->model, .space = *space};
  motion->space.model = &motion->now;
  TRY(timeline_at(job, &job->scratch, motion->model, t, &motion->now));
  TRY(cells_assemble(job, &motion->space, solve_form(&motion->now), &motion->stiffness, NULL));
  TRY(cells_assemble(job, &motion->space, mass_form(motion), &motion->mass, NULL));
  motion->size = motion->mass.unknowns, motion->loaded = motion->now.f.source;
  TRY(job_resize(job, &job->scratch, &motion->host.workspace, element_workspace(space), 1));
  TRY(SCRATCH(job, motion->load, motion->size));
  TRY(SCRATCH(job, motion->lift, motion->size));
  TRY(SCRATCH(job, motion->scale, motion->mass.count));
  find_scales(motion);
  gather_loads(motion);
  cells_gather(&motion->mass, motion->end, -1, motion->lift);
  TRY(find_growth(motion));
  return total_capacity(motion) > 0 ? STATUS_OK : STATUS_NO_CAPACITY;
}

Status motion_load(Motion *motion, real t) {
  Job *job = motion->host.job;
  Model *now = &motion->now;
  TRY(timeline_at(job, &job->scratch, motion->model, t, now));
  bool jumps_move = now->exact.epoch_count > 0 && now->layers > 1;
  if (jumps_move || now->f.moves || now->f.source != motion->loaded)
    TRY(cells_reload(&motion->host, &motion->space, solve_form(now), &motion->stiffness));
  motion->loaded = now->f.source;
  gather_loads(motion);
  if (!jumps_move || motion->space.method == METHOD_ENRICHED) return STATUS_OK;
  TRY(cells_reload(&motion->host, &motion->space, mass_form(motion), &motion->mass));
  cells_gather(&motion->mass, motion->end, -1, motion->lift);
  return STATUS_OK;
}

void motion_deduct(const Motion *motion, const real *x, real *rows) {
  const Cells *cells = &motion->mass;
  for (const Cell *cell = cells->cell; cell < cells->cell + cells->count; cell++)
    for (int k = 0; k < cell->size; k++)
      rows[cell->first + (k == 1 ? cell->size : k)] -= cell_row_times(cell, k, x + cell->first);
  for (int end = 0; end < 2; end++)
    if (motion->end[end].fixed) rows[end * (motion->size - 1)] = 0;
}

void motion_add_magnitudes(const Motion *motion, const real *x, real duration, real *rows) {
  const Cells *cells = &motion->stiffness;
  for (const Cell *cell = cells->cell; cell < cells->cell + cells->count; cell++)
    for (int side = 0; side < 2; side++) {
      const real *entries = cell->matrix + side * cell->size;
      real size = real_abs(cell->load[side]);
      for (int k = 0; k < cell->size; k++) size += real_abs(entries[k] * x[cell->first + k]);
      rows[cell->first + side * cell->size] += duration * size;
    }
  for (int end = 0; end < 2; end++) {
    const EndRow *condition = &motion->end[end];
    size_t row = end * (motion->size - 1);
    rows[row] += duration * (real_abs(condition->load) + real_abs(condition->sum * x[row]));
    if (condition->fixed) rows[row] = 0;
  }
}

static Status sample_product(const Field *product, Worker *worker, size_t layer, size_t count,
                             const real *x, real *values) {
  const Field *const *factors = product->source;
  real second[RUN_POINTS];
  TRY(field_sample(factors[0], worker, layer, count, x, values));
  TRY(field_sample(factors[1], worker, layer, count, x, second));
  for (size_t i = 0; i < count; i++) values[i] *= second[i];
  return STATUS_OK;
}

Status motion_content(Motion *motion, const Field *function, real *rows, real *magnitude) {
  const Field *factors[] = {&motion->now.capacity, function};
  double *constant;
  TRY(SCRATCH(motion->host.job, constant, motion->model->layers));
  for (size_t k = 0; k < motion->model->layers; k++)
    constant[k] = factors[0]->constant[k] * factors[1]->constant[k];
  Field product = {function->name, constant, .sample = sample_product, .source = factors};
  TRY(cells_reload(&motion->host, &motion->space, (Form){.f = &product}, &motion->mass));
  cells_gather(&motion->mass, motion->end, 1, rows);
  real sum = 0;
  for (const Cell *cell = motion->mass.cell; cell < motion->mass.cell + motion->mass.count; cell++)
    for (int k = 0; k < cell->size; k++) sum += real_abs(cell->load[k]);
  *magnitude = sum / total_capacity(motion);
  return STATUS_OK;
}

// The integral of L_n across a cell reaches about its mass over 2n + 1.
real motion_distance(const Motion *motion, const real *x, const real *y) {
  real most = 0, poison = 0;
  for (size_t c = 0; c < motion->mass.count; c++) {
    const Cell *cell = &motion->mass.cell[c];
    real gap[MAX_DEGREE + 2] = {0}, bulge = 0;
    for (int k = 0; k <= cell->size; k++)
      gap[k] = x[cell->first + k] - (y ? y[cell->first + k] : 0);
    for (int k = 2; k < cell->size; k++) bulge += real_abs(gap[k]) / (2 * k - 1);
    real ends = real_max(real_abs(gap[0]), real_abs(gap[cell->size]));
    real size = motion->scale[c] * real_max(ends, cell->mass * bulge);
    most = real_max(most, size), poison += 0 * (ends + bulge);
  }
  return most + poison;
}

Status motion_expand(Motion *motion, const real *x, real *data) {
  cells_scatter(&motion->mass, &motion->space, x, data);
  return solution_expand(motion->host.job, &(Solution){&motion->space, data});
}
