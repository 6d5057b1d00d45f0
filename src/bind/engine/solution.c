// Creates and frees solutions, and evaluates them.
#include "bind/engine/solution.h"

#include "bind/curve_value.h"
#include "bind/engine/class.h"
#include "core/measure/as_curve.h"
#include "core/measure/points.h"

static const char SOLUTION[] = "ife.solution." REAL_NAME;

enum {
  POINTS_PER_POLL = 1024, // a poll for Ctrl-C costs more than one point does
  TABLE_ENTRY_BYTES = 16, // of a number in a Lua list
};

// These two let the engine of the other precision read us.

static void sample_for_other(const void *self, Quantity quantity, double end, size_t count,
                             const double *x, double *values) {
  const Solution *solution = &((const SolutionObject *)self)->solution;
  for (size_t i = 0; i < count; i++)
    values[i] = (double)solution_at(solution, quantity, x[i], x[i] >= end);
}

static double extent_for_other(const void *self, double x, int *degree) {
  Reference reference = solution_reference(&((const SolutionObject *)self)->solution);
  return (double)reference.extent(reference.source, x, degree);
}

// And these let us read it.

static void sample_other(const void *source, Quantity quantity, real end, size_t count,
                         const real *x, real *values) {
  for (size_t i = 0; i < count; i++) {
    double point = (double)x[i], value;
    ((const Foreign *)source)->sample(source, quantity, (double)end, 1, &point, &value);
    values[i] = value;
  }
}

// Rounding must not make a panel end where it starts.
static real other_extent(const void *source, real x, int *degree) {
  double point = (double)x;
  real end = ((const Foreign *)source)->extent(source, point, degree);
  return end > x ? end : nextafter(point, INFINITY);
}

SolutionObject *solution_new(lua_State *L, int model) {
  SolutionObject *object = lua_newuserdatauv(L, sizeof *object, 2);
  *object = (SolutionObject){.foreign = {sample_for_other, extent_for_other}};
  luaL_setmetatable(L, SOLUTION);
  lua_pushvalue(L, model);
  lua_setiuservalue(L, -2, 1);
  return object;
}

static int free_solution(lua_State *L) {
  SolutionObject *object = lua_touserdata(L, 1);
  arena_free(&object->arena);
  *object = (SolutionObject){0};
  return 0;
}

// A user's own finalizer can still reach a solution after ours has run.
static void check_alive(lua_State *L, const Foreign *foreign) {
  if (!foreign->sample) luaL_error(L, "this solution has been finalized");
}

SolutionObject *solution_check(lua_State *L, int index) {
  SolutionObject *object = luaL_checkudata(L, index, SOLUTION);
  check_alive(L, &object->foreign);
  return object;
}

Reference solution_check_reference(lua_State *L, int index) {
  const Foreign *foreign = luaL_testudata(L, index, "ife.solution.double");
  if (!foreign) foreign = luaL_checkudata(L, index, "ife.solution.quad");
  check_alive(L, foreign);
  const SolutionObject *ours = luaL_testudata(L, index, SOLUTION);
  return ours ? solution_reference(&ours->solution)
              : (Reference){foreign, sample_other, other_extent};
}

const char *const QUANTITIES[] = {"value", "derivative", "flux", NULL};
const char *const POINT_SETS[] = {"node", "lobatto", "gauss", "interface", "linf", NULL};

// solution:at(quantity, x or list, from_left)
static int solution_values(lua_State *L) {
  const Solution *solution = &solution_check(L, 1)->solution;
  Quantity quantity = luaL_checkoption(L, 2, NULL, QUANTITIES);
  bool from_left = lua_toboolean(L, 4);
  if (!lua_istable(L, 3)) {
    lua_pushnumber(L, (double)solution_at(solution, quantity, to_position(L, 3), from_left));
    return 1;
  }
  Job *job = task_begin(L, "evaluating");
  Worker host = job_host(job);
  real *x;
  size_t count;
  ATTEMPT(job, read_positions(job, &job->scratch, 3, &x, &count));
  for (size_t i = 0; i < count; i++) {
    if (i % POINTS_PER_POLL == 0) ATTEMPT(job, worker_poll(&host));
    x[i] = solution_at(solution, quantity, x[i], from_left);
  }
  push_reals(L, x, count);
  return 1;
}

// solution:integral(lo, hi)
static int solution_integrate(lua_State *L) {
  const Solution *solution = &solution_check(L, 1)->solution;
  Job *job = task_begin(L, "integrating");
  real integral;
  ATTEMPT(job, solution_integral(job, solution, to_position(L, 2), to_position(L, 3), &integral));
  lua_pushnumber(L, (double)integral);
  return 1;
}

// solution:curve(quantity, relative accuracy)
static int solution_curve(lua_State *L) {
  const Solution *solution = &solution_check(L, 1)->solution;
  Quantity quantity = luaL_checkoption(L, 2, NULL, QUANTITIES);
  double accuracy = to_number(L, 3);
  Job *job = task_begin(L, "making a curve");
  Curve *curve = curve_push(L);
  ATTEMPT(job, solution_as_curve(job, solution, quantity, accuracy, curve));
  task_account(L, curve->arena.bytes);
  return 1;
}

// solution:points(set)
static int solution_points(lua_State *L) {
  const Space *space = solution_check(L, 1)->solution.space;
  PointSet set = luaL_checkoption(L, 2, NULL, POINT_SETS);
  Job *job = task_begin(L, "listing points");
  real *x;
  size_t count;
  ATTEMPT(job, points_list(job, space, set, &x, &count));
  ATTEMPT(job, job_can_afford(job, TABLE_ENTRY_BYTES * (double)count));
  push_reals(L, x, count);
  return 1;
}

// solution:widest() gives the width of the largest element.
static int solution_widest(lua_State *L) {
  const Mesh *mesh = &solution_check(L, 1)->solution.space->mesh;
  real widest = (mesh->hi - mesh->lo) / mesh->count;
  for (size_t i = 0; mesh->nodes && i < mesh->count; i++)
    widest = real_max(widest, mesh->nodes[i + 1] - mesh->nodes[i]);
  lua_pushnumber(L, (double)widest);
  return 1;
}

void solution_push_class(lua_State *L) {
  static const luaL_Reg METHODS[] = {{"at", solution_values},          {"curve", solution_curve},
                                     {"integral", solution_integrate}, {"points", solution_points},
                                     {"widest", solution_widest},      {NULL, NULL}};
  class_new(L, SOLUTION, free_solution);
  luaL_setfuncs(L, METHODS, 0);
}
