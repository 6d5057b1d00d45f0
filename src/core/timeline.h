// A model whose data depend on t, as it is at one time.
#pragma once

#include "core/model.h"

// The fields and the end values at time t. What is to be derived from `exact` stays NaN. `now`
// starts as zero and may be used again; its own array of contacts, if it needs one, is in `arena`.
Status timeline_sample(Job *job, Arena *arena, const Model *model, real t, Model *now);

// The same, with the end values and jumps derived that were left out.
Status timeline_at(Job *job, Arena *arena, const Model *model, real t, Model *now);
