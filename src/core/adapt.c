// The last two Legendre coefficients of the flux in an element are what a solution two degrees
// lower would miss there, and say where to refine. Once they are all small that lower solution is
// computed: its distance from ours shows pollution and round-off too, and is the estimate.
#include "core/adapt.h"

#include "core/errors.h"
#include "core/plan.h"

#include <string.h>

enum { LOWER = 2, USEFUL_DEGREE = 24, MOST_ROUNDS = 60 };

// In units of (p + 4)^3 an element, over all rounds: some seconds.
static const double MOST_WORK = 3e9 * (sizeof(real) > sizeof(double) ? 0.01 : 1);

typedef struct {
  Arena arena;
  Solution solution;
  Report report;
} Attempt;

typedef struct {
  double size; // of the last coefficients, relative
  double fall; // their ratio to those up to four places before, inverted
} Tail;

typedef struct {
  Job *job;
  const Model *model;
  const Survey *survey;
  Goal goal;
  Plan plan;
  double reaction, work;
  Attempt upper, lower;
  double value_scale, flux_scale;
  Tail *tails;
  double worst;
} Adaptation;

static Status attempt(Adaptation *state, int drop, Attempt *result) {
  Job *job = state->job;
  const Plan *plan = &state->plan;
  job->claimed -= (double)result->arena.bytes;
  arena_free(&result->arena);
  real *nodes;
  uint8_t *degrees;
  Space *space;
  TRY(ALLOCATE(job, &result->arena, nodes, plan->count + 1));
  TRY(ALLOCATE(job, &result->arena, degrees, plan->count));
  TRY(ALLOCATE(job, &result->arena, space, 1));
  memcpy(nodes, plan->nodes, (plan->count + 1) * sizeof *nodes);
  for (size_t e = 0; e < plan->count; e++) {
    degrees[e] = (uint8_t)(plan->degrees[e] - drop);
    state->work += (degrees[e] + 4.0) * (degrees[e] + 4.0) * (degrees[e] + 4.0);
  }
  Mesh mesh = {plan->count, nodes[0], nodes[plan->count], nodes, .degrees = degrees};
  TRY(space_build(job, &result->arena, state->model, state->survey, &mesh, METHOD_ENRICHED, space));
  return solve(job, &result->arena, space, &result->solution, &result->report);
}

static double pair_at(const real *coefficients, int k) {
  return (double)(real_abs(coefficients[k]) + (k > 0 ? real_abs(coefficients[k - 1]) : 0));
}

static real resistance_of(const Space *space, const Run *run, int j) {
  real beta = run->varies ? space->beta[run->beta + run->rule->count / 2 * run->count + j]
                          : space->model->beta.constant[run->layer];
  return 2 * run_panel(space, run, j).half / beta;
}

static void find_scales(Adaptation *state) {
  const Solution *solution = &state->upper.solution;
  const Space *space = solution->space;
  real value = real_abs(solution->data[space->data_count - 1]), flux = 0, resistance = 0;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; run->rule && j < run->count; j++) {
      const real *data = solution->data + run->data + (size_t)j * (run->degree + 1);
      real mass = resistance_of(space, run, j);
      value = real_max(value, real_abs(data[0]));
      // These are lower bounds, or nearly: a coefficient is an average against P_k.
      for (int k = 0; k < run->degree; k++) {
        flux = real_max(flux, real_abs(data[k + 1]) / (k + 1));
        value = real_max(value, mass * real_abs(data[k + 1]) / (4 * (k + 1) * (k + 1)));
      }
      resistance += mass;
    }
  // Where u is constant the flux is all round-off, and has no digits to get right.
  real conductance = state->reaction + REAL_EPSILON / resistance;
  for (int end = 0; end < 2; end++) conductance += space->model->end[end].h;
  bool no_flux = flux <= 100 * REAL_EPSILON * conductance * value;
  state->value_scale = value > 0 ? (double)value : INFINITY;
  state->flux_scale = no_flux ? INFINITY : (double)flux;
}

static Status measure_tails(Adaptation *state) {
  const Solution *solution = &state->upper.solution;
  const Space *space = solution->space;
  TRY(job_resize(state->job, &state->job->scratch, &state->tails, state->plan.count, sizeof(Tail)));
  find_scales(state);
  state->worst = 0;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; run->rule && j < run->count; j++) {
      const real *flux = solution->data + run->data + (size_t)j * (run->degree + 1) + 1;
      int last = run->degree - 1, back = int_min(4, last - 1);
      double tail = pair_at(flux, last), rise = (double)resistance_of(space, run, j) / (2 * last);
      double size = tail * fmax(1 / state->flux_scale, rise / state->value_scale);
      state->tails[run->element + j] = (Tail){size, pair_at(flux, last - back) / tail};
      state->worst = fmax(state->worst, size);
    }
  return STATUS_OK;
}

