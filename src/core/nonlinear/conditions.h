// The equations that join the cells, and those of the ends. With W = x^m flux on either side of a
// node, each unknown has a value condition and a balance there:
//
//   u(+) - partition u(-) - resistance W(-) / x^m - jump = 0,   W(+) - W(-) - x^m flux_jump = 0.
//
// W comes from the weak form: at a cell's right end it is the moment with phi_1, and at its left
// end that less the moment with 1. Together with the other moments, these are the Galerkin
// equations. An immobile unknown has W = 0 on both sides.
//
// In a vector of residuals, a node's value condition has the place of x_1 of the cell on its left,
// and its balance that of x_0 of the cell on its right. An end's condition has the one that is
// left.
#pragma once

#include "core/nonlinear/terms.h"

enum { LEFT, RIGHT };

// The derivatives of one such equation are `2 unknowns + 2` numbers: by each unknown on the left
// and on the right, and by its own W on both sides. There are 2 unknowns equations a cell, in the
// order of their places.
static inline size_t node_row_length(int unknowns) { return 2 * (size_t)unknowns + 2; }

// Turns the moments of discretization_integrate into the residuals. `rows` may be NULL. If `slack`
// is not NULL, the data are also checked as by terms_check.
Status conditions_apply(Discretization *discrete, const Instant *instant, const real *x,
                        real *moments, double *rows, const double *slack);
