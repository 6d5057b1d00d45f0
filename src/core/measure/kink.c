#include "core/measure/kink.h"

static bool inside_an_element(const Space *space, real x) {
  int index;
  const Run *run = space_locate(space, x, false, &index);
  real lo = mesh_node(&space->mesh, run->element + index);
  real hi = mesh_node(&space->mesh, run->element + index + 1);
  real blur = 1e-9 * (hi - lo) + 0x1p-50 * real_abs(x);
  return x - lo > blur && hi - x > blur;
}

typedef struct {
  real slope, flux_slope;
  real size; // of the terms of flux_slope
} Side;

static Status look_at(Worker *host, const Model *model, const Solution *solution, size_t k,
                      bool from_left, Side *side) {
  enum { BETA, GAMMA, C, F, U, FLUX, COUNT };
  const Field *fields[COUNT] = {&model->beta, &model->gamma, &model->c,
                                &model->f,    &model->exact, &model->flux};
  real x = model->edge[k], at[COUNT];
  for (int i = 0; i < (solution ? U : COUNT); i++)
    TRY(field_sample(fields[i], host, k - from_left, 1, &x, &at[i]));
  if (solution) {
    at[U] = solution_at(solution, QUANTITY_VALUE, x, from_left);
    at[FLUX] = solution_at(solution, QUANTITY_FLUX, x, from_left);
  }
  // Where every term is round-off, this size keeps their ratio from counting.
  *side = (Side){.slope = at[FLUX] / at[BETA],
                 .size = 1e-3 * real_abs(at[FLUX]) / (model->edge[model->layers] - model->edge[0])};
  real terms[] = {at[GAMMA] * side->slope, at[C] * at[U], -at[F],
                  model->geometry ? -model->geometry * at[FLUX] / x : 0};
  for (int i = 0; i < 4; i++) side->flux_slope += terms[i], side->size += real_abs(terms[i]);
  return STATUS_OK;
}

Status kink_find(Job *job, const Space *space, const Solution *solution, Kinks *kinks) {
  const Model *model = space->model;
  Worker host = job_host(job);
  *kinks = (Kinks){0};
  for (size_t k = 1; k < model->layers; k++) {
    if (!inside_an_element(space, model->edge[k])) continue;
    Side left = {0}, right = {0};
    TRY(worker_poll(&host));
    Status status = look_at(&host, model, solution, k, true, &left);
    if (status == STATUS_OK) status = look_at(&host, model, solution, k, false, &right);
    // A coefficient may be infinite at an interface and still integrable: the sharpest kink of all.
    if (status != STATUS_NOT_FINITE) TRY(status);
    real size = left.size + right.size, jump = real_abs(right.flux_slope - left.flux_slope);
    double sharpness = status ? 1 : size > 0 ? (double)(jump / size) : 0;
    if (sharpness > kinks->sharpest.value)
      kinks->sharpest = (Finding){"flux", k, (double)model->edge[k], sharpness};
    kinks->cut = true;
    kinks->bent |= real_abs(right.slope - left.slope) > 1e-9 * real_abs(right.slope);
  }
  return STATUS_OK;
}
