// Integrates from the start, and again with smaller local tolerances until the distance to the
// reference solution meets the tolerance at every requested time.
#include "core/nonlinear/evolve.h"

#include "core/adapt/hp_mesh.h"
#include "core/nonlinear/integrator.h"
#include "core/nonlinear/transfer.h"
#include "core/time/event.h"

enum { MOST_PASSES = 6, MOST_FAILURES = 2, LEAST_INITIAL_DEGREE = 20 };

// The first local tolerances, as parts of the whole.
static const double TIME_PART = 0.5, SPACE_PART = 0.15;

// Steps and cells that are coarser than for this save little, and their errors are far from linear.
static const double LOOSEST_TOLERANCE = 1e-4;

// Round-off limits the local tolerances and the estimate to about these.
static const double LEAST_LOCAL_TOLERANCE = 1e-12, LEAST_ESTIMATE = 1e-14;

// A pass aims this far below the tolerance, but cuts the local ones by no more than the second.
static const double MARGIN = 4, STEEPEST_CUT = 1e-3;

// Another pass costs up to this many times the last.
static const double NEXT_PASS_COST = 2;

// An unknown of a system may be driven by the faint tail of another. Until it first reaches this
// part of its peak, its error is relative to that.
static const double BEFORE_RISE = 1e-3;

// Of one snapshot: its distance from the reference solution, and its unknown's peak up to then.
typedef struct {
  double distance, peak;
} Record;

typedef struct {
  Job *job;
  const SystemEvolution *task;
  Integrator integrator;
  EventSearch search;
  Record *records; // for each snapshot
  double estimate;
} Pass;

// High degrees pay for many digits, though they make each step dearer.
static int degree_for(Goal goal) {
  enum { LEAST = 6, MOST = 14, BEYOND_DIGITS = 3 };
  if (goal.degree > 0) return goal_mesh_degree(goal);
  int digits = (int)lround(-log10(goal.tolerance));
  return int_min(int_max(digits + BEYOND_DIGITS, LEAST), MOST);
}

static Collocation *method_of(Pass *pass, bool of_reference) {
  bool returns_lower = !pass->task->mesh && goal_returns_lower(pass->task->goal);
  Level *level = pass->integrator.level;
  return of_reference != returns_lower ? &level->reference : &level->solution;
}

static Status store(Pass *pass, bool of_reference, Snapshot *snapshots) {
  Collocation *method = method_of(pass, of_reference);
  Instant instant = collocation_end(method);
  for (int i = 0; i < pass->task->system->count; i++) {
    job_release(pass->job, snapshots[i].arena);
    TRY(transfer_to_solution(&method->galerkin, &instant, method->end, i, snapshots[i].arena,
                             snapshots[i].solution));
    transfer_end_values(&pass->task->system->models[i], snapshots[i].solution);
  }
  return STATUS_OK;
}

static Status measure_event(void *context, bool of_reference, real t, double *value) {
  Pass *pass = context;
  const Event *event = pass->task->event;
  Snapshot snapshots[MOST_UNKNOWNS];
  TRY(event->begin(event->context, snapshots));
  TRY(store(pass, of_reference, snapshots));
  for (int i = 0; i < pass->task->system->count; i++)
    pass->job->claimed -= (double)snapshots[i].arena->bytes;
  return event->finish(event->context, snapshots, t, value);
}

static double largest_value(const Collocation *method, int i) {
  size_t count = method->galerkin.discrete.points.count;
  const real *values = collocation_end(method).at.value + i * count;
  real largest = 0;
  for (size_t q = 0; q < count; q++) largest = real_max(largest, real_abs(values[q]));
  return (double)largest;
}

// `others` is an error that the distance does not show.
static void estimate_errors(Pass *pass, double others, Snapshot *snapshots) {
  const Integrator *integrator = &pass->integrator;
  const Collocation *solution = &integrator->level->solution,
                    *reference = &integrator->level->reference;
  const Discretization *discrete = &solution->galerkin.discrete;
  double distances[MOST_UNKNOWNS];
  transfer_degrees(&reference->galerkin.discrete, reference->end, discrete, solution->stage);
  for (size_t k = 0; k < discrete->size; k++) solution->stage[k] -= solution->end[k];
  discretization_magnitudes(discrete, solution->stage, distances);
  for (int i = 0; i < discrete->unknowns; i++) {
    double least = integrator->tolerance.floor * integrator->peaks[i];
    snapshots[i].size = fmax(largest_value(solution, i), least);
    snapshots[i].estimate = fmax(fmax(integrator->excess, others), LEAST_ESTIMATE);
    pass->records[snapshots - pass->task->snapshots + i] =
        (Record){distances[i], integrator->peaks[i]};
  }
}

