// A model whose data depend on t, as it is at one time.
#pragma once

#include "core/model/manufactured.h"

// The fields, the end values and the jumps at time t, with those derived that were left out. `now`
// starts as zero and may be used again; its own contacts and edges, if it needs them, are in
// `arena`.
Status model_at_time(Job *job, Arena *arena, const Model *model, real t, Model *now);

// Checks the data against `exact` at a few times up to the horizon and between their switches, and
// `exact` for jumps in time. Adds to what is in `found` already.
Status check_data_in_time(Job *job, const Model *model, const Implied *implied, real horizon,
                          Discrepancies *found);
