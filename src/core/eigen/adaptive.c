// Refines until no mode can hide, and then until the modes' tails are small. The error of an
// eigenvalue is how far it lies, by inertia, from its fellow with every degree two lower.
#include "core/eigen/modes.h"

#include "core/adapt/indicator.h"
#include "core/eigen/initial_mesh.h"

#include <string.h>

enum { LOWER = 2, MOST_ROUNDS = 80, MANY_SPANS = 1024, MOST_ELEMENTS = 1 << 15 };

// In about nanoseconds, over all rounds.
static const double MOST_WORK = 2e10;

typedef struct {
  Job *job;
  Arena *arena;
  const Eigenproblem *problem;
  Goal goal;
  HpMesh hp_mesh;
  Modes *modes;
  double work;
  bool uncovered; // the first plan grew too large, so nothing can be vouched for
  Indicator *indicators;
} Adaptation;

// In the scratch memory of `step`.
static Status plan_pencil(Job *step, const Adaptation *state, int drop, Pencil *pencil) {
  const Eigenproblem *problem = state->problem;
  Space *space;
  TRY(hp_mesh_space(step, &step->scratch, problem->model, &problem->resolution, &state->hp_mesh,
                    drop, &space));
  return pencil_build(step, space, problem->factor, pencil);
}

static Status find_levels(Job *step, const Adaptation *state, EigenvalueRange *levels) {
  Pencil pencil;
  TRY(plan_pencil(step, state, 0, &pencil));
  TRY(spectrum_bound(step, &pencil, 1, &levels->bottom));
  return spectrum_bound(step, &pencil, state->problem->count, &levels->top);
}

// Galerkin's eigenvalues lie above the true ones, so a mesh that is fine enough for them will do.
static Status first_plan(Adaptation *state, int degree) {
  Job *job = state->job;
  const Resolution *resolution = &state->problem->resolution;
  for (const Piece *piece = resolution->pieces; piece < resolution->pieces + resolution->count;
       piece++)
    TRY(hp_mesh_add(job, &state->hp_mesh, piece->lo, piece->hi, degree));
  for (size_t before = 0; before < state->hp_mesh.count;) {
    state->uncovered = state->hp_mesh.count > MOST_ELEMENTS + 8 * resolution->count;
    if (state->uncovered) break;
    EigenvalueRange levels = {0};
    before = state->hp_mesh.count;
    Job step = job_begin_step(job);
    TRY(job_end_step(job, &step, find_levels(&step, state, &levels)));
    TRY(refine_for_modes(job, state->problem->model, resolution, levels, &state->hp_mesh,
                         &state->modes->unresolved_at));
  }
  return STATUS_OK;
}

static Status attempt(Adaptation *state, int drop) {
  const Eigenproblem *problem = state->problem;
  Job *job = state->job;
  Space *space;
  job->claimed -= (double)state->arena->bytes;
  arena_free(state->arena);
  TRY(hp_mesh_space(job, state->arena, problem->model, &problem->resolution, &state->hp_mesh, drop,
                    &space));
  state->work +=
      10 * hp_mesh_work(&state->hp_mesh) + 300.0 * problem->count * (double)space->data_count;
  Status status = modes_solve(job, state->arena, problem, space, state->modes);
  // The plan has room for every eigenvalue that is not out of range.
  return status == STATUS_FEW_MODES ? STATUS_OVERFLOW : status;
}

// The eigenvalue depends on u as the symmetric form weighs it, which may be where u is tiny.
static Status balance(Worker *host, const Field *factor, const Solution *mode, real *data) {
  const Space *space = mode->space;
  real weight = 1;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; j < run->count; j++) {
      real x = run_edge(space, run, j), rho = 1;
      if (factor) TRY(field_sample(factor, host, run->layer, 1, &x, &rho));
      weight = real_sqrt(rho) / real_sqrt(space->model->scale[run->layer]);
      size_t first = run->data + (size_t)j * (run->degree + 1);
      for (size_t i = first; i <= first + run->degree; i++) data[i] = weight * mode->data[i];
    }
  data[space->data_count - 1] = weight * mode->data[space->data_count - 1];
  return STATUS_OK;
}

