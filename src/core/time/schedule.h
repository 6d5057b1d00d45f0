// The times that no step may cross: those requested, those at which data switch, and enough others
// that no brief feature of the data falls between the stages of a step.
#pragma once

#include "core/model/resolution.h"

typedef struct {
  real t;
  bool requested;
  bool switches; // a formula changes here
  real blur;     // data may jump within this distance, so they are not sampled there
  // Of the time since the stop before, where that is near a spike:
  bool spikes;  // u may be briefly huge
  double grain; // the relative noise in the data, from the rounding of t
  real hold;    // if not 0, the only time at which the data are sampled
  double doubt; // the relative error that this leaves in u
} Stop;

typedef struct {
  Stop *stops; // in order, from t = 0 to the last requested time
  size_t count;
  size_t marks;        // how many of them are requested, or switches
  bool unsteady;       // some data depend on t
  real briefest;       // the least time from the start, or a switch, to a requested time
  Finding doubt;       // data that could not be mapped out; its x is a time
  Finding spike;       // the one that leaves the largest error; likewise
  Finding moving_jump; // a jump of f that moves with t, which no mesh can follow closely
} Schedule;

// `times` increase. The stops go to scratch memory.
Status schedule_make(Job *job, const Model *model, const real *times, size_t count,
                     double tolerance, Schedule *schedule);

// Appends a stop. schedule_sort then orders them, and drops the doubles and those past the horizon.
Status schedule_add(Job *job, Schedule *schedule, Stop stop);
void schedule_sort(Schedule *schedule, real horizon);

// Refines a survey so that it also serves the initial values, and f throughout the schedule.
Status schedule_resolve(Job *job, const Model *model, const Field *initial,
                        const Schedule *schedule, Resolution *resolution);
