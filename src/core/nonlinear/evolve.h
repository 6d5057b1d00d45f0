// A system at given times, to a tolerance.
#pragma once

#include "core/nonlinear/enthalpy.h"
#include "core/time/evolve.h"

// An integration ends when a moving interface meets its neighbour. The last snapshot that was
// filled is then at that time.
typedef struct {
  bool happened;
  size_t layer, filled; // the layer is the one that vanished
  real t;
} Meeting;

typedef struct {
  System *system;
  const Schedule *schedule;
  const Mesh *mesh; // NULL to have it chosen. If it is given, only the error in time counts
  Goal goal;
  Event *event;        // or NULL
  Meeting *meeting;    // a result
  Snapshot *snapshots; // for each requested time, one of each unknown
  TabulateCapacity *tabulate_capacity;
  void *context; // for that
} SystemEvolution;

Status system_evolve(Job *job, const SystemEvolution *task);
