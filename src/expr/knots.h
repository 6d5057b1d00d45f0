// Where the curves that a formula reads pass from one polynomial piece to the next.
#pragma once

#include "expr/program.h"

// The first value of the variable, after `from` and before `to`, at which some curve's argument
// reaches a knot; or else `to`. Along x, the time is `other`. Along t, arguments that use x are
// left out, as their knots come at other times in each place.
double knots_next(const Program *program, Variable along, double from, double to, double other);
