// The steady methods of a model. Each takes {n or nodes, degree, method}, or {tol, degree} to
// adapt, and returns a solution and a table of diagnostics.
#include "bind/curve_value.h"
#include "bind/engine/methods.h"
#include "bind/engine/request.h"
#include "core/adapt/steady.h"
#include "core/measure/as_curve.h"
#include "core/measure/interpolant.h"

#include <string.h>

static int model_solve(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Job *job = model_task(L, SELF, "solving");
  SolutionObject *object = solution_new(L, SELF);
  Resolution resolution;
  Space *space;
  Report report;
  ATTEMPT(job, request_space(job, L, model, &model->f, &object->arena, &resolution, &space));
  ATTEMPT(job, solve(job, &object->arena, space, &object->solution, &report));
  return request_finish(L, object, &resolution, &report);
}

static int model_adapt(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Goal goal = request_goal(L);
  Job *job = model_task(L, SELF, "adapting the mesh");
  SolutionObject *object = solution_new(L, SELF);
  Resolution resolution;
  Report report;
  double estimate = 0;
  ATTEMPT(job, request_resolution(job, model, METHOD_ENRICHED, &model->f, &resolution));
  ATTEMPT(job, solve_to_tolerance(job, &object->arena, model, &resolution, goal, &object->solution,
                                  &report, &estimate));
  int results = request_finish(L, object, &resolution, &report);
  set_number(L, "estimate", estimate);
  return results;
}

static int model_interpolate(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Job *job = model_task(L, SELF, "interpolating");
  SolutionObject *object = solution_new(L, SELF);
  Resolution resolution;
  Space *space;
  ATTEMPT(job,
          request_space(job, L, model, &model->derivative, &object->arena, &resolution, &space));
  ATTEMPT(job, interpolant(job, &object->arena, space, &model->exact, &model->derivative,
                           &object->solution));
  return request_finish(L, object, &resolution, &(Report){0});
}

// The zero function of a space, for the sake of its basis.
static int model_zero(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Job *job = model_task(L, SELF, "building the basis");
  SolutionObject *object = solution_new(L, SELF);
  Resolution resolution;
  Space *space;
  ATTEMPT(job, request_space(job, L, model, &model->f, &object->arena, &resolution, &space));
  ATTEMPT(job, ALLOCATE(job, &object->arena, object->solution.data, space->data_count));
  memset(object->solution.data, 0, space->data_count * sizeof(real));
  object->solution.space = space;
  return request_finish(L, object, &resolution, &(Report){0});
}

// model:curve() -> f as a curve, and {worst_fit}
static int model_curve(lua_State *L) {
  const Model *model = &model_check(L, SELF)->model;
  Job *job = model_task(L, SELF, "making a curve");
  Resolution resolution;
  Integrand integrand = {&model->f, ROLE_LOAD, AS_IT_IS};
  ATTEMPT(job, resolve_coefficients(job, model, &integrand, 1, &resolution));
  Curve *curve = curve_push(L);
  ATTEMPT(job, field_as_curve(job, &model->f, &resolution, curve));
  task_account(L, curve->arena.bytes);
  lua_newtable(L);
  set_finding(L, "worst_fit", &resolution.worst_fit);
  return 2;
}

const luaL_Reg SOLVE_METHODS[] = {{"curve", model_curve},
                                  {"solve", model_solve},
                                  {"adapt", model_adapt},
                                  {"interpolate", model_interpolate},
                                  {"zero", model_zero},

                                  {NULL, NULL}};
