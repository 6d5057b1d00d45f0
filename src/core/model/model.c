#include "core/model/model.h"

// Scales multiply and divide the data, so they may use only a part of the range of a double.
static const double LEAST_SCALE = 1e-100, MOST_SCALE = 1e100;

Status field_sample(const Field *field, Worker *worker, size_t layer, size_t count, const real *x,
                    real *values) {
  if (!field_varies(field, layer)) {
    for (size_t i = 0; i < count; i++) values[i] = field->constant[layer];
    return STATUS_OK;
  }
  TRY(field->sample(field, worker, layer, count, x, values));
  if (field->sign == SIGN_ANY || field->slots) return STATUS_OK;
  for (size_t i = 0; i < count; i++)
    if (values[i] <= 0 && (values[i] < 0 || field->sign == SIGN_POSITIVE))
      return worker_fail(worker, STATUS_NOT_POSITIVE,
                         (Finding){field->name, layer, (double)x[i], (double)values[i]});
  return STATUS_OK;
}

Status field_sample_at(const Field *field, Worker *worker, size_t layer, int what, size_t count,
                       const real *x, const SlotValues *unknowns, real *values) {
  SlotSet wanted = what < 0 ? field->slots : field->slots & slot_bit(what);
  if (wanted && field_varies(field, layer))
    return field->sample_at(field, worker, layer, what, count, x, unknowns, values);
  if (what < 0) return field_sample(field, worker, layer, count, x, values);
  for (size_t i = 0; i < count; i++) values[i] = 0;
  return STATUS_OK;
}

real *model_condition_number(Model *model, size_t edge, Condition condition) {
  switch (condition) {
  case CONDITION_PARTITION: return &model->contact[edge].partition;
  case CONDITION_RESISTANCE: return &model->contact[edge].resistance;
  case CONDITION_JUMP: return &model->contact[edge].jump;
  case CONDITION_FLUX_JUMP: return &model->contact[edge].flux_jump;
  case CONDITION_POSITION: return &model->edge[edge];
  default: return &model->end[edge > 0].h;
  }
}

Field field_at(const Field *field, real t) {
  if (field->epoch_count == 0) return *field;
  size_t lo = 0, hi = field->epoch_count - 1;
  while (lo < hi) {
    size_t middle = (lo + hi) / 2;
    if (t < field->epochs[middle].until)
      hi = middle;
    else
      lo = middle + 1;
  }
  Field now = field->epochs[lo];
  now.time = t;
  now.epochs = field->epochs;
  now.epoch_count = field->epoch_count;
  return now;
}

void keep_inside(real lo, real hi, size_t count, real *x) {
  if (x[0] > lo && x[count - 1] < hi) return;
  lo = MATH(nextafter)(lo, hi);
  hi = MATH(nextafter)(hi, lo);
  for (size_t i = 0; i < count; i++) x[i] = real_min(real_max(x[i], lo), hi);
}

Status model_sample_at_end(const Model *model, const Field *field, Worker *worker, int end,
                           real *value) {
  return field_sample(field, worker, end * (model->layers - 1), 1,
                      &model->edge[end * model->layers], value);
}

Status model_reservoir_start(const Model *model, const Field *initial, Worker *worker, int end,
                             real *value) {
  *value = model->end[end].reservoir > 0 ? model->end[end].initial : 0;
  return real_is_nan(*value) ? model_sample_at_end(model, initial, worker, end, value) : STATUS_OK;
}

size_t model_layer_at(const Model *model, real x, bool from_left) {
  size_t lo = 0, hi = model->layers - 1;
  while (lo < hi) {
    size_t middle = (lo + hi + 1) / 2;
    if (from_left ? model->edge[middle] < x : model->edge[middle] <= x)
      lo = middle;
    else
      hi = middle - 1;
  }
  return lo;
}

Status model_scale(Job *job, Model *model) {
  model->scale[0] = 1;
  for (size_t k = 1; k < model->layers; k++) {
    real scale = model->scale[k - 1] * model->contact[k].partition;
    model->scale[k] = scale;
    if (scale > LEAST_SCALE && scale < MOST_SCALE) continue;
    job->failure = (Finding){"partition", k, (double)model->edge[k], (double)scale};
    return STATUS_OVERFLOW;
  }
  return STATUS_OK;
}
