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
