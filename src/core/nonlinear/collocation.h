// One step of a Radau IIA method, by the simplified Newton iteration of tableau.h. The start enters
// only through its integrals against the test functions, so it need not meet any condition.
#pragma once

#include "core/nonlinear/block_solver.h"
#include "core/nonlinear/enthalpy.h"
#include "core/nonlinear/error_norm.h"
#include "core/nonlinear/ramp.h"
#include "core/nonlinear/tableau.h"
#include "core/time/stepper.h"

// It must not be moved. Its arrays belong to the arena given to collocation_open.
typedef struct {
  Galerkin galerkin;
  const Tableau *tableau;
  Enthalpy *enthalpy; // set this and the ramp after opening
  const Ramp *ramp;
  BlockSolver solvers[MOST_POLES];
  real *start, *end;           // of the step
  real *change[MOST_STAGES];   // Z_k
  real *residual[MOST_STAGES]; // and then the corrections
  real *stage;
  Parts transformed[MOST_POLES];
  PointValues at_start, at_stage[MOST_STAGES];
  // At the points: H at the start where that is tabulated, and the change of H or else of u.
  real *stored_at_start, *stored[MOST_STAGES], *rate;
  real scalar_rates[MOST_SCALARS];
  real *trend;     // du/dt at the start, by the step before
  double *weights; // as error_norm_weigh gives them
  Window window;
  real since_switch; // at the end of that
  int iterations;
} Collocation;

Status collocation_open(Job *job, Arena *arena, const System *system, const Mesh *mesh,
                        const Tableau *tableau, Collocation *method);

// Makes the end of the step the start of the next.
void collocation_move_on(Collocation *method);

// These set the first guess of the changes: by the trend over some length of time, which may be 0;
void collocation_extrapolate(Collocation *method, real length);

// or as those of another method on the same mesh.
void collocation_predict(Collocation *method, const Collocation *other);

// Sets `end`, and the sizes of the norm. The iteration stops at the tolerance.
Status collocation_step(Collocation *method, Window window, real since_switch, double tolerance,
                        ErrorNorm *norm);

// The error of the step, of order stages + 1, as a vector in `stage`. It needs a real pole.
Status collocation_estimate(Collocation *method);

// Removes from that what is only the start's departure from the conditions.
void collocation_filter(Collocation *method);

// The largest du/dt at the start or the end of the step, relative to the sizes. It uses `stage`.
double collocation_speed(Collocation *method, const ErrorNorm *norm, bool at_end);

// The equations at the end of the step.
Instant collocation_end(const Collocation *method);

// If interfaces move, sets the placement of the edges to that at the end of the step.
const Placement *collocation_placement(Collocation *method);