// Raises the degree where the coefficients fall fast enough, and halves the element elsewhere.
static Status refine_element(const Adaptation *state, size_t e, double target, Plan *next) {
  real lo = state->plan.nodes[e], hi = state->plan.nodes[e + 1], middle = lo + (hi - lo) / 2;
  int degree = state->plan.degrees[e];
  Tail tail = state->tails[e];
  if (state->goal.degree == 0) {
    double rate = log(tail.fall) / int_min(4, degree - 2);
    double more = rate > 0 ? ceil(log(tail.size / target) / rate) + 1 : INFINITY;
    if (degree + more <= USEFUL_DEGREE || degree < USEFUL_DEGREE / 2)
      return plan_add(state->job, next, lo, hi, degree + (int)fmin(more, 8));
  }
  if (hi - lo < 64 * REAL_EPSILON * real_abs(middle))
    return plan_add(state->job, next, lo, hi, degree);
  TRY(plan_add(state->job, next, lo, middle, degree));
  return plan_add(state->job, next, middle, hi, degree);
}

// While one element is far off, the others show its pollution rather than needs of their own.
static Status refine_plan(Adaptation *state, double target) {
  const Plan *plan = &state->plan;
  Plan next = {0};
  for (size_t e = 0; e < plan->count; e++) {
    if (state->tails[e].size > fmax(target, 1e-5 * state->worst))
      TRY(refine_element(state, e, target, &next));
    else
      TRY(plan_add(state->job, &next, plan->nodes[e], plan->nodes[e + 1], plan->degrees[e]));
  }
  state->plan = next;
  return STATUS_OK;
}

static Status estimate_error(Adaptation *state, double *estimate) {
  TRY(attempt(state, LOWER, &state->lower));
  Reference upper = solution_reference(&state->upper.solution);
  *estimate = REAL_EPSILON * (4 + state->upper.report.amplification);
  const Quantity quantities[] = {QUANTITY_VALUE, QUANTITY_FLUX};
  for (int k = 0; k < (isfinite(state->flux_scale) ? 2 : 1); k++) {
    Distance distance;
    Comparison comparison = {&state->lower.solution, &upper, quantities[k]};
    TRY(errors_on_set(state->job, &comparison, SET_LINF, &distance));
    if (distance.error > 0) *estimate = fmax(*estimate, distance.error / distance.size);
  }
  return STATUS_OK;
}

static Status iterate(Adaptation *state, double *estimate) {
  double tolerance = state->goal.tolerance, least = 16 * REAL_EPSILON;
  double target = fmax(tolerance / 2, least), best = INFINITY, before = INFINITY;
  double most_work = MOST_WORK + 3e3 * (double)state->model->layers;
  for (int round = 1, stalled = 0;; round++) {
    TRY(attempt(state, 0, &state->upper));
    TRY(measure_tails(state));
    // Large tails may stay so while the mesh closes in on a layer; small ones that stay are noise.
    stalled = state->worst < 0.7 * best || state->worst > 1e-5 ? 0 : stalled + 1;
    best = fmin(best, state->worst);
    bool spent = round == MOST_ROUNDS || stalled == 3 || 2 * state->work > most_work;
    if (state->worst <= target || spent) {
      TRY(estimate_error(state, estimate));
      if (*estimate <= tolerance || spent || *estimate > before / 2) return STATUS_OK;
      before = *estimate;
      target = state->worst * fmax(tolerance / *estimate / 4, 1e-4);
      if (state->worst <= least) return STATUS_OK;
      target = fmax(target, least);
    }
    TRY(refine_plan(state, target));
  }
}

Status adapt(Job *job, Arena *arena, const Model *model, const Survey *survey, Goal goal,
             Solution *solution, Report *report, double *estimate) {
  Adaptation state = {.job = job, .model = model, .survey = survey, .goal = goal};
  double reachable = fmax(goal.tolerance, REAL_EPSILON);
  TRY(plan_seed(job, model, survey, reachable, &state.plan, &state.reaction));
  // A degree that was asked for is the lower solution's, if there is room above it.
  bool keep_lower = goal.degree > 0 && goal.degree + LOWER <= MAX_DEGREE;
  if (goal.degree > 0)
    memset(state.plan.degrees, goal.degree + LOWER * keep_lower, state.plan.count);
  Status status = iterate(&state, estimate);
  const Attempt *kept = keep_lower ? &state.lower : &state.upper;
  *arena = kept->arena, *solution = kept->solution, *report = kept->report;
  arena_free(keep_lower ? &state.upper.arena : &state.lower.arena);
  return status;
}
