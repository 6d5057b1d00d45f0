#include "core/nonlinear/steady.h"

#include "core/nonlinear/globalization.h"
#include "core/nonlinear/transfer.h"

enum { MOST_ITERATIONS = 100 };

// The mesh on which a solution is first sought is made for this tolerance, if no other is given.
static const double SEARCH_TOLERANCE = 1e-8;

// The largest distance between x and `start`, relative to the latter.
static double distance_from_start(Newton *newton) {
  const Discretization *discrete = &newton->galerkin.discrete;
  double sizes[MOST_UNKNOWNS], distances[MOST_UNKNOWNS], largest = 0;
  for (size_t k = 0; k < discrete->size; k++) newton->trial[k] = newton->x[k] - newton->start[k];
  discretization_magnitudes(discrete, newton->start, sizes);
  discretization_magnitudes(discrete, newton->trial, distances);
  for (int i = 0; i < discrete->unknowns; i++)
    if (sizes[i] > 0) largest = fmax(largest, distances[i] / sizes[i]);
  return largest;
}

// Starting from an adaptive solution keeps every mesh of a study on the same branch.
static Status solve_on_mesh(Adaptive *adaptive, const Newton *start, const Mesh *mesh,
                            SteadyReport *report) {
  Newton *newton = &adaptive->lower;
  TRY(newton_open(adaptive->job, adaptive->system, mesh, newton));
  TRY(transfer_between(&start->galerkin.discrete, start->x, &newton->galerkin, newton->x));
  TRY(transfer_between(&start->galerkin.discrete, start->x, &newton->galerkin, newton->start));
  Status status = newton_solve(newton, (Homotopy){.load = 1}, 4 * REAL_EPSILON, MOST_ITERATIONS);
  adaptive->iterations += newton->iterations;
  if (status == STATUS_SINGULAR || status == STATUS_NO_CONVERGENCE)
    return worker_fail(&newton->galerkin.discrete.host, STATUS_NO_CONVERGENCE,
                       (Finding){.field = "mesh"});
  TRY(status);
  double flux_noise[MOST_UNKNOWNS];
  adaptive->round_off = fmax(newton_round_off(newton, flux_noise), newton->error);
  report->coarseness = distance_from_start(newton);
  return STATUS_OK;
}

static Status solve(Adaptive *adaptive, const Mesh *mesh, Snapshot *snapshots,
                    SteadyReport *report) {
  Newton *newton;
  TRY(find_steady_state(adaptive, &newton));
  if (mesh) {
    TRY(solve_on_mesh(adaptive, newton, mesh, report));
    newton = &adaptive->lower;
  } else {
    Status status = adaptive_finish(adaptive, newton, &newton);
    if (status == STATUS_SINGULAR || status == STATUS_NO_CONVERGENCE)
      return worker_fail(&newton->galerkin.discrete.host, STATUS_NO_CONVERGENCE,
                         (Finding){.field = "refinement"});
    TRY(status);
    report->exhausted = adaptive->exhausted;
  }
  for (int i = 0; i < adaptive->system->count; i++) {
    TRY(newton_solution(newton, i, snapshots[i].arena, snapshots[i].solution));
    transfer_end_values(&adaptive->system->models[i], snapshots[i].solution);
    snapshots[i].estimate = adaptive->estimates[i];
  }
  report->iterations = adaptive->iterations;
  report->amplification = adaptive->round_off / REAL_EPSILON;
  return STATUS_OK;
}

Status system_solve(Job *job, System *system, const Mesh *mesh, Goal goal, Snapshot *snapshots,
                    SteadyReport *report) {
  if (mesh) goal = (Goal){.tolerance = SEARCH_TOLERANCE};
  goal.tolerance =
      fmax(goal.tolerance, system->resolution.worst_fit.value); // no mesh improves the data
  Adaptive adaptive = {.job = job, .system = system, .goal = goal};
  *report = (SteadyReport){0};
  Status status = solve(&adaptive, mesh, snapshots, report);
  adaptive_close(&adaptive);
  return status;
}
