// The methods of a model. Each takes {n or nodes, degree, method}, or {tol, degree} to adapt, and
// returns a solution and a table of what was noticed.
#include "bind/engine/objects.h"
#include "core/adapt.h"
#include "core/interpolate.h"

#include <string.h>

enum { SELF = 1, OPTIONS };

static const char *const METHODS[] = {"ife", "enriched", "fem", NULL};

static Status survey_model(Job *job, const Model *model, Method method, const Field *load,
                           Survey *survey) {
  Subject subjects[MAX_SUBJECTS] = {{&model->beta, ROLE_MEASURE, method != METHOD_FEM},
                                    {&model->gamma, ROLE_OPERATOR, false},
                                    {&model->c, ROLE_OPERATOR, false},
                                    {load, ROLE_LOAD, false}};
  int count = 4;
  // A jump or a kink of `exact` inside a layer need not show in f.
  if (model->exact.has_breaks) {
    subjects[count++] = (Subject){&model->exact, ROLE_WATCHED, false};
    if (model->flux.constant) subjects[count++] = (Subject){&model->flux, ROLE_WATCHED, false};
  }
  return survey_fields(job, model, subjects, count, survey);
}

static Status build_space(Job *job, lua_State *L, const Model *model, const Field *load,
                          Arena *arena, Survey *survey, Space **space) {
  Method method = field_option(L, OPTIONS, "method", METHODS);
  Mesh mesh = {.count = (size_t)field_number(L, OPTIONS, "n", 0),
               .lo = model->edge[0],
               .hi = model->edge[model->layers],
               .degree = (int)field_number(L, OPTIONS, "degree", 1)};
  if (lua_getfield(L, OPTIONS, "nodes") == LUA_TTABLE) {
    real *nodes;
    TRY(read_positions(job, arena, lua_gettop(L), &nodes, &mesh.count));
    mesh.count--, mesh.nodes = nodes;
    nodes[0] = mesh.lo, nodes[mesh.count] = mesh.hi;
  }
  lua_pop(L, 1);
  TRY(job_can_afford(job, (double)mesh.count * (mesh.degree + 1) * sizeof(real)));
  TRY(survey_model(job, model, method, load, survey));
  TRY(ALLOCATE(job, arena, *space, 1));
  return space_build(job, arena, model, survey, &mesh, method, *space);
}

// The solution is on top of the stack.
static int finish(lua_State *L, const SolutionObject *object, const Survey *survey,
                  const Report *report) {
  const Space *space = object->solution.space;
  task_account(L, object->arena.bytes);
  lua_createtable(L, 0, 12);
  set_integer(L, "n", space->mesh.count);
  set_integer(L, "degree", space->degree);
  set_integer(L, "unknowns", space->unknowns);
  set_finding(L, "jump", &survey->jump);
  set_finding(L, "doubt", &survey->doubt);
  set_number(L, "amplification", report->amplification);
  set_number(L, "peclet", report->peclet);
  set_number(L, "peclet_x", report->peclet_x);
  set_number(L, "phase", report->phase);
  set_integer(L, "phase_degree", report->phase_degree);
  return 2;
}

static int model_solve(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Job *job = model_task(L, SELF, "solving");
  SolutionObject *object = solution_new(L, SELF);
  Survey survey;
  Space *space;
  Report report;
  ATTEMPT(job, build_space(job, L, model, &model->f, &object->arena, &survey, &space));
  ATTEMPT(job, solve(job, &object->arena, space, &object->solution, &report));
  return finish(L, object, &survey, &report);
}

static int model_adapt(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Goal goal = {field_number(L, OPTIONS, "tol", 0), (int)field_number(L, OPTIONS, "degree", 0)};
  Job *job = model_task(L, SELF, "adapting the mesh");
  SolutionObject *object = solution_new(L, SELF);
  Survey survey;
  Report report;
  double estimate = 0;
  ATTEMPT(job, survey_model(job, model, METHOD_ENRICHED, &model->f, &survey));
  ATTEMPT(job,
          adapt(job, &object->arena, model, &survey, goal, &object->solution, &report, &estimate));
  int results = finish(L, object, &survey, &report);
  set_number(L, "estimate", estimate);
  return results;
}

static int model_interpolate(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Job *job = model_task(L, SELF, "interpolating");
  SolutionObject *object = solution_new(L, SELF);
  Survey survey;
  Space *space;
  ATTEMPT(job, build_space(job, L, model, &model->derivative, &object->arena, &survey, &space));
  ATTEMPT(job, interpolate(job, &object->arena, space, &model->exact, &model->derivative,
                           &object->solution));
  return finish(L, object, &survey, &(Report){0});
}

// The zero function of a space, for the sake of its basis.
static int model_zero(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Job *job = model_task(L, SELF, "building the basis");
  SolutionObject *object = solution_new(L, SELF);
  Survey survey;
  Space *space;
  ATTEMPT(job, build_space(job, L, model, &model->f, &object->arena, &survey, &space));
  ATTEMPT(job, ALLOCATE(job, &object->arena, object->solution.data, space->data_count));
  memset(object->solution.data, 0, space->data_count * sizeof(real));
  object->solution.space = space;
  return finish(L, object, &survey, &(Report){0});
}

const luaL_Reg SOLVE_METHODS[] = {{"solve", model_solve},
                                  {"adapt", model_adapt},
                                  {"interpolate", model_interpolate},
                                  {"zero", model_zero},
                                  {NULL, NULL}};
