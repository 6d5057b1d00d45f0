// From a cell's unknowns to each panel's own Legendre series. In a cell,
//
//   u / scale = u_0 + sum of u_n phi_n + lifting,   flux = sum of u_n L_{n-1} + the lifting's flux,
//
// for n = 1..p, with the scaling of element.h. Quadrature projects the flux onto a panel's P_k.
#include "core/space/element.h"
#include "core/space/solution.h"

// What turns the flux of the shape functions into what a panel stores.
static void stored_factor(const Element *element, const Run *run, Lanes *factor) {
  *factor = SPLAT(1);
  if (element->space->method != METHOD_FEM || !run->rule) return;
  if (!run->varies) element_beta(element, run, 0, factor);
  *factor /= element->plain_beta;
}

static void expand_panel(const Element *element, const Run *run, const Shapes *shapes,
                         const Lanes *unknowns, real *data) {
  int degree = run->degree;
  Lanes stored[MAX_DEGREE + 1], flux[MAX_POINTS], increment = shapes->lift_start, factor;
  for (int n = 0; n < degree; n++) increment += unknowns[n + 1] * shapes->start[n];
  stored[0] = (unknowns[0] + increment) * element->space->model->scale[run->layer];
  // The constant part of the flux stays out of the sums, where it would blur the rest.
  for (int i = 0; i < shapes->points; i++) {
    flux[i] = SPLAT(0);
    for (int n = 1; n < degree; n++) flux[i] += unknowns[n + 1] * shapes->flux[n][i];
  }
  stored_factor(element, run, &factor);
  for (int k = 0; k < degree; k++) {
    Lanes sum = {0};
    for (int i = 0; run->rule && i < shapes->points; i++)
      sum += run->rule->analysis[k * shapes->points + i] * flux[i];
    stored[k + 1] = factor * (k == 0 ? sum + (unknowns[1] + shapes->lift_flux) : sum);
  }
  for (int lane = 0; lane < element->lanes; lane++)
    for (int k = 0; k <= degree; k++)
      data[element_data(element, run, lane) + k] = LANE(stored[k], lane);
}

static KERNEL Status expand_cells(Worker *worker, Solution *solution, const Run *first, int index) {
  Element element;
  Shapes shapes;
  Lanes unknowns[MAX_DEGREE + 1] = {0};
  TRY(element_open(worker, solution->space, first, index, first->degree, &element));
  for (int lane = 0; lane < element.lanes; lane++)
    for (int k = 0; k <= first->degree; k++)
      LANE(unknowns[k], lane) = solution->data[element_data(&element, first, lane) + k];
  for (const Run *run = first; run <= element.last; run++) {
    if (run > first) TRY(worker_poll(worker));
    element_shapes(&element, run, false, &shapes);
    expand_panel(&element, run, &shapes, unknowns, solution->data);
  }
  return STATUS_OK;
}

static Status expand_chunk(Worker *worker, void *context, size_t chunk) {
  Solution *solution = context;
  const Space *space = solution->space;
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++) {
    const Run *run = &space->runs[r];
    real scale = space->model->scale[run->layer];
    if (!run->opens) continue;
    if (run->closes && !run->varies) { // the unknowns are Legendre coefficients already
      for (int j = 0; scale != 1 && j < run->count; j++)
        solution->data[run->data + (size_t)j * (run->degree + 1)] *= scale;
      continue;
    }
    for (int index = 0; index < run->count; index += LANES)
      TRY(expand_cells(worker, solution, run, index));
  }
  return STATUS_OK;
}

Status solution_expand(Job *job, Solution *solution) {
  const Space *space = solution->space;
  solution->data[space->data_count - 1] *= space->model->scale[space->model->layers - 1];
  return job_each(job, space->chunk_count, element_workspace(space), expand_chunk, solution);
}
