// What an expression can do on a whole interval, by interval arithmetic in double. Rounding is
// monotone, so the bounds hold for the values as Lua computes them.
#pragma once

#include "expr/program.h"

// One operation, exactly as Lua does it.
double enclose_operation(Op op, double a, double b);

// The value at one point, exactly as Lua computes it. NaN if the program has an OP_CALL.
double enclose_point(const Program *program, double x, double t);

// For a program in x alone or in t alone that gives 1 or 0: the first double in [lo, hi] at which
// it is not 1, INFINITY if there is none, and NaN if that could not be settled in reasonable time.
// Adds to *work the operations that the search took, beyond those of its first look.
double enclose_first_failure(const Program *guard, double lo, double hi, double *work);

// For such a program: whether it compares two equal numbers there.
bool enclose_is_tied(const Program *guard, double at);

// Whether an exponential, a step or a peak in the program is much narrower than [lo, hi], or much
// briefer than the time from `start` to `end`.
bool enclose_is_steep(const Program *program, double lo, double hi, double start, double end);

// Whether the value at x is surely finite from `start` to `end`.
bool enclose_is_bounded(const Program *program, double x, double start, double end);

// About how far round-off may move the value at x, in units of epsilon: a running error bound.
// `call` gives the values of callees.
double enclose_round_off(const Program *program, double x, double t,
                         double (*call)(void *context, int callee, int order, double x),
                         void *context);
