// Evaluates formulas for core, calling back into Lua where it must.
#pragma once

#include "bind/engine/library.h"

// The segment that holds x.
const Segment *sample_segment(const Formula *formula, size_t layer, real x);

// These are a Field's functions.
Status sample_values(const Field *field, Worker *worker, size_t layer, size_t count, const real *x,
                     real *values);
Status sample_at_unknowns(const Field *field, Worker *worker, size_t layer, int what, size_t count,
                          const real *x, const SlotValues *unknowns, real *values);
real sample_next_break(const Field *field, size_t layer, real x);
real sample_next_knot(const Field *field, real t);
bool sample_may_hide(const Field *field, size_t layer, real lo, real hi, real end);
bool sample_may_hide_in(const Field *field, size_t layer, real x, const Bounds *ranges);
bool sample_may_blow_up(const Field *field, size_t layer, real x, real end);
real sample_round_off(const Field *field, Worker *worker, size_t layer, real x);
