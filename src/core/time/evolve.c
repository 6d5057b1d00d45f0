// Marches through all the times on one mesh, and refines it until the tails are small at each. The
// estimate is the distance to a witness two degrees away that takes steps twice as long.
#include "core/time/evolve.h"

#include "core/adapt/indicator.h"
#include "core/measure/errors.h"
#include "core/time/model_at_time.h"
#include "core/time/projection.h"
#include "core/time/step_control.h"

#include <string.h>

enum { APART = 2, MOST_ROUNDS = 60 };

static const double MOST_WORK = 2e10; // as Radau counts it, over all rounds
static const double FINEST_STEPS = 1e-13, PILOT_STEPS = 1e-4, FINEST_TAILS = 1e-15;

typedef struct {
  Job *job;
  Arena *arena;
  const Evolution *task;
  Snapshot *snapshots; // those after t = 0
  size_t count;
  HpMesh hp_mesh;
  Indicator *indicators;
  bool keep_lower; // a degree that was asked for is the result's, and the witness has the plan's
  bool pilot;      // a quick round without a witness, to learn the mesh and the size of u
  bool spiked;     // u was briefly so large that refining may not help
  double step_tolerance, target;
  double worst_tail, estimate, work;
  double excess; // as in March: not zero if it ran out of work
  double drift;  // a bound on the part of the estimate that comes from the steps
} Rounds;

// The share of the usual limit on work. Against a jump that travels, more would gain little.
static double effort(const Schedule *schedule) { return schedule->moving_jump.field ? 0.1 : 1; }

static void empty(Job *job, Arena *arena) {
  job->claimed -= (double)arena->bytes;
  arena_free(arena);
}

static Status keep(Job *job, StepControl *stepper, const Space *space, real t, Snapshot *snapshot) {
  Arena *arena = snapshot->arena;
  Model *model;
  Space *own;
  empty(job, arena);
  TRY(ALLOCATE(job, arena, model, 1));
  TRY(ALLOCATE(job, arena, own, 1));
  *model = (Model){0}, *own = *space, own->model = model;
  TRY(model_at_time(job, arena, space->model, t, model));
  snapshot->solution->space = own;
  TRY(ALLOCATE(job, arena, snapshot->solution->data, space->data_count));
  return semidiscrete_expand(&stepper->radau.system, stepper->state.x, snapshot->solution->data);
}

static Status judge(Rounds *rounds, Job *job, StepControl *stepper, real t, real *spare,
                    Snapshot *snapshot) {
  const Solution *finest = snapshot->solution;
  Distance distance = {0, fmin(indicator_scales(finest, 0).value, stepper->peak)};
  Solution reference = {.data = spare};
  if (stepper->reference_radau) {
    reference.space = &stepper->reference_radau->system.space;
    TRY(semidiscrete_expand(&stepper->reference_radau->system, stepper->reference.x, spare));
    Reference result = solution_reference(snapshot->solution);
    TRY(errors_on_set(job, &(Comparison){&reference, &result, QUANTITY_VALUE}, SET_LINF,
                      &distance));
    if (rounds->keep_lower) finest = &reference;
  }
  snapshot->size = fmax(fmax(distance.size, stepper->accuracy.floor * stepper->peak), 1e-280);
  snapshot->estimate =
      fmax(fmax(distance.error / snapshot->size, fmax(stepper->excess, rounds->excess)), 1e-14);
  snapshot->round_off = step_control_round_off(stepper, t) / snapshot->size;
  // No refinement lowers an error that is all round-off.
  if (snapshot->estimate > snapshot->round_off)
    rounds->estimate = fmax(rounds->estimate, snapshot->estimate);
  snapshot->estimate = fmax(snapshot->estimate, snapshot->round_off);
  rounds->drift = fmax(rounds->drift, stepper->drift * stepper->peak / snapshot->size);
  if (rounds->task->space) return STATUS_OK;
  double tail = indicators_include(finest, (Scales){snapshot->size, INFINITY}, rounds->indicators);
  rounds->worst_tail = fmax(rounds->worst_tail, tail);
  return STATUS_OK;
}

