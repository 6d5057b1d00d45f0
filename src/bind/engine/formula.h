// A coefficient as core's Field: for each layer a constant, or formulas on the model's tape. A Lua
// function that cannot be traced, or an earlier solution, is a call from such a formula.
#pragma once

#include "bind/engine/library.h"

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
