// Resolves in x the data of a time-dependent problem: the initial values, and f at sample times.
// The result is the common refinement of all their smooth pieces.
#pragma once

#include "core/model/resolution.h"
#include "core/time/stops.h"

// Refines a resolution of the coefficients, whose pieces are in the job's scratch memory, so that
// it also serves the initial values, and f throughout the schedule.
Status schedule_resolve(Job *job, const Model *model, const Field *initial,
                        const Schedule *schedule, Resolution *resolution);

// The same for any one field. The schedule is read only if that depends on t.
Status resolve_load(Job *job, const Model *model, const Field *load, const Schedule *schedule,
                    Resolution *resolution);
