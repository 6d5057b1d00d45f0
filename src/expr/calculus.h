// Algebra and differentiation on a tape. NO_NODE stands for what cannot be had, and passes through.
#pragma once

#include "expr/tape.h"

// These drop zeros and ones, and fold constants where that is exact, and so right in any precision.
Node calculus_add(Tape *tape, Node a, Node b);
Node calculus_subtract(Tape *tape, Node a, Node b);
Node calculus_multiply(Tape *tape, Node a, Node b);
Node calculus_divide(Tape *tape, Node a, Node b);

// The derivative in x, or NO_NODE if it would need one that a callee cannot give.
Node calculus_dx(Tape *tape, Node node);

// The same in t.
Node calculus_dt(Tape *tape, Node node);

// The same by a slot of the unknowns. A callee's is a difference quotient.
Node calculus_by_slot(Tape *tape, Node node, int slot);

// One of two expressions, chosen at each point by a comparison.
Node calculus_select(Tape *tape, Node condition, Node if_true, Node if_false);

// With an expression in the place of each slot. NO_NODE if a callee takes one.
Node calculus_substitute(Tape *tape, Node node, const Node replacements[SLOTS]);
