// A second evaluation, for a point at which a derivative overflows on the way to a modest value, as
// that of 1 / (1 + exp(1000 x)) does.
#pragma once

#include "expr/program.h"

// With an exponent of its own beside each number, and with exponentials cut off far beyond the
// range of a double, where nothing that Lua could compute depends on their size. NaN if the program
// has an OP_CALL.
double extended_range_evaluate(const Program *program, double x, double t);
