// The steady state of a system, on a given mesh or to a tolerance.
#pragma once

#include "core/nonlinear/system.h"
#include "core/time/evolve.h"

typedef struct {
  int iterations;       // of Newton's method, in all
  double amplification; // of round-off
  double coarseness;    // on a given mesh, the relative distance from the true solution
  bool exhausted;       // the limit on work stopped the refinement
} SteadyReport;

// `mesh` is NULL to have one chosen for the goal. The guess is each model's `initial`. Fills a
// snapshot for each unknown, with an estimate if the mesh was chosen.
Status system_solve(Job *job, System *system, const Mesh *mesh, Goal goal, Snapshot *snapshots,
                    SteadyReport *report);
