// Steps cannot follow data like s^-p all the way to a singular time. So the stops are graded
// geometrically towards it, and over the innermost interval [0, L] the data are frozen at
//   s = L (1 - p)^(1/p),
// where s^-p equals its mean over that interval.
#pragma once

#include "core/time/singular_times.h"
#include "core/time/stops.h"

// The schedule must be in order, with a switch at each singular time. Reorders `singular`.
Status add_graded_stops(Job *job, SingularTimes *singular, double tolerance, Schedule *schedule);
