// A function as a solution, to round-off: its Legendre series on each smooth piece, stored as the
// end values and the series of beta u'. It need not meet the end or interface conditions, and may
// jump anywhere, so this is what initial values look like.
#pragma once

#include "core/space/solution.h"

// The resolution must have had the function as a load. The solution and its space go to `arena`.
Status project_function(Job *job, Arena *arena, const Model *model, const Resolution *resolution,
                        const Field *function, Solution *solution);
