#include "core/time/projection.h"

#include "core/adapt/hp_mesh.h"

#include <string.h>

// The derivative of a Legendre series, by P'_{k+1} - P'_{k-1} = (2k + 1) P_k.
static void differentiate(const real *series, int terms, real half, real *slope) {
  real sums[2] = {0, 0};
  for (int k = terms - 2; k >= 0; k--) {
    sums[k % 2] += series[k + 1];
    slope[k] = (2 * k + 1) * sums[k % 2] / half;
  }
}

static Status project_panel(Worker *host, const Space *space, const Field *function, const Run *run,
                            int index, real *data) {
  const Rule *rule = run->rule;
  Panel panel = run_panel(space, run, index);
  real x[MAX_POINTS], values[MAX_POINTS], beta[MAX_POINTS], series[MAX_POINTS], slope[MAX_POINTS];
  for (int i = 0; i < rule->count; i++) x[i] = panel_x(panel, rule->node[i]);
  TRY(field_sample(function, host, run->layer, rule->count, x, values));
  TRY(field_sample(&space->model->beta, host, run->layer, rule->count, x, beta));
  // Less one of its values, a constant is exactly zero.
  real offset = values[rule->count / 2], ends[] = {-1, 1};
  for (int i = 0; i < rule->count; i++) values[i] -= offset;
  gauss_analyse(rule, values, run->degree + 1, series);
  legendre_sum(series, run->degree + 1, false, 2, ends, ends);
  differentiate(series, run->degree + 1, panel.half, slope);
  legendre_sum(slope, run->degree, false, rule->count, rule->node, values);
  for (int i = 0; i < rule->count; i++) values[i] *= beta[i];
  gauss_analyse(rule, values, run->degree, data + 1);
  data[0] = offset + ends[0];
  data[run->degree + 1] = offset + ends[1];
  return worker_poll(host);
}

Status project_function(Job *job, Arena *arena, const Model *model, const Resolution *resolution,
                        const Field *function, Solution *solution) {
  HpMesh hp_mesh = {0};
  for (const Piece *piece = resolution->pieces; piece < resolution->pieces + resolution->count;
       piece++) {
    bool constant_beta = !field_varies(&model->beta, piece->layer);
    TRY(hp_mesh_add(job, &hp_mesh, piece->lo, piece->hi,
                    constant_beta ? piece->degree[ROLE_LOAD][0] + 1 : MAX_DEGREE));
  }
  Space *space;
  TRY(hp_mesh_space(job, arena, model, resolution, &hp_mesh, 0, &space));
  TRY(ALLOCATE(job, arena, solution->data, space->data_count));
  memset(solution->data, 0, space->data_count * sizeof(real));
  solution->space = space;
  Worker host = job_host(job);
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; run->rule && j < run->count; j++)
      TRY(project_panel(&host, space, function, run, j,
                        solution->data + run->data + (size_t)j * (run->degree + 1)));
  return STATUS_OK;
}
