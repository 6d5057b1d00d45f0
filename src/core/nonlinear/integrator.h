// Steps a system through time, choosing the steps and the mesh as it goes. A reference solution
// takes the same steps on the same meshes, with one stage and two degrees less. So its distance
// from the solution shows the errors of both kinds, as they have built up.
#pragma once

#include "core/nonlinear/level.h"

typedef struct {
  double in_time, in_space; // for one step, and for a cell's indicator
  double overall;           // for the result
  double floor;             // an unknown counts as at least this fraction of its peak so far
} LocalTolerance;

// It must not be moved.
typedef struct {
  // Set these, and zero the rest.
  Job *job;
  System *system;
  const Schedule *schedule;
  const Mesh *given_mesh; // or NULL
  int degree;             // on a chosen mesh
  Scheme scheme;          // only its enthalpy
  LocalTolerance tolerance;
  real target; // the next time at which the solution is wanted; it may change between stops

  Level levels[2], *level;
  const Stop *stop;   // that it is heading for
  real switched;      // when the data last did
  real step, ceiling; // the next to try; and about the shortest at which Newton's method failed
  size_t steps;       // so far
  ErrorNorm norm;
  double peaks[MOST_UNKNOWNS];
  double slack[MOST_UNKNOWNS]; // what each unknown may be wrong by
  int rejections;              // of the present step, for its error
  bool trusts_trend;           // as a first guess
  bool has_stepped;       // so that the state is the end of the level's step, and not its start
  bool is_disturbed;      // the start may be off the conditions, by a switch or a new mesh
  size_t vanished;        // the layer, after STATUS_LAYER_VANISHED; the last step ended then
  double work, most_work; // in about nanoseconds
  double excess;          // the largest error that was let pass for lack of work
} Integrator;

// Close it whatever the result.
Status integrator_open(Integrator *integrator);
void integrator_close(Integrator *integrator);

Stepper integrator_stepper(Integrator *integrator);