// Includes the distances in the estimates of the first `filled` times.
static void finish_estimates(Pass *pass, size_t filled) {
  size_t m = pass->task->system->count;
  for (size_t k = pass->task->schedule->stops[0].requested * m; k < filled * m; k++) {
    Snapshot *snapshot = &pass->task->snapshots[k];
    double before_rise = m > 1 ? BEFORE_RISE * pass->integrator.peaks[k % m] : 0;
    if (pass->records[k].peak < before_rise) snapshot->size = before_rise;
    double estimate =
        pass->records[k].distance > 0 ? fmin(pass->records[k].distance / snapshot->size, 1) : 0;
    snapshot->estimate = fmax(snapshot->estimate, estimate);
    pass->estimate = fmax(pass->estimate, estimate);
  }
}

// The largest relative distance between the fronts of the solution and those of its reference.
static double front_error(Level *level) {
  const System *system = level->solution.galerkin.discrete.system;
  if (!system->start) return 0;
  const Placement *own = collocation_placement(&level->solution);
  const Placement *other = collocation_placement(&level->reference);
  double largest = 0;
  for (size_t k = 1; k < system->start->layers; k++)
    largest = fmax(largest,
                   fabs((double)(own->edge[k] - other->edge[k])) / placement_scale(own, system, k));
  return largest;
}

static Status report_at(Pass *pass, real t, double singular_error, Snapshot *snapshots) {
  real switched = pass->integrator.switched;
  double event_error = 0, switch_error = (double)(REAL_EPSILON * switched / (t - switched) / 4);
  if (pass->search.found) TRY(event_time_error(&pass->search, &event_error));
  Integrator *integrator = &pass->integrator;
  double speed = collocation_speed(&integrator->level->solution, &integrator->norm, true);
  double delay_error = (double)integrator->scheme.ramp.duration / 2 * speed;
  // These three fall with the local tolerances.
  event_error = fmax(event_error, fmax(delay_error, front_error(integrator->level)));
  pass->estimate = fmax(pass->estimate, event_error);
  estimate_errors(pass, fmax(event_error, fmax(singular_error, switch_error)), snapshots);
  return store(pass, false, snapshots);
}

// A front may end at an infinite speed, as at the centre of a sphere. So the error is that of the
// time, or of the solution a little earlier.
static Status report_meeting(Pass *pass, size_t filled) {
  Level *level = pass->integrator.level;
  size_t layer = pass->integrator.vanished;
  Window last = level->solution.window;
  double left = placement_time_to_close(collocation_placement(&level->solution), layer);
  double other = placement_time_to_close(collocation_placement(&level->reference), layer);
  real t = last.origin + (last.start + last.length);
  double error = fmin(fmax(left, other) / (double)t, 1);
  *pass->task->meeting = (Meeting){true, layer, filled + 1, t + fmin(left, error * (double)t)};
  Snapshot *snapshot = pass->task->snapshots + filled;
  pass->estimate = fmax(pass->estimate, error);
  estimate_errors(pass, error, snapshot);
  pass->records[filled].distance = 0;
  return store(pass, false, snapshot);
}

static real next_requested(const Stop *stop) {
  while (!stop->requested) stop++;
  return stop->t;
}

static Status integrate(Pass *pass) {
  const SystemEvolution *task = pass->task;
  const Schedule *schedule = task->schedule;
  Integrator *integrator = &pass->integrator;
  Event *event = task->event;
  *task->meeting = (Meeting){0};
  TRY(integrator_open(integrator));
  Stepper stepper = integrator_stepper(integrator);
  if (event) pass->search = event_search_for(event, task->goal.tolerance, measure_event, pass);
  size_t filled = schedule->stops[0].requested;
  double singular_error = 0;
  for (const Stop *stop = schedule->stops + 1;
       stop < schedule->stops + schedule->count && !pass->search.found; stop++) {
    if (stop[-1].requested || stop[-1].t == 0) integrator->target = next_requested(stop);
    // With an event, the solution may be wanted at any time but the first instants after a switch.
    if (event) integrator->target = stop[-1].t + real_min(event->first_time, stop->t - stop[-1].t);
    Status status =
        event ? event_advance(&pass->search, &stepper, stop) : stepper_advance(&stepper, stop);
    if (status == STATUS_LAYER_VANISHED) {
      TRY(report_meeting(pass, filled++));
      break;
    }
    TRY(status);
    singular_error = fmax(singular_error, stop->freezing_error);
    if (!stop->requested && !pass->search.found) continue;
    real t = pass->search.found ? pass->search.t : stop->t;
    TRY(report_at(pass, t, singular_error, task->snapshots + filled++ * task->system->count));
  }
  finish_estimates(pass, filled);
  if (event) event_record(event, &pass->search, filled);
  return STATUS_OK;
}

