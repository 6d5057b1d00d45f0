// The userdata that holds a solution.
#pragma once

#include "bind/engine/task.h"
#include "core/space/solution.h"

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

// Pushes the metatable of solutions, with the methods that give their values.
void solution_push_class(lua_State *L);
