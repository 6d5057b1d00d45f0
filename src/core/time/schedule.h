// Chooses the stops: the requested times, those at which data switch or are infinite, and enough
// others that no brief feature of the data falls between the stages of a step.
#pragma once

#include "core/model/model.h"
#include "core/time/stops.h"

// The `count` times increase. The stops go to scratch memory. Of a system, give the first model.
Status schedule_make(Job *job, const Model *model, const real *times, size_t count,
                     double tolerance, Schedule *schedule);
