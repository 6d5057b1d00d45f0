// ife.gsl: GSL's Brent and Levenberg-Marquardt iterations, on functions written in Lua.
// GSL allocates only when a solver is made, and a to-be-closed userdata owns that solver. So an
// error in a Lua function may unwind through an iteration, and calls may nest.
#include "bind/luaopen.h"

#include <float.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <gsl/gsl_roots.h>
#include <lauxlib.h>

#define SOLVER "ife.gsl.solver"

// Where the Lua functions are among the arguments.
enum { FUNCTION = 1, JACOBIAN = 2 };

typedef struct {
  gsl_root_fsolver *brent;
  gsl_multifit_nlinear_workspace *marquardt;
} Solver;

static int close_solver(lua_State *L) {
  Solver *solver = luaL_checkudata(L, 1, SOLVER);
  if (solver->brent) gsl_root_fsolver_free(solver->brent);
  if (solver->marquardt) gsl_multifit_nlinear_free(solver->marquardt);
  *solver = (Solver){0};
  return 0;
}

static Solver *push_solver(lua_State *L) {
  Solver *solver = lua_newuserdatauv(L, sizeof(Solver), 0);
  *solver = (Solver){0};
  luaL_setmetatable(L, SOLVER);
  lua_toclose(L, -1);
  return solver;
}

static int out_of_memory(lua_State *L) {
  lua_pushliteral(L, "not enough memory");
  return lua_error(L);
}

