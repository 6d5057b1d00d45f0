// Times at which data are infinite, like s^-p at a distance s. Steps cannot follow that to the end,
// so they close in geometrically, and over the last stretch the data are held at their mean.
#pragma once

#include "core/time/schedule.h"

typedef struct {
  Field field; // one epoch
  size_t layer;
  real lo, hi;   // where its formula holds
  bool is_end;   // it does not depend on x
  bool is_value; // u follows it at once, and so keeps its round-off
  real t;        // when it is infinite
  int side;      // 1 after t, -1 before
} SingularTime;

typedef struct {
  SingularTime *list; // in scratch memory
  size_t count;
} SingularTimes;

// Adds `place` for each side of place.t on which it is a spike. Its epoch began at `start`.
// STATUS_POLE_IN_TIME if p is 1 or more.
Status singular_times_try(Job *job, SingularTime place, real start, SingularTimes *spikes);

// The same at each time of the epoch at which its formula may be infinite.
Status singular_times_find(Job *job, SingularTime place, real start, SingularTimes *spikes);

// Adds the stops that close in on each spike, to a schedule that has a switch there.
Status singular_times_grade(Job *job, SingularTimes *spikes, double tolerance, Schedule *schedule);
