// Refines until the tails are small, and then solves with every degree two lower. The distance
// between the two solutions shows pollution and round-off too, and is the estimate.
#include "core/adapt/steady.h"

#include "core/adapt/conditioning.h"
#include "core/adapt/indicator.h"
#include "core/measure/errors.h"

#include <string.h>

enum { LOWER = 2, MOST_ROUNDS = 60 };

// As hp_mesh_work counts it, over all rounds: some seconds.
static const double MOST_WORK = 3e9 * (sizeof(real) > sizeof(double) ? 0.01 : 1);

typedef struct {
  Arena arena;
  Solution solution;
  Report report;
} Attempt;

typedef struct {
  Job *job;
  const Model *model;
  const Resolution *resolution;
  Goal goal;
  HpMesh hp_mesh;
  double reaction, work;
  Attempt upper, lower;
  Scales scales;
  Indicator *indicators;
  double worst;
  Conditioning conditioning;
  bool exhausted;
} Adaptation;

static Status attempt(Adaptation *state, int drop, Attempt *result) {
  Job *job = state->job;
  job->claimed -= (double)result->arena.bytes;
  arena_free(&result->arena);
  Space *space;
  state->work += hp_mesh_work(&state->hp_mesh);
  TRY(hp_mesh_space(job, &result->arena, state->model, state->resolution, &state->hp_mesh, drop,
                    &space));
  return solve(job, &result->arena, space, &result->solution, &result->report);
}

static Status measure_tails(Adaptation *state) {
  TRY(job_resize(state->job, &state->job->scratch, &state->indicators, state->hp_mesh.count,
                 sizeof(Indicator)));
  memset(state->indicators, 0, state->hp_mesh.count * sizeof(Indicator));
  state->scales = indicator_scales(&state->upper.solution, state->reaction);
  state->worst = indicators_include(&state->upper.solution, state->scales, state->indicators);
  return STATUS_OK;
}

// Two solutions may happen to share their round-off, so its likely size is a floor.
static double round_off(const Adaptation *state) {
  return 4 * REAL_EPSILON + (REAL_EPSILON + state->resolution->jitter) *
                                state->upper.report.amplification.componentwise / 2;
}

// Round-off moves the smallest eigenvalue by its own size, so no mesh can resolve it.
static bool is_hopeless(const Adaptation *state) { return isinf(state->conditioning.condition); }

static Status estimate_error(Adaptation *state, double *estimate) {
  TRY(attempt(state, LOWER, &state->lower));
  Reference upper = solution_reference(&state->upper.solution);
  *estimate = round_off(state);
  const Quantity quantities[] = {QUANTITY_VALUE, QUANTITY_FLUX};
  for (int k = 0; k < (isfinite(state->scales.flux) ? 2 : 1); k++) {
    Distance distance;
    Comparison comparison = {&state->lower.solution, &upper, quantities[k]};
    TRY(errors_on_set(state->job, &comparison, SET_LINF, &distance));
    if (distance.error > 0) *estimate = fmax(*estimate, distance.error / distance.size);
  }
  return conditioning_estimate(state->job, state->upper.solution.space, state->lower.solution.space,
                               &state->upper.report, &state->conditioning);
}

static Status halve_all(Adaptation *state) {
  for (size_t e = 0; e < state->hp_mesh.count; e++) state->indicators[e].size = 1;
  return hp_refine(state->job, state->indicators, 0, true, &state->hp_mesh);
}

// The mesh was refined only to resolve the operator, and that has made it singular. The last
// solution may still be right, as a constant is, so it is returned with no claim to accuracy.
static Status go_back(Adaptation *state, HpMesh previous, double *estimate) {
  state->hp_mesh = previous;
  state->conditioning.condition = INFINITY;
  *estimate = 1;
  TRY(attempt(state, 0, &state->upper));
  return attempt(state, LOWER, &state->lower);
}

// Small tails need not mean a small error: where u grows by many orders, its faint start counts.
// Then every element is halved, for as long as that helps.
static Status iterate(Adaptation *state, double *estimate) {
  double tolerance = state->goal.tolerance, least = 16 * REAL_EPSILON;
  double target = fmax(tolerance / 2, least), best = INFINITY, before = INFINITY;
  double most_work = MOST_WORK + 3e4 * (double)state->model->layers;
  bool halved = false;
  HpMesh previous = {0}; // the last one, if it served u but not the operator
  for (int round = 1, stalled = 0;; round++) {
    Status status = attempt(state, 0, &state->upper);
    if (status == STATUS_SINGULAR && previous.count > 0) return go_back(state, previous, estimate);
    TRY(status);
    TRY(measure_tails(state));
    // Large tails may stay so while the mesh closes in on a layer; small ones that stay are noise.
    stalled = state->worst < 0.7 * best || state->worst > 1e-5 ? 0 : stalled + 1;
    best = fmin(best, state->worst);
    state->exhausted = round == MOST_ROUNDS || 2 * state->work > most_work;
    if (state->worst <= target || stalled >= 3 || halved || state->exhausted) {
      TRY(estimate_error(state, estimate));
      if (*estimate <= tolerance) previous = state->hp_mesh;
      if (!state->conditioning.resolved || is_hopeless(state)) *estimate = fmax(*estimate, 1);
      if (is_hopeless(state)) return STATUS_OK;
      bool improved = *estimate < before / 2 || *estimate > 1e-2;
      if (*estimate <= fmax(tolerance, round_off(state)) || state->exhausted ||
          (halved && !improved))
        return STATUS_OK;
      halved = halved || !improved || stalled >= 3 || state->worst <= fmax(least, *estimate / 1e3);
      before = *estimate;
      target = fmax(state->worst * fmax(tolerance / *estimate / 4, 1e-4), least);
    }
    TRY(halved ? halve_all(state)
               : hp_refine(state->job, state->indicators, target, state->goal.degree > 0,
                           &state->hp_mesh));
  }
}

Status solve_to_tolerance(Job *job, Arena *arena, const Model *model, const Resolution *resolution,
                          Goal goal, Solution *solution, Report *report, double *estimate) {
  goal.tolerance = fmax(goal.tolerance, resolution->doubt.value); // no mesh mends the data
  Adaptation state = {.job = job, .model = model, .resolution = resolution, .goal = goal};
  double reachable = fmax(goal.tolerance, REAL_EPSILON);
  TRY(initial_mesh(job, model, resolution, reachable, 0, &state.hp_mesh, &state.reaction));
  // A degree that was asked for is the lower solution's, if there is room above it.
  bool keep_lower = goal.degree > 0 && goal.degree + LOWER <= MAX_DEGREE;
  if (goal.degree > 0)
    memset(state.hp_mesh.degrees, goal.degree + LOWER * keep_lower, state.hp_mesh.count);
  Status status = iterate(&state, estimate);
  const Attempt *kept = keep_lower ? &state.lower : &state.upper;
  *arena = kept->arena, *solution = kept->solution, *report = kept->report;
  report->exhausted = state.exhausted;
  report->condition = state.conditioning.condition;
  arena_free(keep_lower ? &state.upper.arena : &state.lower.arena);
  return status;
}