static Status march_through(Rounds *rounds, Job *job, const Space *space, const Space *reference) {
  const Schedule *schedule = rounds->task->schedule;
  // What has decayed to a millionth, or to near the round-off of its peak, keeps no more digits.
  StepTolerance accuracy = {
      rounds->pilot ? fmax(rounds->step_tolerance, PILOT_STEPS) : rounds->step_tolerance,
      fmin(fmax(1e-6, 1e-12 / rounds->task->goal.tolerance), 1), 0, effort(schedule)};
  StepControl stepper;
  real *spare;
  TRY(step_control_open(job, space, reference, rounds->task->initial, schedule, accuracy,
                        &stepper));
  TRY(SCRATCH(job, spare, reference ? reference->data_count : 0));
  // While u rises from nothing, its errors count against the sizes that it is known to reach.
  double *least;
  TRY(SCRATCH(job, least, rounds->count + 1));
  least[rounds->count] = stepper.radau.system.may_grow ? 0 : INFINITY;
  for (size_t k = rounds->count; k-- > 0;)
    least[k] = fmin(least[k + 1], rounds->snapshots[k].size / 1000);
  size_t k = 0;
  real switched = 0;
  double doubt = 0;
  for (const Stop *stop = schedule->stops + 1; k < rounds->count; stop++) {
    stepper.accuracy.least = least[k];
    TRY(step_control_advance(&stepper, stop));
    if (stop[-1].switches) switched = stop[-1].t;
    doubt = fmax(doubt, stop->doubt);
    if (!stop->requested) continue;
    Snapshot *snapshot = &rounds->snapshots[k++];
    TRY(keep(job, &stepper, space, stop->t - stop->blur, snapshot));
    TRY(judge(rounds, job, &stepper, stop->t, spare, snapshot));
    // No refinement mends what a spike leaves, or that a switch is placed to an ulp.
    double placing = (double)(REAL_EPSILON * switched / (stop->t - switched) / 4);
    snapshot->estimate = fmax(snapshot->estimate, fmax(doubt, placing));
  }
  rounds->spiked = stepper.height > 1e8 * stepper.peak;
  rounds->work += stepper.radau.work;
  rounds->excess = fmax(rounds->excess, stepper.excess);
  return STATUS_OK;
}

static Status run_in(Rounds *rounds, Job *job) {
  const Evolution *task = rounds->task;
  if (task->space)
    return march_through(rounds, job, task->space, rounds->pilot ? NULL : task->space);
  Space *space, *reference = NULL;
  int drop = rounds->keep_lower && !rounds->pilot ? APART : 0;
  empty(job, rounds->arena);
  TRY(hp_mesh_space(job, rounds->arena, task->model, task->resolution, &rounds->hp_mesh, drop,
                    &space));
  if (!rounds->pilot)
    TRY(hp_mesh_space(job, &job->scratch, task->model, task->resolution, &rounds->hp_mesh,
                      APART - drop, &reference));
  return march_through(rounds, job, space, reference);
}

static Status run(Rounds *rounds) {
  Job *job = rounds->job;
  TRY(job_resize(job, &job->scratch, &rounds->indicators, rounds->hp_mesh.count,
                 sizeof(Indicator)));
  memset(rounds->indicators, 0, rounds->hp_mesh.count * sizeof(Indicator));
  rounds->worst_tail = rounds->estimate = rounds->drift = 0;
  Job step = job_begin_step(job);
  return job_end_step(job, &step, run_in(rounds, &step));
}

// The tails are small, yet the estimate is not. If asking for more did not help the last time, the
// error was made between the requested times, where no tail shows it: then every element is marked.
static void ask_for_more(Rounds *rounds, bool everywhere) {
  double ratio = fmax(rounds->task->goal.tolerance / rounds->estimate / 4, 1e-3);
  if (rounds->drift > rounds->estimate / 10 || rounds->task->space)
    rounds->step_tolerance = fmax(rounds->step_tolerance * fmax(ratio, 1e-2), FINEST_STEPS);
  if (!everywhere)
    rounds->target = fmax(fmin(rounds->target, rounds->worst_tail) * ratio, FINEST_TAILS);
  for (size_t e = 0; everywhere && e < rounds->hp_mesh.count; e++)
    rounds->indicators[e] = (Indicator){2 * rounds->target, 1};
}

