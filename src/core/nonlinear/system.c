#include "core/nonlinear/system.h"

#include "core/time/data_resolution.h"

#include <string.h>

SlotSet model_slots(const Model *model) {
  return model->beta.slots | model->gamma.slots | model->c.slots | model->f.slots |
         model->capacity.slots;
}

bool system_is_nonlinear(const System *system) {
  for (int i = 0; i < system->count; i++)
    if (model_slots(&system->models[i])) return true;
  return system->start != NULL;
}

SlotSet system_rational_slots(const System *system) {
  SlotSet slots = 0;
  for (const Model *model = system->models; model < system->models + system->count; model++) {
    const Field *fields[] = {&model->gamma, &model->c, &model->f};
    for (int k = 0; k < 3; k++) slots |= fields[k]->is_rational ? fields[k]->slots : 0;
  }
  return slots & (slot_bit(SLOT_SLOPE) - 1);
}

static bool has_fixed_beta(const Model *model) {
  return !model->beta.slots && model->beta.epoch_count == 0 && !model_is_immobile(model);
}

static void list_scalars(System *system, bool in_time) {
  Scalar *next = system->scalars;
  for (int i = 0; i < system->count; i++) {
    const Model *model = &system->models[i];
    if (model->periodic && !model_is_immobile(model))
      *next++ = (Scalar){SCALAR_PERIODIC_FLUX, i, 0};
    for (int end = 0; in_time && end < 2; end++)
      if (model->end[end].reservoir > 0)
        *next++ = (Scalar){SCALAR_RESERVOIR, i, end * model->layers};
    for (size_t k = 1; model->fronts && k < model->layers; k++) {
      bool is_given = model_condition(model, k, CONDITION_POSITION);
      if (model->fronts[k].moves)
        *next++ = (Scalar){is_given ? SCALAR_GIVEN_PATH : SCALAR_STEFAN_FRONT, i, k};
    }
  }
  system->scalar_count = (int)(next - system->scalars);
}

Status system_resolve(Job *job, const Schedule *schedule, System *system) {
  list_scalars(system, schedule != NULL);
  Integrand measures[MAX_INTEGRANDS];
  int count = 0;
  for (int i = 0; i < system->count && count < MAX_INTEGRANDS; i++)
    if (has_fixed_beta(&system->models[i]))
      measures[count++] = (Integrand){&system->models[i].beta, ROLE_MEASURE, INVERTED};
  TRY(resolve_coefficients(job, system->models, measures, count, &system->resolution));
  for (const Model *model = system->models; model < system->models + system->count; model++) {
    const Field *fields[] = {&model->beta, &model->gamma, &model->c, &model->capacity};
    for (int k = 0; k < 4; k++)
      if (fields[k]->constant)
        TRY(resolve_load(job, model, fields[k], schedule, &system->resolution));
    Field initial = model_initial(model);
    TRY(schedule ? schedule_resolve(job, model, &initial, schedule, &system->resolution)
                 : resolve_load(job, model, &model->f, NULL, &system->resolution));
  }
  return STATUS_OK;
}

// The paper's basis builds in that u and beta u' are continuous, for a beta that is known.
static bool can_immerse(const Model *model, size_t edge) {
  const Contact *contact = &model->contact[edge];
  for (Condition condition = 0; condition < CONDITIONS; condition++)
    if (model_condition(model, edge, condition)) return false;
  bool jumps = real_abs(contact->jump) > 0 || real_abs(contact->flux_jump) > 0;
  bool is_perfect = contact->partition == 1 && contact->resistance == 0;
  return has_fixed_beta(model) && is_perfect && !jumps && !model->has_derived_jumps;
}

// The conditions at the interfaces are equations of the system, and so no part of the space.
static Status make_contacts_perfect(Job *job, Arena *arena, const System *system, Model *model) {
  bool *ends_cell;
  TRY(ALLOCATE(job, arena, model->contact, model->layers));
  TRY(ALLOCATE(job, arena, model->scale, model->layers));
  TRY(ALLOCATE(job, arena, ends_cell, model->layers));
  for (size_t k = 0; k < model->layers; k++) {
    model->contact[k] = (Contact){.partition = 1};
    model->scale[k] = 1;
    ends_cell[k] = false;
    for (int i = 0; k > 0 && system->method != METHOD_FEM && i < system->count; i++)
      ends_cell[k] |= !can_immerse(&system->models[i], k);
  }
  model->ends_cell = ends_cell;
  return STATUS_OK;
}

static Status make_beta_one(Job *job, Arena *arena, Model *model) {
  double *ones;
  TRY(ALLOCATE(job, arena, ones, model->layers));
  for (size_t k = 0; k < model->layers; k++) ones[k] = 1;
  model->beta = (Field){.name = "beta", .constant = ones};
  return STATUS_OK;
}

static Model model_for_results(const Model *model, real t) {
  Model now = *model;
  const Model *along = model->along_exact ? model->along_exact : model;
  Field *fields[] = {&now.true_beta, &now.gamma,      &now.c,   &now.f,
                     &now.exact,     &now.derivative, &now.flux};
  const Field *sources[] = {&along->beta,  &along->gamma,      &along->c,   &along->f,
                            &along->exact, &along->derivative, &along->flux};
  now.true_beta = now.beta;
  for (size_t k = 0; k < sizeof fields / sizeof(Field *); k++)
    *fields[k] = field_at(sources[k]->constant ? sources[k] : fields[k], t);
  return now;
}

static Status copy_array(Job *job, Arena *arena, void *pointer, size_t count, size_t size) {
  void *from, *to = NULL;
  memcpy(&from, pointer, sizeof from);
  if (!from) return STATUS_OK;
  TRY(job_resize(job, arena, &to, count, size));
  memcpy(to, from, count * size);
  memcpy(pointer, &to, sizeof to);
  return STATUS_OK;
}

Status system_space(Job *job, Arena *arena, const System *system, int unknown, const Mesh *mesh,
                    real t, Space **space) {
  const Model *own = &system->models[unknown];
  bool is_chosen = mesh->degrees != NULL;
  Model *model;
  TRY(ALLOCATE(job, arena, model, 1));
  *model = model_for_results(own, t);
  TRY(make_contacts_perfect(job, arena, system, model));
  if (is_chosen || system->method == METHOD_FEM || !has_fixed_beta(own))
    TRY(make_beta_one(job, arena, model));
  Mesh copy = *mesh;
  copy.overintegrates = true;
  TRY(copy_array(job, arena, &copy.nodes, mesh->count + 1, sizeof(real)));
  TRY(copy_array(job, arena, &copy.degrees, mesh->count, 1));
  TRY(ALLOCATE(job, arena, *space, 1));
  Method method = is_chosen ? METHOD_ENRICHED : system->method;
  TRY(space_build(job, arena, model, &system->resolution, &copy, method, *space));
  if (model_is_immobile(own)) (*space)->unknowns = (*space)->data_count - 1;
  return STATUS_OK;
}
