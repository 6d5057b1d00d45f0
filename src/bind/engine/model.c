// engine.model{edges, curvature, left, right, partition, resistance, jump, flux_jump, beta, ...}
// For p:evolve also {horizon, timed, initial, ["left(t)"], ["right(t)"]}.
#include "bind/engine/model.h"

#include "bind/engine/class.h"
#include "bind/engine/coefficient.h"
#include "bind/engine/derive.h"
#include "core/time/model_at_time.h"

static const char MODEL[] = "ife.model." REAL_NAME;

enum { SPECIFICATION = 1 };

ModelObject *model_check(lua_State *L, int index) {
  ModelObject *object = luaL_checkudata(L, index, MODEL);
  if (!object->model.edge) luaL_error(L, "this problem has been finalized");
  return object;
}

static int free_model(lua_State *L) {
  ModelObject *object = lua_touserdata(L, 1);
  arena_free(&object->arena);
  tape_free(&object->library.tape);
  object->model.edge = NULL;
  return 0;
}

void model_push_class(lua_State *L) { class_new(L, MODEL, free_model); }

Job *model_task(lua_State *L, int index, const char *name) {
  lua_getiuservalue(L, index, 1);
  int callees = lua_gettop(L);
  Job *job = task_begin(L, name);
  ((Host *)job->host)->callees = callees;
  return job;
}

// Each condition is a sparse table, by the number of the interface.
static void read_contacts(lua_State *L, Model *model) {
  static const char *const NAMES[] = {"partition", "resistance", "jump", "flux_jump"};
  for (size_t k = 0; k < model->layers; k++)
    model->contact[k] = (Contact){.partition = 1, .resistance = 0, .jump = NAN, .flux_jump = NAN};
  for (int i = 0; i < 4; i++) {
    lua_getfield(L, SPECIFICATION, NAMES[i]);
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
      Contact *contact = &model->contact[lua_tointeger(L, -2)];
      real *data[] = {&contact->partition, &contact->resistance, &contact->jump,
                      &contact->flux_jump};
      *data[i] = to_number(L, -1);
    }
    lua_pop(L, 1);
  }
}

static End read_end(lua_State *L, const char *name) {
  static const char *const KINDS[] = {"value", "flux", "convective", NULL};
  lua_getfield(L, SPECIFICATION, name);
  End end = {.kind = field_option(L, -1, "kind", KINDS),
             .value = field_number(L, -1, "value", NAN),
             .h = field_number(L, -1, "h", 0)};
  lua_pop(L, 1);
  return end;
}

static Status read_layout(Job *job, lua_State *L, ModelObject *object) {
  Model *model = &object->model;
  lua_getfield(L, SPECIFICATION, "edges");
  TRY(read_positions(job, &object->arena, lua_gettop(L), &model->edge, &model->layers));
  lua_pop(L, 1);
  model->layers--;
  TRY(ALLOCATE(job, &object->arena, model->contact, model->layers));
  TRY(ALLOCATE(job, &object->arena, model->scale, model->layers));
  read_contacts(L, model);
  model->geometry = (int)field_number(L, SPECIFICATION, "curvature", 0);
  model->end[0] = read_end(L, "left");
  model->end[1] = read_end(L, "right");
  return model_scale(job, model);
}

