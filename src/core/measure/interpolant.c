// The IFE interpolant of the paper: on each cell, the Lobatto expansion of u cut off at degree p,
//
//   I_h u = sum of u_n phi_n for n = 0..p                                       (4.5)
//   u_0, u_1 = u at the ends,   u_n = <u, phi_n> / <phi_n, phi_n> for n >= 2    (4.2), (4.4)
//
// where <u, v> is the integral of beta u' v'. Since beta phi_{n+1}' = L_n, the numerator of u_{n+1}
// is the integral of L_n du. With the scaling of element.h, its denominator is mu / (2n + 1).
#include "core/measure/interpolant.h"

#include "core/space/element.h"

typedef struct {
  const Field *value, *derivative;
  Solution *solution;
} Interpolation;

// u / scale at x, from inside the layer.
static Status scaled_value(Worker *worker, const Interpolation *task, size_t layer, size_t count,
                           const real *x, real *values) {
  TRY(field_sample(task->value, worker, layer, count, x, values));
  for (size_t i = 0; i < count; i++) values[i] /= task->solution->space->model->scale[layer];
  return STATUS_OK;
}

// du = u' dx at each Gauss point of the panel, or the jump of u at a contact, less the lifting's.
static Status increments_of_u(Worker *worker, const Interpolation *task, const Element *element,
                              const Run *run, const Shapes *shapes, const real *slopes, Lanes *du) {
  real scale = element->space->model->scale[run->layer], before, after;
  if (!run->rule) {
    TRY(scaled_value(worker, task, run->layer - 1, 1, &run->lo, &before));
    TRY(scaled_value(worker, task, run->layer, 1, &run->lo, &after));
    du[0] = (after - before) - (shapes->lift_end - shapes->lift_start);
    return STATUS_OK;
  }
  for (int i = 0; i < shapes->points; i++) {
    lanes_load(&du[i], slopes + i * run->count + element->index, element->lanes);
    du[i] = du[i] * shapes->dx[i] / scale - shapes->lift_flux * shapes->dmu[i];
  }
  return STATUS_OK;
}

// The u_n of (4.4) for up to LANES cells. `slopes` keeps u' at a run's points between calls.
static Status lobatto_coefficients(Worker *worker, const Interpolation *task, const Run *first,
                                   int index, real *slopes) {
  const Space *space = task->solution->space;
  Element element;
  Shapes shapes;
  Lanes moments[MAX_DEGREE] = {0}, du[MAX_POINTS];
  real x[RUN_POINTS], left[LANES];
  TRY(element_open(worker, space, first, index, first->degree, &element));
  for (const Run *run = first; run <= element.last; run++) {
    if (run > first) TRY(worker_poll(worker));
    if (index == 0 && run->rule) {
      run_points(space, run, x);
      TRY(field_sample(task->derivative, worker, run->layer, run->count * run->rule->count, x,
                       slopes));
    }
    element_shapes(&element, run, false, &shapes);
    TRY(increments_of_u(worker, task, &element, run, &shapes, slopes, du));
    for (int n = 0; n < first->degree; n++)
      for (int i = 0; i < shapes.points; i++) moments[n] += du[i] * shapes.flux[n][i];
  }
  for (int lane = 0; lane < element.lanes; lane++) x[lane] = run_edge(space, first, index + lane);
  size_t left_layer = first->rule ? first->layer : first->layer - 1;
  TRY(scaled_value(worker, task, left_layer, element.lanes, x, left));
  for (int lane = 0; lane < element.lanes; lane++) {
    real *data = task->solution->data + element_data(&element, first, lane);
    real mu = LANE(element.mu, lane);
    data[0] = left[lane];
    for (int n = 0; n < first->degree; n++)
      data[n + 1] = mu > 0 ? LANE(moments[n], lane) * (2 * n + 1) / mu : 0;
  }
  return STATUS_OK;
}

static Status interpolate_chunk(Worker *worker, void *context, size_t chunk) {
  const Interpolation *task = context;
  const Space *space = task->solution->space;
  real slopes[RUN_POINTS];
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++)
    for (int index = 0; space->runs[r].opens && index < space->runs[r].count; index += LANES)
      TRY(lobatto_coefficients(worker, task, &space->runs[r], index, slopes));
  return STATUS_OK;
}

Status interpolant(Job *job, Arena *arena, const Space *space, const Field *value,
                   const Field *derivative, Solution *solution) {
  Interpolation task = {value, derivative, solution};
  solution->space = space;
  TRY(ALLOCATE(job, arena, solution->data, space->data_count));
  TRY(job_each(job, space->chunk_count, element_workspace(space), interpolate_chunk, &task));
  Worker host = job_host(job);
  TRY(scaled_value(&host, &task, space->model->layers - 1, 1, &space->mesh.hi,
                   &solution->data[space->data_count - 1]));
  return solution_expand(job, solution);
}
