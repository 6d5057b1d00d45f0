// A coefficient as core's Field: for each layer a constant, or formulas on the model's tape. A Lua
// function that cannot be traced, or an earlier solution, is a call from such a formula.
#pragma once

#include "bind/trace.h"
#include "core/space/solution.h"
#include "expr/program.h"

typedef struct {
  const char *field;
  bool direct;   // a Lua function that could not be traced
  bool timed;    // a Lua function that takes t after x
  Recorded last; // of one that could
  Effort effort;
  Reference solution; // its source is NULL for a Lua function
} Callee;

// What the formulas of one model share. Callee k is also entry k + 1 of a Lua table (see Host).
typedef struct {
  const Model *model;
  Tape tape;
  Callee *callees;
  size_t callee_count;
  double horizon; // functions of t are read from 0 to this. Zero in a steady problem
} Library;

enum { NO_ORIGIN = -1 };

typedef struct {
  double end;
  Node root;
  int origin; // the callee that it was traced from
  const Program *program;
} Segment;

typedef struct {
  Library *library;
  double *constant; // for each layer
  uint32_t *first;  // for each layer, and one more: its first segment
  Segment *segments;
  size_t count;
} Formula;

// Starts a field, whose `name` and `sign` are set already. Its arrays go to `arena`.
Status formula_begin(Job *job, Arena *arena, Library *library, size_t layers, Field *field);

// Layers are added in order, each by segments that reach its end and then by formula_end_layer.
Status formula_add(Job *job, Arena *arena, Field *field, double end, Node root, int origin);
Status formula_end_layer(Job *job, Field *field, size_t layer);
void formula_set_constant(Field *field, size_t layer, double value);

// Forgets the segments that were added to the layer so far.
void formula_restart_layer(Field *field, size_t layer);

// Appends a finished epoch to a field, which starts as zero and then stands for its first epoch.
Status formula_add_epoch(Job *job, Arena *arena, Field *field, const Field *epoch);

// The formula just right of x. Lowers *end to where it stops holding.
Node formula_at(const Field *field, size_t layer, double x, double *end);
