// The basis of one element of a solution, which is its user value.
#include "core/space/basis.h"
#include "bind/engine/class.h"
#include "bind/engine/methods.h"
#include "bind/engine/model.h"
#include "bind/engine/solution.h"
#include "core/space/element_matrices.h"

static const char BASIS[] = "ife.basis." REAL_NAME;

typedef struct {
  Arena arena;
  Basis basis;
} BasisObject;

static int free_basis(lua_State *L) {
  arena_free(&((BasisObject *)lua_touserdata(L, 1))->arena);
  return 0;
}

static const Basis *check_basis(lua_State *L) {
  const BasisObject *object = luaL_checkudata(L, 1, BASIS);
  if (!object->arena.blocks) luaL_error(L, "this basis has been finalized");
  return &object->basis;
}

// Sets a list that counts from `first`, as the paper does.
static void set_sequence(lua_State *L, const char *name, const real *values, int first, int last) {
  lua_newtable(L);
  for (int n = first; n <= last; n++) {
    lua_pushnumber(L, (double)values[n]);
    lua_rawseti(L, -2, n);
  }
  lua_setfield(L, -2, name);
}

static void set_interfaces(lua_State *L, const Basis *basis) {
  const Run *run = basis->element.first;
  lua_newtable(L);
  for (size_t r = 1; r < basis->runs; r++) {
    if (run[r].layer == run[r - 1].layer) continue;
    lua_pushnumber(L, (double)basis->xi[r]);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
  }
  lua_setfield(L, -2, "interfaces");
}

static void push_description(lua_State *L, const Basis *basis) {
  int degree = basis->element.terms - 1;
  lua_newtable(L);
  set_integer(L, "degree", degree);
  set_sequence(L, "a", basis->a, 0, degree);
  set_sequence(L, "b", basis->b, 1, degree);
  set_sequence(L, "norm", basis->norm, 0, degree);
  set_interfaces(L, basis);
  push_reals(L, basis->gauss, degree);
  lua_setfield(L, -2, "gauss");
  push_reals(L, basis->lobatto, basis->lobatto_count);
  lua_setfield(L, -2, "lobatto");
}

// solution:basis(element) -> basis, description; or false if the element is several cells.
int basis_new(lua_State *L) {
  const Space *space = solution_check(L, 1)->solution.space;
  size_t element = (size_t)luaL_checkinteger(L, 2) - 1;
  int index;
  const Run *run = space_locate(space, mesh_node(&space->mesh, element), false, &index);
  if (run_closing(run)->hi < mesh_node(&space->mesh, element + 1)) {
    lua_pushboolean(L, false);
    return 1;
  }
  Job *job = task_begin(L, "building the basis");
  BasisObject *object = lua_newuserdatauv(L, sizeof *object, 1);
  object->arena = (Arena){0};
  luaL_setmetatable(L, BASIS);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);
  ATTEMPT(job, basis_build(job, &object->arena, space, run, index, &object->basis));
  task_account(L, object->arena.bytes);
  push_description(L, &object->basis);
  return 2;
}

// basis:legendre(n, xi)
static int get_legendre(lua_State *L) {
  real value = basis_legendre(check_basis(L), (int)lua_tointeger(L, 2), to_position(L, 3));
  lua_pushnumber(L, (double)value);
  return 1;
}

// basis:lobatto(n, xi, derivative, from_left)
static int get_lobatto(lua_State *L) {
  real value = basis_lobatto(check_basis(L), (int)lua_tointeger(L, 2), to_position(L, 3),
                             lua_toboolean(L, 4), lua_toboolean(L, 5));
  lua_pushnumber(L, (double)value);
  return 1;
}

// basis:matrices() -> stiffness, mass, each as a list of columns
static int get_matrices(lua_State *L) {
  LocalMatrix matrices[2];
  element_matrices(check_basis(L), &matrices[0], &matrices[1]);
  for (const LocalMatrix *matrix = matrices; matrix < matrices + 2; matrix++) {
    lua_createtable(L, matrix->size, 0);
    for (int j = 0; j < matrix->size; j++) {
      push_reals(L, matrix->entry[j], matrix->size);
      lua_rawseti(L, -2, j + 1);
    }
  }
  return 2;
}

// basis:at_degree(degree) -> the description of the same element's families at that degree
static int get_at_degree(lua_State *L) {
  const Basis *basis = check_basis(L);
  int degree = (int)lua_tointeger(L, 2);
  lua_getiuservalue(L, 1, 1);
  solution_check(L, -1);
  lua_getiuservalue(L, -1, 1);
  model_check(L, -1);
  Job *job = model_task(L, lua_gettop(L), "building the basis");
  Basis other;
  ATTEMPT(job, basis_at_degree(job, basis, degree, &other));
  push_description(L, &other);
  return 1;
}

void basis_open(lua_State *L) {
  static const luaL_Reg METHODS[] = {{"legendre", get_legendre},
                                     {"lobatto", get_lobatto},
                                     {"matrices", get_matrices},
                                     {"at_degree", get_at_degree},
                                     {NULL, NULL}};
  class_new(L, BASIS, free_basis);
  luaL_setfuncs(L, METHODS, 0);
  lua_pop(L, 1);
}