static Status read_fields(Job *job, lua_State *L, ModelObject *object, int untraced) {
  Model *model = &object->model;
  model->beta = (Field){.name = "beta", .sign = SIGN_POSITIVE};
  model->capacity = (Field){.name = "capacity", .sign = SIGN_NOT_NEGATIVE};
  model->gamma.name = "gamma";
  model->c.name = "c";
  model->f.name = "f";
  model->exact.name = "exact";
  model->derivative.name = "derivative";
  model->initial.name = "initial";
  model->end_value[0].name = "left(t)";
  model->end_value[1].name = "right(t)";
  Field *fields[] = {&model->beta,         &model->gamma,       &model->c,        &model->f,
                     &model->exact,        &model->derivative,  &model->capacity, &model->initial,
                     &model->end_value[0], &model->end_value[1]};
  lua_getfield(L, SPECIFICATION, "timed");
  int timed = lua_gettop(L);
  for (size_t i = 0; i < sizeof fields / sizeof(Field *); i++) {
    bool at_end = fields[i] == &model->end_value[0] || fields[i] == &model->end_value[1];
    if (lua_getfield(L, SPECIFICATION, fields[i]->name) != LUA_TNIL)
      TRY(coefficient_read(job, &object->arena, &object->library, at_end ? 1 : model->layers,
                           fields[i], untraced, timed));
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
  return STATUS_OK;
}

// An exact solution that depends on t leaves the model's derived data open, for model_at_time.
static Status complete_data(Job *job, Model *model, Implied *implied, double horizon,
                            Discrepancies *found) {
  bool unsteady = model->exact.epoch_count > 0;
  *found = (Discrepancies){0};
  if (horizon > 0 && model->exact.constant)
    TRY(check_data_in_time(job, model, implied, horizon, found));
  if (unsteady) return STATUS_OK;
  return horizon > 0 ? manufacture_data(job, model, &(Implied){0}, found)
                     : manufacture_data(job, model, implied, found);
}

static void set_finding_at_time(lua_State *L, const char *name, const Finding *finding, double t) {
  set_finding(L, name, finding);
  if (t == 0) return;
  lua_getfield(L, -1, name);
  set_number(L, "t", t);
  lua_pop(L, 1);
}

static void push_diagnostics(lua_State *L, const Model *model, const Discrepancies *found,
                             int untraced) {
  lua_createtable(L, 0, 4);
  lua_pushvalue(L, untraced);
  lua_setfield(L, -2, "untraced");
  set_flag(L, "has_derivative", model->flux.constant);
  set_flag(L, "has_source", model->f.constant);
  const Field *fixed[] = {&model->beta, &model->gamma, &model->c, &model->capacity};
  for (int i = 0; i < 4; i++)
    if (fixed[i]->epoch_count > 0 && !fixed[i]->opaque)
      set_finding(L, "unsteady", &(Finding){.field = fixed[i]->name});
  set_finding(L, "derived_jump", &found->derived_jump);
  set_finding(L, "derived_flux_jump", &found->derived_flux_jump);
  set_finding_at_time(L, "jump", &found->jump, found->when.jump);
  set_finding_at_time(L, "flux_jump", &found->flux_jump, found->when.flux_jump);
  set_finding_at_time(L, "left", &found->end[0], found->when.end[0]);
  set_finding_at_time(L, "right", &found->end[1], found->when.end[1]);
  set_finding_at_time(L, "derivative", &found->derivative, found->when.derivative);
  set_finding_at_time(L, "f", &found->f, found->when.f);
  set_finding_at_time(L, "time_jump", &found->time_jump, found->when.time_jump);
}

// Sets `curves`, the set of the fields that read one, and `slow_lookup`.
static void set_lookups(lua_State *L, const ModelObject *object) {
  // Recording so many operations takes about a second, which only a search through a table needs.
  const double slow_recording = 2e6;
  const Library *library = &object->library;
  for (size_t k = 0; k < library->callee_count; k++)
    if (library->callees[k].effort.recorded > slow_recording)
      set_finding(L, "slow_lookup", &(Finding){.field = library->callees[k].field});
  if (!library->tape.reads_curves) return;
  const Model *model = &object->model;
  const Field *fields[] = {&model->beta, &model->gamma, &model->c, &model->capacity, &model->f};
  lua_newtable(L);
  for (size_t i = 0; i < sizeof fields / sizeof(Field *); i++)
    if (fields[i]->reads_curves) set_flag(L, fields[i]->name, true);
  lua_setfield(L, -2, "curves");
}

// Returns the model, and a table of diagnostics from reading it.
int model_new(lua_State *L) {
  lua_settop(L, SPECIFICATION);
  ModelObject *object = lua_newuserdatauv(L, sizeof *object, 1);
  *object = (ModelObject){.library = {.model = &object->model,
                                      .horizon = field_number(L, SPECIFICATION, "horizon", 0)}};
  luaL_setmetatable(L, MODEL);
  int self = lua_gettop(L), untraced = self + 1;
  lua_newtable(L);
  lua_setiuservalue(L, self, 1);
  lua_newtable(L);
  Job *job = model_task(L, self, "reading the problem");
  ATTEMPT(job, tape_init(&object->library.tape) ? STATUS_OK : STATUS_NO_MEMORY);
  ATTEMPT(job, read_layout(job, L, object));
  ATTEMPT(job, read_fields(job, L, object, untraced));
  Implied implied;
  Discrepancies found;
  ATTEMPT(job, derive_from_exact(job, &object->arena, &object->library, &object->model, &implied));
  ATTEMPT(job, complete_data(job, &object->model, &implied, object->library.horizon, &found));
  task_account(L, object->arena.bytes + object->library.tape.bytes);
  lua_pushvalue(L, self);
  push_diagnostics(L, &object->model, &found, untraced);
  set_lookups(L, object);
  return 2;
}
