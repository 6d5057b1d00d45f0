// model:evolve{times, tol, degree, and perhaps n or nodes, method} returns a list of solutions, and
// a table of diagnostics whose own list has {n, degree, unknowns, size, estimate} for each.
#include "core/time/evolve.h"
#include "bind/engine/methods.h"
#include "bind/engine/request.h"
#include "core/time/data_resolution.h"

typedef struct {
  Evolution evolution;
  Field initial;
  Schedule schedule;
  Resolution resolution;
} Setup;

static Status prepare(Job *job, lua_State *L, Arena *arena, Setup *setup, size_t *count) {
  const Model *model = setup->evolution.model;
  real *times;
  lua_getfield(L, OPTIONS, "times");
  TRY(read_positions(job, &job->scratch, lua_gettop(L), &times, count));
  lua_pop(L, 1);
  TRY(schedule_make(job, model, times, *count, setup->evolution.goal.tolerance, &setup->schedule));
  Mesh mesh;
  Method method;
  TRY(request_mesh(job, L, model, arena, &mesh, &method));
  // The loads are left to the schedule, and the exact solution is resolved at the last time.
  Model later = *model;
  later.exact = field_at(&model->exact, times[*count - 1]);
  later.flux = field_at(&model->flux, times[*count - 1]);
  TRY(request_resolution(job, &later, method, &model->c, &setup->resolution));
  setup->initial = model->initial.constant ? model->initial : field_at(&model->exact, 0);
  TRY(schedule_resolve(job, model, &setup->initial, &setup->schedule, &setup->resolution));
  if (mesh.count == 0) return STATUS_OK;
  Space *space;
  TRY(ALLOCATE(job, arena, space, 1));
  setup->evolution.space = space;
  return space_build(job, arena, model, &setup->resolution, &mesh, method, space);
}

// Pushes an empty solution, which keeps alive the owner of its space.
static Snapshot push_snapshot(lua_State *L, int owner) {
  SolutionObject *object = solution_new(L, SELF);
  lua_pushvalue(L, owner);
  lua_setiuservalue(L, -2, 2);
  return (Snapshot){&object->arena, .solution = &object->solution};
}

// Pushes a list of those, for the owner on top of the stack.
static Status make_snapshots(Job *job, lua_State *L, size_t count, Snapshot **snapshots) {
  int owner = lua_gettop(L);
  TRY(SCRATCH(job, *snapshots, count));
  lua_createtable(L, (int)count, 0);
  for (size_t k = 0; k < count; k++) {
    (*snapshots)[k] = push_snapshot(L, owner);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
  return STATUS_OK;
}

static void push_entry(lua_State *L, const Snapshot *snapshot) {
  const Space *space = snapshot->solution->space;
  lua_createtable(L, 0, 6);
  set_integer(L, "n", space->mesh.count);
  set_integer(L, "degree", space->degree);
  set_integer(L, "unknowns", space->unknowns);
  if (snapshot->size == 0 && snapshot->estimate == 0) return; // it is for `stop`
  set_number(L, "size", snapshot->size);
  set_number(L, "estimate", snapshot->estimate);
  set_number(L, "round_off", snapshot->round_off);
}

static void push_report(lua_State *L, const Setup *setup, size_t count, size_t bytes) {
  const Event *event = setup->evolution.event;
  if (event && event->happened) count = event->filled;
  lua_createtable(L, (int)count, 3);
  set_finding(L, "jump", &setup->resolution.jump);
  set_finding(L, "worst_fit", &setup->resolution.worst_fit);
  set_finding(L, "unresolved_in_time", &setup->schedule.unresolved);
  set_finding(L, "moving_jump", &setup->schedule.moving_jump);
  set_finding(L, "singular_time", &setup->schedule.worst_singularity);
  set_flag(L, "mesh_is_chosen", !setup->evolution.space);
  if (event && event->happened) set_number(L, "stopped_at", (double)event->t);
  for (size_t k = 0; k < count; k++) {
    push_entry(L, &setup->evolution.snapshots[k]);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
    bytes += setup->evolution.snapshots[k].arena->bytes;
  }
  task_account(L, bytes);
}

// The option `stop` is called as stop(solution, entry, t).
typedef struct {
  const Host *host;
  int owner; // the stack index of the solution that owns a given space
} StopCall;

static Status begin_stop(void *context, Snapshot *snapshot) {
  const StopCall *call = context;
  lua_getfield(call->host->L, OPTIONS, "stop");
  *snapshot = push_snapshot(call->host->L, call->owner);
  return STATUS_OK;
}

static Status finish_stop(void *context, const Snapshot *snapshot, real t, double *value) {
  const Host *host = ((const StopCall *)context)->host;
  lua_State *L = host->L;
  push_entry(L, snapshot);
  task_account(L, snapshot->arena->bytes);
  lua_pushnumber(L, (double)t);
  bool raised = lua_pcall(L, 3, 1, 0) != LUA_OK;
  *value = lua_tonumber(L, -1);
  lua_replace(L, host->raised);
  return raised ? STATUS_STOP_RAISED : STATUS_OK;
}

int model_evolve(lua_State *L) {
  Goal goal = request_goal(L);
  Setup setup = {.evolution = {.model = &model_check(L, SELF)->model,
                               .initial = &setup.initial,
                               .schedule = &setup.schedule,
                               .resolution = &setup.resolution,
                               .goal = goal}};
  Job *job = model_task(L, SELF, "evolving");
  Arena *shared = &solution_new(L, SELF)->arena;
  StopCall call = {job->host, lua_gettop(L)};
  double initial_value = field_number(L, OPTIONS, "initial_value", 0);
  Event event = {.begin = begin_stop,
                 .finish = finish_stop,
                 .context = &call,
                 .first_time = field_number(L, OPTIONS, "first_check", 0),
                 .initial_sign = (initial_value > 0) - (initial_value < 0)};
  if (event.first_time > 0) setup.evolution.event = &event;
  size_t count;
  ATTEMPT(job, prepare(job, L, shared, &setup, &count));
  ATTEMPT(job, make_snapshots(job, L, count, &setup.evolution.snapshots));
  ATTEMPT(job, evolve(job, shared, &setup.evolution));
  push_report(L, &setup, count, shared->bytes);
  return 2;
}
