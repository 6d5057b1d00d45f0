// The paper's interpolant I_h, (4.5): it has the function's values at the nodes, and in each cell
// the first terms of the expansion of its flux in the L_n.
#pragma once

#include "core/space/solution.h"

// The space's Resolution must have included `derivative` as a load. The data go to `arena`.
Status interpolant(Job *job, Arena *arena, const Space *space, const Field *value,
                   const Field *derivative, Solution *solution);