static void push_vector(lua_State *L, const gsl_vector *vector) {
  lua_createtable(L, (int)vector->size, 0);
  for (size_t i = 0; i < vector->size; i++) {
    lua_pushnumber(L, gsl_vector_get(vector, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

// Pops a list. Entries that it lacks are 0.
static void pop_vector(lua_State *L, gsl_vector *vector) {
  luaL_checktype(L, -1, LUA_TTABLE);
  for (size_t i = 0; i < vector->size; i++) {
    lua_rawgeti(L, -1, (lua_Integer)i + 1);
    gsl_vector_set(vector, i, lua_tonumber(L, -1));
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
}

static void push_columns(lua_State *L, gsl_matrix *matrix) {
  lua_createtable(L, (int)matrix->size2, 0);
  for (size_t j = 0; j < matrix->size2; j++) {
    gsl_vector_view column = gsl_matrix_column(matrix, j);
    push_vector(L, &column.vector);
    lua_rawseti(L, -2, (lua_Integer)j + 1);
  }
}

static void pop_columns(lua_State *L, gsl_matrix *matrix) {
  luaL_checktype(L, -1, LUA_TTABLE);
  for (size_t j = 0; j < matrix->size2; j++) {
    gsl_vector_view column = gsl_matrix_column(matrix, j);
    lua_rawgeti(L, -1, (lua_Integer)j + 1);
    pop_vector(L, &column.vector);
  }
  lua_pop(L, 1);
}

static double call_function(double x, void *state) {
  lua_State *L = state;
  lua_pushvalue(L, FUNCTION);
  lua_pushnumber(L, x);
  lua_call(L, 1, 1);
  double value = lua_tonumber(L, -1);
  lua_pop(L, 1);
  return value;
}

// brent(f, a, b, most iterations) -> a bracket that is as narrow as round-off allows, or nothing.
// The values of f are finite, and differ in sign at a < b.
static int brent(lua_State *L) {
  double low = luaL_checknumber(L, 2), high = luaL_checknumber(L, 3);
  lua_Integer most = luaL_checkinteger(L, 4);
  Solver *solver = push_solver(L);
  solver->brent = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
  if (!solver->brent) return out_of_memory(L);
  gsl_function function = {.function = call_function, .params = L};
  int status = gsl_root_fsolver_set(solver->brent, &function, low, high);
  for (lua_Integer k = 0; k < most && status == GSL_SUCCESS; k++) {
    status = gsl_root_fsolver_iterate(solver->brent);
    low = gsl_root_fsolver_x_lower(solver->brent);
    high = gsl_root_fsolver_x_upper(solver->brent);
    if (gsl_root_test_interval(low, high, 2 * DBL_TRUE_MIN, 2 * DBL_EPSILON) == GSL_SUCCESS) {
      lua_pushnumber(L, low);
      lua_pushnumber(L, high);
      return 2;
    }
  }
  return 0;
}

static int call_residuals(const gsl_vector *x, void *state, gsl_vector *residuals) {
  lua_State *L = state;
  lua_pushvalue(L, FUNCTION);
  push_vector(L, x);
  lua_call(L, 1, 1);
  pop_vector(L, residuals);
  return GSL_SUCCESS;
}

static int call_jacobian(const gsl_vector *x, void *state, gsl_matrix *jacobian) {
  lua_State *L = state;
  lua_pushvalue(L, JACOBIAN);
  push_vector(L, x);
  lua_call(L, 1, 1);
  if (lua_isnil(L, -1)) {
    lua_pop(L, 1);
    return GSL_EBADFUNC;
  }
  pop_columns(L, jacobian);
  return GSL_SUCCESS;
}

// Room for numbers, which the collector frees.
static double *push_numbers(lua_State *L, size_t count) {
  return lua_newuserdatauv(L, count * sizeof(double), 0);
}

// GSL needs at least as many rows as columns, so rows of zeros are added.
static size_t padded_rows(lua_State *L, int argument, size_t columns) {
  size_t rows = (size_t)luaL_checkinteger(L, argument);
  return rows < columns ? columns : rows;
}

// levenberg_marquardt(residuals, jacobian, start, rows, is_scaled) iterates until no step reduces
// the residuals, or until jacobian, which is called at each accepted point, returns nil in place of
// its columns. Unless the variables are scaled already, the columns' norms scale the damping.
static int levenberg_marquardt(lua_State *L) {
  size_t columns = (size_t)luaL_len(L, 3), rows = padded_rows(L, 4, columns);
  gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
  if (lua_toboolean(L, 5)) method.scale = gsl_multifit_nlinear_scale_levenberg;
  gsl_vector_view start = gsl_vector_view_array(push_numbers(L, columns), columns);
  lua_pushvalue(L, 3);
  pop_vector(L, &start.vector);
  Solver *solver = push_solver(L);
  solver->marquardt =
      gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, rows, columns);
  if (!solver->marquardt) return out_of_memory(L);
  gsl_multifit_nlinear_fdf functions = {
      .f = call_residuals, .df = call_jacobian, .n = rows, .p = columns, .params = L};
  int status = gsl_multifit_nlinear_init(&start.vector, &functions, solver->marquardt);
  while (status == GSL_SUCCESS) status = gsl_multifit_nlinear_iterate(solver->marquardt);
  return 0;
}

// svd(columns, rows) -> the columns of U, the singular values, and the columns of V
static int svd(lua_State *L) {
  size_t columns = (size_t)luaL_len(L, 1), rows = padded_rows(L, 2, columns);
  gsl_matrix_view u = gsl_matrix_view_array(push_numbers(L, rows * columns), rows, columns);
  gsl_matrix_view v = gsl_matrix_view_array(push_numbers(L, columns * columns), columns, columns);
  gsl_vector_view values = gsl_vector_view_array(push_numbers(L, columns), columns);
  gsl_vector_view work = gsl_vector_view_array(push_numbers(L, columns), columns);
  lua_pushvalue(L, 1);
  pop_columns(L, &u.matrix);
  int status = gsl_linalg_SV_decomp(&u.matrix, &v.matrix, &values.vector, &work.vector);
  if (status != GSL_SUCCESS) return luaL_error(L, "the SVD failed: %s", gsl_strerror(status));
  push_columns(L, &u.matrix);
  push_vector(L, &values.vector);
  push_columns(L, &v.matrix);
  return 3;
}

int luaopen_ife_gsl(lua_State *L) {
  static const luaL_Reg FUNCTIONS[] = {
      {"brent", brent},
      {"levenberg_marquardt", levenberg_marquardt},
      {"svd", svd},
      {NULL, NULL},
  };
  gsl_set_error_handler_off(); // The default handler aborts.
  luaL_newmetatable(L, SOLVER);
  lua_pushcfunction(L, close_solver);
  lua_setfield(L, -2, "__close");
  lua_pushcfunction(L, close_solver); // for a coroutine that dies and is never closed
  lua_setfield(L, -2, "__gc");
  luaL_newlib(L, FUNCTIONS);
  return 1;
}
