#include "bind/engine/coefficient.h"

#include "bind/engine/objects.h"
#include "bind/trace.h"
#include "expr/calculus.h"

#include <float.h>

enum { MOST_SEGMENTS = 10000, MOST_NEW_NODES = 1 << 20 }; // in a layer
enum { MOST_EPOCHS = 1 << 18 };

typedef struct {
  Job *job;
  Arena *arena;
  Library *library;
  Field *field;
  lua_State *L;
  int known;     // the stack index of a table from each callee to its number
  int untraced;  // as for coefficient_read
  int timed;     // likewise
  size_t epochs; // read so far
} Reader;

// The number of the callee on top of the stack.
static Status find_callee(const Reader *reader, int *callee) {
  lua_State *L = reader->L;
  Library *library = reader->library;
  lua_pushvalue(L, -1);
  bool known = lua_rawget(L, reader->known) != LUA_TNIL;
  *callee = known ? (int)lua_tointeger(L, -1) : (int)library->callee_count;
  lua_pop(L, 1);
  if (known) return STATUS_OK;
  TRY(GROW(reader->job, reader->arena, library->callees, library->callee_count));
  Callee *entry = &library->callees[library->callee_count++];
  *entry = (Callee){.field = reader->field->name, .last.root = NO_NODE};
  if (!lua_isfunction(L, -1)) entry->solution = solution_check_reference(L, -1);
  lua_pushvalue(L, -1);
  entry->timed = lua_istable(L, reader->timed) && lua_rawget(L, reader->timed) != LUA_TNIL;
  lua_pop(L, 1);
  lua_pushvalue(L, -1);
  lua_rawseti(L, ((Host *)reader->job->host)->callees, *callee + 1);
  lua_pushvalue(L, -1);
  lua_pushinteger(L, *callee);
  lua_rawset(L, reader->known);
  return STATUS_OK;
}

// Takes the reason off the stack, from above the function.
static void give_up_tracing(const Reader *reader, int callee, size_t layer) {
  lua_State *L = reader->L;
  reader->library->callees[callee].direct = true;
  formula_restart_layer(reader->field, layer);
  lua_createtable(L, 0, 4);
  lua_insert(L, -2);
  lua_setfield(L, -2, "reason");
  lua_pushstring(L, reader->field->name);
  lua_setfield(L, -2, "field");
  set_integer(L, "layer", layer + 1);
  lua_pushvalue(L, -2);
  lua_setfield(L, -2, "callee");
  lua_rawseti(L, reader->untraced, (lua_Integer)lua_rawlen(L, reader->untraced) + 1);
}

static Status trace_layer(const Reader *reader, int callee, size_t layer) {
  Library *library = reader->library;
  const real *edge = library->model->edge + layer;
  Callee *entry = &library->callees[callee];
  Trace trace = {reader->L,
                 lua_gettop(reader->L),
                 &library->tape,
                 (double)edge[0],
                 (double)edge[1],
                 &entry->last,
                 entry->timed ? (double)reader->field->time : NAN,
                 &reader->field->until,
                 (double)(library->model->edge[library->model->layers] - library->model->edge[0]),
                 library->horizon,
                 &entry->effort};
  Worker host = job_host(reader->job);
  Node before = library->tape.count;
  double x = trace.lo;
  for (int count = 0; x < trace.hi; count++) {
    TRY(worker_poll(&host));
    bool too_many = count == MOST_SEGMENTS || library->tape.count - before > MOST_NEW_NODES ||
                    (entry->timed && reader->epochs >= MOST_EPOCHS);
    if (too_many) lua_pushliteral(reader->L, "it takes too many different branches");
    if (too_many || !trace_stretch(&trace, x, &x)) {
      give_up_tracing(reader, callee, layer);
      break;
    }
    TRY(formula_add(reader->job, reader->arena, reader->field, x, trace.last->root, callee));
  }
  return STATUS_OK;
}

static Status read_layer(const Reader *reader, size_t layer) {
  if (lua_type(reader->L, -1) == LUA_TNUMBER) {
    formula_set_constant(reader->field, layer, lua_tonumber(reader->L, -1));
    return STATUS_OK;
  }
  int callee;
  TRY(find_callee(reader, &callee));
  Library *library = reader->library;
  bool is_solution = library->callees[callee].solution.source != NULL;
  if (!is_solution && !library->callees[callee].direct) TRY(trace_layer(reader, callee, layer));
  if (is_solution || library->callees[callee].direct)
    TRY(formula_add(
        reader->job, reader->arena, reader->field, (double)library->model->edge[layer + 1],
        tape_call(&library->tape, callee, 0, is_solution, library->callees[callee].timed),
        NO_ORIGIN));
  return formula_end_layer(reader->job, reader->field, layer);
}

static Status read_epoch(const Reader *reader, int value, size_t layers) {
  lua_State *L = reader->L;
  TRY(formula_begin(reader->job, reader->arena, reader->library, layers, reader->field));
  for (size_t layer = 0; layer < layers; layer++) {
    if (lua_istable(L, value))
      lua_rawgeti(L, value, (lua_Integer)layer + 1);
    else
      lua_pushvalue(L, value);
    TRY(read_layer(reader, layer));
    lua_pop(L, 1);
  }
  return STATUS_OK;
}