// Round-off in c - lambda capacity blurs the flux, and tails below that blur count for less.
static double include_mode(Adaptation *state, int k, const Solution *balanced, double target) {
  const Model *model = state->problem->model;
  const Solution *mode = &state->modes->modes[k];
  double peak = indicator_scales(balanced, 0).value;
  double area = (double)model_weight(model, model->edge[model->layers]);
  double reaction = state->modes->pairs[k].size / peak / peak / area;
  Scales even = indicator_scales(balanced, reaction), own = indicator_scales(mode, 0);
  double slack = fmax(1, REAL_EPSILON * reaction * peak / even.flux / target);
  if (isinf(even.flux)) own.flux = INFINITY;
  return fmax(
      indicators_include(balanced, (Scales){slack * peak, slack * even.flux}, state->indicators),
      indicators_include(mode, (Scales){slack * own.value, slack * own.flux}, state->indicators));
}

static Status measure_tails(Adaptation *state, double target, double *worst) {
  Job *job = state->job;
  Worker host = job_host(job);
  Solution balanced = state->modes->modes[0];
  TRY(SCRATCH(job, balanced.data, balanced.space->data_count));
  TRY(job_resize(job, &job->scratch, &state->indicators, state->hp_mesh.count, sizeof(Indicator)));
  memset(state->indicators, 0, state->hp_mesh.count * sizeof(Indicator));
  *worst = 0;
  for (int k = 0; k < state->problem->count; k++) {
    TRY(worker_poll(&host));
    TRY(balance(&host, state->problem->factor, &state->modes->modes[k], balanced.data));
    *worst = fmax(*worst, include_mode(state, k, &balanced, target));
  }
  return STATUS_OK;
}

static Status compare(Job *step, const Adaptation *state, int drop) {
  Pencil pencil;
  TRY(plan_pencil(step, state, drop, &pencil));
  return spectrum_confirm(step, &pencil, state->problem->count, state->modes->pairs);
}

// Against the plan with its degrees lowered by `drop`.
static Status estimate_error(Adaptation *state, int drop, double *estimate) {
  Job step = job_begin_step(state->job);
  TRY(job_end_step(state->job, &step, compare(&step, state, drop)));
  *estimate = 0;
  for (int k = 0; k < state->problem->count; k++) {
    Eigenpair *pair = &state->modes->pairs[k];
    if (state->uncovered) pair->error = fmax(pair->error, 1);
    *estimate = fmax(*estimate, pair->error);
  }
  return STATUS_OK;
}

// An eigenvalue's error goes as the square of its mode's. A degree that is kept may be low, and
// then the modes get no more than the eigenvalues need.
static Status iterate(Adaptation *state) {
  bool keep_degree = state->goal.degree > 0;
  double tolerance = state->goal.tolerance, least = 64 * REAL_EPSILON, worst, estimate;
  double target = fmax(keep_degree ? sqrt(tolerance) : fmin(tolerance, 1e-3), least);
  double first_target = target, best = INFINITY, before = INFINITY;
  for (int round = 1, stalled = 0;; round++) {
    TRY(attempt(state, 0));
    TRY(measure_tails(state, first_target, &worst));
    stalled = worst < 0.7 * best || worst > 1e-5 ? 0 : stalled + 1;
    best = fmin(best, worst);
    bool spent = round == MOST_ROUNDS || stalled == 3 || state->uncovered ||
                 (round > 2 && 2 * state->work > MOST_WORK);
    if (worst <= target || spent) {
      TRY(estimate_error(state, LOWER, &estimate));
      if (estimate <= tolerance || spent || estimate > before / 2 || worst <= least)
        return STATUS_OK;
      before = estimate;
      target = fmax(worst * fmax(sqrt(tolerance / estimate) / 2, 1e-3), least);
    }
    TRY(hp_refine(state->job, state->indicators, target, keep_degree, &state->hp_mesh));
  }
}

Status modes_adapt(Job *job, Arena *arena, const Eigenproblem *problem, Goal goal, Modes *modes) {
  Adaptation state = {.job = job, .arena = arena, .problem = problem, .goal = goal, .modes = modes};
  // As in adapt, a degree that was asked for is the lower one, if there is room above it.
  bool keep_lower = goal.degree > 0 && goal.degree + LOWER <= MAX_DEGREE;
  int free_degree = problem->resolution.count > MANY_SPANS ? 5 : 14;
  TRY(first_plan(&state, goal.degree > 0 ? goal.degree + LOWER * keep_lower : free_degree));
  TRY(iterate(&state));
  if (!keep_lower) return STATUS_OK;
  double estimate;
  TRY(attempt(&state, LOWER));
  return estimate_error(&state, 0, &estimate);
}
