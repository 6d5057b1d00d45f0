#include "core/time/model_at_time.h"

#include <string.h>

enum { MOST_CHECKED_EPOCHS = 64, PROBES = 16 };

// What is to be derived from `exact` stays NaN.
static Status timeline_sample(Job *job, Arena *arena, const Model *model, real t, Model *now) {
  Contact *contact = now->contact;
  *now = *model;
  if (model->exact.constant) {
    if (!contact) TRY(ALLOCATE(job, arena, contact, model->layers));
    now->contact = memcpy(contact, model->contact, model->layers * sizeof *contact);
  }
  Field *fields[] = {&now->f,    &now->exact,        &now->derivative,
                     &now->flux, &now->end_value[0], &now->end_value[1]};
  for (size_t i = 0; i < sizeof fields / sizeof(Field *); i++) *fields[i] = field_at(fields[i], t);
  Worker host = job_host(job);
  real inside = (model->edge[0] + model->edge[1]) / 2;
  for (int end = 0; end < 2; end++)
    if (now->end_value[end].constant)
      TRY(field_sample(&now->end_value[end], &host, 0, 1, &inside, &now->end[end].value));
  return STATUS_OK;
}

Status model_at_time(Job *job, Arena *arena, const Model *model, real t, Model *now) {
  TRY(timeline_sample(job, arena, model, t, now));
  if (model->exact.epoch_count == 0) return STATUS_OK;
  return manufacture_data(job, now, &(Implied){0}, &(Discrepancies){0});
}

static void date(const Finding *finding, double *when, real t) {
  if (finding->field && *when == 0) *when = (double)t;
}

static Status check_at(Job *job, const Model *model, const Implied *implied, real t, Model *now,
                       Discrepancies *found) {
  Implied then = {field_at(&implied->derivative, t), field_at(&implied->f, t)};
  TRY(timeline_sample(job, &job->scratch, model, t, now));
  TRY(manufacture_data(job, now, &then, found));
  date(&found->jump, &found->when.jump, t);
  date(&found->flux_jump, &found->when.flux_jump, t);
  for (int end = 0; end < 2; end++) date(&found->end[end], &found->when.end[end], t);
  date(&found->derivative, &found->when.derivative, t);
  date(&found->f, &found->when.f, t);
  return STATUS_OK;
}

// A jump is a change across t that is far more than the changes on either side of it.
static Status find_leap(Job *job, const Model *model, size_t layer, real t, Finding *time_jump) {
  static const double ULPS[] = {-256, -16, 16, 256};
  const real *edge = model->edge + layer;
  Worker host = job_host(job);
  real x[PROBES], u[4][PROBES], size = 0, most = 0;
  for (int i = 0; i < PROBES; i++) x[i] = edge[0] + (edge[1] - edge[0]) * (i + 0.4142) / PROBES;
  for (int k = 0; k < 4; k++) {
    Field now = field_at(&model->exact, t * (1 + ULPS[k] * REAL_EPSILON));
    TRY(field_sample(&now, &host, layer, PROBES, x, u[k]));
  }
  for (int i = 0; i < PROBES; i++) size = real_max(size, real_abs(u[1][i]));
  for (int i = 0; i < PROBES; i++) {
    real step = u[2][i] - u[1][i],
         drift = real_abs(u[1][i] - u[0][i]) + real_abs(u[3][i] - u[2][i]);
    if (real_abs(step) <= real_max(1e-10 * size + 10 * drift, most)) continue;
    most = real_abs(step), *time_jump = (Finding){"exact", layer, (double)x[i], (double)step};
  }
  return worker_poll(&host);
}

Status check_data_in_time(Job *job, const Model *model, const Implied *implied, real horizon,
                          Discrepancies *found) {
  static const double SHARES[] = {0.000618, 0.0314, 0.414, 0.853};
  Model now = {0};
  for (int i = 0; i < 4; i++) TRY(check_at(job, model, implied, SHARES[i] * horizon, &now, found));
  const Field *data[] = {&model->f, &model->end_value[0], &model->end_value[1], &model->exact};
  for (int i = 0; i < 4; i++) {
    size_t count = data[i]->epoch_count;
    real start = 0;
    for (size_t e = 0; count > 1 && e < count && e < MOST_CHECKED_EPOCHS; e++) {
      real end = data[i]->epochs[e].until;
      if (end - start > 64 * REAL_EPSILON * end)
        TRY(check_at(job, model, implied, start + 0.618 * (end - start), &now, found));
      start = end;
    }
  }
  // Without capacity u has no past, and may jump.
  for (size_t e = 0; e + 1 < model->exact.epoch_count; e++)
    for (size_t layer = 0; layer < model->layers && !found->time_jump.field; layer++) {
      real t = model->exact.epochs[e].until;
      if (model->capacity.constant[layer] != 0 && t * (1 + 256 * REAL_EPSILON) < horizon)
        TRY(find_leap(job, model, layer, t, &found->time_jump));
      date(&found->time_jump, &found->when.time_jump, t);
    }
  return STATUS_OK;
}
