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

// Pushes a list of empty solutions, each of which keeps alive the owner of their space.
static Status make_snapshots(Job *job, lua_State *L, size_t count, Snapshot **snapshots) {
  int owner = lua_gettop(L);
  TRY(SCRATCH(job, *snapshots, count));
  lua_createtable(L, (int)count, 0);
  for (size_t k = 0; k < count; k++) {
    SolutionObject *object = solution_new(L, SELF);
    (*snapshots)[k] = (Snapshot){&object->arena, .solution = &object->solution};
    lua_pushvalue(L, owner);
    lua_setiuservalue(L, -2, 2);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
  return STATUS_OK;
}

static void push_report(lua_State *L, const Setup *setup, size_t count, size_t bytes) {
  lua_createtable(L, (int)count, 3);
  set_finding(L, "jump", &setup->resolution.jump);
  set_finding(L, "worst_fit", &setup->resolution.worst_fit);
  set_finding(L, "unresolved_in_time", &setup->schedule.unresolved);
  set_finding(L, "moving_jump", &setup->schedule.moving_jump);
  set_finding(L, "singular_time", &setup->schedule.worst_singularity);
  for (size_t k = 0; k < count; k++) {
    const Snapshot *snapshot = &setup->evolution.snapshots[k];
    const Space *space = snapshot->solution->space;
    lua_createtable(L, 0, 5);
    set_integer(L, "n", space->mesh.count);
    set_integer(L, "degree", space->degree);
    set_integer(L, "unknowns", space->unknowns);
    set_number(L, "size", snapshot->size);
    set_number(L, "estimate", snapshot->estimate);
    set_number(L, "round_off", snapshot->round_off);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
    bytes += snapshot->arena->bytes;
  }
  task_account(L, bytes);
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
  size_t count;
  ATTEMPT(job, prepare(job, L, shared, &setup, &count));
  ATTEMPT(job, make_snapshots(job, L, count, &setup.evolution.snapshots));
  ATTEMPT(job, evolve(job, shared, &setup.evolution));
  push_report(L, &setup, count, shared->bytes);
  return 2;
}
