#include "core/timeline.h"

#include "core/reconcile.h"

#include <string.h>

Status timeline_sample(Job *job, Arena *arena, const Model *model, real t, Model *now) {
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

Status timeline_at(Job *job, Arena *arena, const Model *model, real t, Model *now) {
  TRY(timeline_sample(job, arena, model, t, now));
  if (model->exact.epoch_count == 0) return STATUS_OK;
  return reconcile(job, now, &(Implied){0}, &(Discrepancies){0});
}