static Status integrate_to_tolerance(Job *job, const SystemEvolution *task, Enthalpy *enthalpy) {
  double tolerance = task->goal.tolerance, factor = fmin(LOOSEST_TOLERANCE / tolerance, 1),
         best = INFINITY, work = 0;
  int failures = 0;
  Record *records;
  TRY(SCRATCH(job, records, (task->schedule->event_count + 1) * task->system->count));
  for (int count = 1;; count++) {
    LocalTolerance local = {fmax(factor * TIME_PART * tolerance, LEAST_LOCAL_TOLERANCE),
                            fmax(factor * SPACE_PART * tolerance, LEAST_LOCAL_TOLERANCE), tolerance,
                            decay_floor(tolerance)};
    Pass pass = {job, task, .records = records,
                 .integrator = {.job = job,
                                .system = task->system,
                                .schedule = task->schedule,
                                .given_mesh = task->mesh,
                                .degree = degree_for(task->goal),
                                .scheme.enthalpy = enthalpy,
                                .tolerance = local}};
    Status status = integrate(&pass);
    integrator_close(&pass.integrator);
    TRY(status);
    work += pass.integrator.work;
    failures += pass.estimate > best / 2;
    bool is_futile = failures == MOST_FAILURES || local.in_time == LEAST_LOCAL_TOLERANCE;
    bool is_too_dear = work + NEXT_PASS_COST * pass.integrator.work > 2 * pass.integrator.most_work;
    if (pass.estimate <= tolerance || is_futile || is_too_dear || count == MOST_PASSES)
      return STATUS_OK;
    best = pass.estimate < 1 / MARGIN ? pass.estimate
                                      : INFINITY; // without a digit, any change is luck
    factor *= fmax(tolerance / pass.estimate / MARGIN, STEEPEST_CUT);
  }
}

// To round-off, with a degree for each smooth piece.
static Status store_initial(Job *job, const SystemEvolution *task) {
  const System *system = task->system;
  HpMesh mesh = {0};
  for (const Piece *piece = system->resolution.pieces;
       piece < system->resolution.pieces + system->resolution.count; piece++) {
    int degree = int_max(piece->degree[ROLE_LOAD][0] + 1, LEAST_INITIAL_DEGREE);
    TRY(hp_mesh_add(job, &mesh, piece->lo, piece->hi, int_min(degree, MAX_DEGREE)));
  }
  Galerkin galerkin;
  Instant instant = {.load = 1};
  real *x;
  Mesh chosen = hp_mesh_view(&mesh);
  TRY(galerkin_open(job, &job->scratch, system, &chosen, &galerkin));
  TRY(SCRATCH(job, x, galerkin.discrete.size));
  TRY(point_values_open(job, &job->scratch, system->count, galerkin.discrete.points.count,
                        &instant.at));
  TRY(transfer_initial(&galerkin, x));
  discretization_evaluate(&galerkin.discrete, x, &instant.at);
  for (int i = 0; i < system->count; i++) {
    task->snapshots[i].estimate = LEAST_ESTIMATE;
    TRY(transfer_to_solution(&galerkin, &instant, x, i, task->snapshots[i].arena,
                             task->snapshots[i].solution));
  }
  return STATUS_OK;
}

Status system_evolve(Job *job, const SystemEvolution *task) {
  if (task->system->models->fronts) TRY(motion_begin(job, task->system));
  if (task->schedule->stops[0].requested) {
    Job step = job_begin_step(job);
    TRY(job_end_step(job, &step, store_initial(&step, task)));
  }
  if (task->schedule->count == 1) return STATUS_OK;
  Enthalpy enthalpy = {.tabulate = task->tabulate_capacity, .context = task->context};
  Status status = enthalpy_open(job, task->system, &enthalpy);
  if (status == STATUS_OK) status = integrate_to_tolerance(job, task, &enthalpy);
  enthalpy_close(job, &enthalpy);
  return status;
}