// An epoch is traced just after its start, however the function breaks the tie there.
static double just_after(double t) { return fmax(t * (1 + 4 * DBL_EPSILON), 1e-150); }

Status coefficient_read(Job *job, Arena *arena, Library *library, size_t layers, Field *field,
                        int untraced, int timed) {
  lua_State *L = ((Host *)job->host)->L;
  int value = lua_gettop(L);
  lua_newtable(L);
  Field epoch = {.until = 0};
  Reader reader = {job, arena, library, &epoch, L, value + 1, untraced, timed, 0};
  do {
    double t = just_after(epoch.until);
    epoch = (Field){field->name, .sign = field->sign, .time = t,
                    .until = fmax(library->horizon, just_after(t))};
    TRY(read_epoch(&reader, value, layers));
    TRY(formula_add_epoch(job, arena, field, &epoch));
    reader.epochs++;
  } while (epoch.until < library->horizon);
  lua_pop(L, 1);
  return STATUS_OK;
}

typedef enum { DERIVED_SLOPE, DERIVED_FLUX, DERIVED_SOURCE } Derived;

// The formula just right of x. Lowers *end to where it stops holding.
static Node derive_at(Tape *tape, const Model *model, Derived what, size_t layer, double x,
                      double *end) {
  Node u = formula_at(&model->exact, layer, x, end);
  if (what == DERIVED_SLOPE) return calculus_slope(tape, u);
  Node slope = formula_at(&model->derivative, layer, x, end);
  if (slope == NO_NODE) return NO_NODE;
  Node flux = calculus_multiply(tape, formula_at(&model->beta, layer, x, end), slope);
  if (what == DERIVED_FLUX) return flux;
  // A `derivative` that cannot be traced need not stop an `exact` that can.
  Node outflow = calculus_slope(tape, flux);
  if (outflow == NO_NODE)
    outflow = calculus_slope(tape, calculus_multiply(tape, formula_at(&model->beta, layer, x, end),
                                                     calculus_slope(tape, u)));
  Node curvature = calculus_multiply(tape, tape_constant(tape, model->geometry), flux);
  Node rate = calculus_rate(tape, u);
  if (rate != NODE_ZERO)
    rate = calculus_multiply(tape, formula_at(&model->capacity, layer, x, end), rate);
  Node spreading = calculus_divide(tape, curvature, NODE_X);
  Node convection = calculus_multiply(tape, formula_at(&model->gamma, layer, x, end), slope);
  Node reaction = calculus_multiply(tape, formula_at(&model->c, layer, x, end), u);
  return calculus_subtract(tape, calculus_add(tape, calculus_add(tape, convection, reaction), rate),
                           calculus_add(tape, outflow, spreading));
}

// Leaves the field absent if some layer's formula cannot be had.
static Status derive_epoch(Job *job, Arena *arena, Library *library, const Model *model,
                           Derived what, Field *field) {
  Worker host = job_host(job);
  TRY(formula_begin(job, arena, library, model->layers, field));
  for (size_t layer = 0; layer < model->layers; layer++) {
    TRY(worker_poll(&host));
    double end = (double)model->edge[layer];
    while (end < model->edge[layer + 1]) {
      double x = end;
      end = (double)model->edge[layer + 1];
      Node root = derive_at(&library->tape, model, what, layer, x, &end);
      if (root == NO_NODE) return field->constant = NULL, STATUS_OK;
      TRY(formula_add(job, arena, field, end, root, NO_ORIGIN));
    }
    TRY(formula_end_layer(job, field, layer));
  }
  return STATUS_OK;
}

static Status derive(Job *job, Arena *arena, Library *library, Derived what, const char *name,
                     Field *result) {
  Model now = *library->model;
  Field field = {0}, epoch = {.until = 0};
  do {
    now.exact = field_at(&now.exact, epoch.until);
    now.derivative = field_at(&now.derivative, epoch.until);
    double until = fmin(now.exact.until, now.derivative.constant ? now.derivative.until : INFINITY);
    epoch = (Field){name, .until = until};
    TRY(derive_epoch(job, arena, library, &now, what, &epoch));
    if (!epoch.constant) return STATUS_OK;
    TRY(formula_add_epoch(job, arena, &field, &epoch));
  } while (epoch.until < library->horizon);
  *result = field;
  return STATUS_OK;
}

Status coefficient_derive(Job *job, Arena *arena, Library *library, Model *model,
                          Implied *implied) {
  *implied = (Implied){0};
  if (!model->exact.constant) return STATUS_OK;
  Field *slope = model->derivative.constant ? &implied->derivative : &model->derivative;
  TRY(derive(job, arena, library, DERIVED_SLOPE, "the derivative of exact", slope));
  TRY(derive(job, arena, library, DERIVED_FLUX, "the flux of exact", &model->flux));
  Field *source = model->f.constant ? &implied->f : &model->f;
  return derive(job, arena, library, DERIVED_SOURCE, "the f derived from exact", source);
}
