// The engine's three kinds of userdata. Users never hold them: the Lua half wraps them, and has
// checked every argument. A function that fails returns as task_fail does.
#pragma once

#include "bind/engine/formula.h"
#include "bind/engine/task.h"

// A problem with its functions read as they are now. Its user value is the table of callees.
typedef struct {
  Arena arena;
  Model model;
  Library library;
} ModelObject;

ModelObject *model_check(lua_State *L, int index);

// task_begin, for work that may call the functions of the model at `index`. Pushes three values.
Job *model_task(lua_State *L, int index, const char *name);

// How the engine of the other precision reads a solution.
typedef struct {
  void (*sample)(const void *self, Quantity, double end, size_t count, const double *x, double *y);
  double (*extent)(const void *self, double x, int *degree);
} Foreign;

// Its user values are its model and, perhaps, a solution whose arena it shares.
typedef struct {
  Foreign foreign;
  Arena arena;
  Solution solution;
} SolutionObject;

// Pushes an empty solution of the model at `model`.
SolutionObject *solution_new(lua_State *L, int model);
SolutionObject *solution_check(lua_State *L, int index);

// A solution of either precision.
Reference solution_check_reference(lua_State *L, int index);

// The names of Quantity and PointSet.
extern const char *const QUANTITIES[], *const POINT_SETS[];

// engine.model(specification)
int model_new(lua_State *L);

// The methods, by subject.
extern const luaL_Reg SOLVE_METHODS[], ERROR_METHODS[];
int model_eigs(lua_State *L);
int model_evolve(lua_State *L);
int basis_new(lua_State *L);

void model_open(lua_State *L);
void solution_open(lua_State *L);
void basis_open(lua_State *L);

// Makes a metatable that is its own __index, and leaves it on the stack.
void class_new(lua_State *L, const char *name, lua_CFunction finalize);