static Status iterate(Rounds *rounds) {
  const Evolution *task = rounds->task;
  double best_tail = INFINITY, best = INFINITY, most_work = effort(task->schedule) * MOST_WORK;
  for (int round = 1, stalled = 0, failed = 0;; round++) {
    TRY(run(rounds));
    if (round == 1) most_work = fmax(most_work, 3 * rounds->work);
    // Large tails may stay so while the mesh closes in on a layer; small ones that stay are noise.
    stalled = rounds->worst_tail < 0.7 * best_tail || rounds->worst_tail > 1e-5 ? 0 : stalled + 1;
    best_tail = fmin(best_tail, rounds->worst_tail);
    bool spent = round >= MOST_ROUNDS || rounds->excess > 0 || 2 * rounds->work > most_work;
    if (rounds->worst_tail <= rounds->target || stalled >= 2 || spent) {
      if (rounds->pilot) {
        rounds->step_tolerance = fmax(rounds->step_tolerance, rounds->excess);
        rounds->pilot = false, best_tail = INFINITY, stalled = 0;
        continue;
      }
      bool no_better = rounds->estimate > best / 2;
      failed += no_better && (rounds->estimate < 1e-5 || task->space || rounds->spiked);
      if (rounds->estimate <= task->goal.tolerance || spent || failed == 2) return STATUS_OK;
      best = fmin(best, rounds->estimate);
      ask_for_more(rounds, no_better);
    }
    if (task->space) continue;
    TRY(hp_refine(rounds->job, rounds->indicators, rounds->target, task->goal.degree > 0,
                  &rounds->hp_mesh));
  }
}

// Since the start or a switch, u has changed within about sqrt(beta t / capacity) of where the data
// break: the layers of a steady problem with c = capacity / t.
static Status seed(Rounds *rounds) {
  const Evolution *task = rounds->task;
  int degree = task->goal.degree;
  double reaction, tolerance = fmax(task->goal.tolerance, FINEST_TAILS);
  TRY(initial_mesh(rounds->job, task->model, task->resolution, tolerance,
                   (double)(1 / task->schedule->briefest), &rounds->hp_mesh, &reaction));
  rounds->keep_lower = degree > 0 && degree + APART <= MAX_DEGREE;
  if (degree > 0)
    memset(rounds->hp_mesh.degrees, degree + APART * rounds->keep_lower, rounds->hp_mesh.count);
  return STATUS_OK;
}

static Status keep_start(Job *job, const Evolution *task) {
  Snapshot *snapshot = task->snapshots;
  Model *model;
  TRY(ALLOCATE(job, snapshot->arena, model, 1));
  *model = *task->model;
  Field *fields[] = {&model->exact, &model->derivative, &model->flux};
  for (int i = 0; i < 3; i++) *fields[i] = field_at(fields[i], 0);
  snapshot->estimate = 1e-14;
  return project_function(job, snapshot->arena, model, task->resolution, task->initial,
                          snapshot->solution);
}

Status evolve(Job *job, Arena *arena, const Evolution *evolution) {
  const Schedule *schedule = evolution->schedule;
  double tolerance = evolution->goal.tolerance;
  Rounds rounds = {job,
                   arena,
                   evolution,
                   evolution->snapshots + schedule->stops[0].requested,
                   .pilot = schedule->unsteady,
                   .step_tolerance = fmax(tolerance / 10, FINEST_STEPS),
                   .target = fmax(tolerance / 2, FINEST_TAILS)};
  for (size_t s = 1; s < schedule->count; s++) rounds.count += schedule->stops[s].requested;
  if (schedule->stops[0].requested) TRY(keep_start(job, evolution));
  if (rounds.count == 0) return STATUS_OK;
  if (!evolution->space) TRY(seed(&rounds));
  return iterate(&rounds);
}
