#include "core/nonlinear/integrator.h"

#include "core/nonlinear/remesh.h"

#include <string.h>

enum {
  STAGES_OF_SOLUTION = 5,
  ERROR_ORDER = STAGES_OF_SOLUTION + 1,
  MOST_REJECTIONS = 6,  // of one step, after which its error may be that of its start
  MANY_ITERATIONS = 12, // after which a longer step would probably fail
  // The limit on work also allows this many steps like the first, so a large mesh is not cut short.
  BASE_STEPS = 2000,
  STEPS_PER_EVENT = 100,
  RESIDUALS_PER_STEP = 40,
};

static const double MOST_WORK = 1e10; // about ten seconds

// Past the limit on work the tolerances give way, by a digit for each such part of it. At the last
// of these parts the integration fails.
static const double WORK_PER_DIGIT = 0.15, MOST_OVERRUN = 1, LOOSEST_TOLERANCE = 1e-2;

// Newton's method stops at this part of the step's tolerance, since its errors all have one sign.
static const double NEWTON_MARGIN = 0.01;

// The usual factors of step control.
static const double SAFETY = 0.85, MOST_SHORTENING = 0.1, MOST_LENGTHENING = 6;

// After Newton's method has failed, steps stay below this part of that one, which then recovers.
static const double AFTER_FAILURE = 0.4, CEILING_RECOVERY = 1.25;

// A mode that is still below the tolerance is followed only if it grows by no more than this in a
// step.
static const double MOST_E_FOLDINGS = 3;

// The first step is this part of the first interval, or of a ramp.
static const double FIRST_STEP = 1e-3, FIRST_OF_RAMP = 0.05;

// A ramp delays the solution by this part of what the tolerance in time allows.
static const double RAMP_PART = 0.1;

// A step this short no longer advances the time since the last stop, or never will have to.
static const double SHORTEST_BY_GONE = 1e-13, SHORTEST_BY_LEFT = 1e-60;

// Steps shrink because of a blow-up if u grows this many times faster than the time so far does.
static const double BLOW_UP_GROWTH = 1e4;

// An unknown that is rising from nothing counts as no more than this many times its size.
static const double MOST_RISE = 1000;

// A dormant unknown inherits the errors that the others are allowed between requested times.
static const double DORMANT_FLOOR = 1e-3;

// A step may leave a coefficient's domain by this many times its error.
static const double SLACK_IN_ERRORS = 10;

// A step covers at most the first part of the time in which a layer would vanish. The layer counts
// as gone when that time is the second part of what the tolerance allows, or the third of the time
// so far, since its width is then lost in the rounding of its edges.
static const double MOST_CLOSING = 0.9, CLOSED = 0.01, LEAST_CLOSING = 1e-10;

static const double FINEST_FIRST_CELL = 1e-8; // of the domain

static Status change_mesh(Integrator *integrator, const Mesh *mesh) {
  Level *old = integrator->level, *level = &integrator->levels[old == integrator->levels];
  TRY(level_open(integrator->job, integrator->system, &integrator->scheme, mesh,
                 integrator->steps > 0 ? old : NULL, level));
  if (old) integrator->work += level_work(old);
  integrator->level = level;
  integrator->is_disturbed = true;
  return STATUS_OK;
}

static Status change_to(Integrator *integrator, const HpMesh *mesh) {
  Mesh view = hp_mesh_view(mesh);
  return change_mesh(integrator, &view);
}

static void note_peaks(Integrator *integrator, const real *x, double weight) {
  double sizes[MOST_UNKNOWNS];
  discretization_magnitudes(&integrator->level->solution.galerkin.discrete, x, sizes);
  for (int i = 0; i < integrator->system->count; i++) {
    integrator->peaks[i] = fmax(integrator->peaks[i], weight * sizes[i]);
    integrator->norm.least[i] =
        fmax(integrator->norm.least[i], integrator->tolerance.floor * integrator->peaks[i]);
  }
}

// A quench draws its heat from the whole cell beside a front, and would throw the front too far. So
// the first mesh is graded towards each, and soon coarsens where it need not be.
static Status add_first_cells(Integrator *integrator, const Piece *piece, real lo, real hi,
                              HpMesh *mesh) {
  const Model *start = integrator->system->start;
  const Front *fronts = start ? start->fronts + piece->layer : NULL;
  bool at_front = start && ((lo == piece->layer && fronts[0].latent != 0) ||
                            (hi == piece->layer + 1 && fronts[1].latent != 0));
  real thickness = start ? start->edge[piece->layer + 1] - start->edge[piece->layer] : 0;
  if (!at_front ||
      (hi - lo) * thickness < FINEST_FIRST_CELL * (start->edge[start->layers] - start->edge[0]))
    return hp_mesh_add(integrator->job, mesh, lo, hi, integrator->degree);
  TRY(add_first_cells(integrator, piece, lo, (lo + hi) / 2, mesh));
  return add_first_cells(integrator, piece, (lo + hi) / 2, hi, mesh);
}

Status integrator_open(Integrator *integrator) {
  tableau_make(STAGES_OF_SOLUTION, &integrator->scheme.tableaus[0]);
  tableau_make(STAGES_OF_SOLUTION - 1, &integrator->scheme.tableaus[1]);
  TRY(ramp_open(integrator->job, integrator->system, &integrator->scheme.ramp));
  if (integrator->given_mesh) {
    TRY(change_mesh(integrator, integrator->given_mesh));
  } else {
    const Resolution *resolution = &integrator->system->resolution;
    HpMesh mesh = {0};
    for (const Piece *piece = resolution->pieces; piece < resolution->pieces + resolution->count;
         piece++)
      TRY(add_first_cells(integrator, piece, piece->lo, piece->hi, &mesh));
    TRY(change_to(integrator, &mesh));
  }
  note_peaks(integrator, integrator->level->solution.start, 1);
  integrator->norm.floor = DORMANT_FLOOR;
  for (int i = 0; integrator->system->count > 1 && i < integrator->system->count; i++)
    if (integrator->peaks[i] == 0) integrator->norm.dormant |= slot_bit(i);
  integrator->system->not_negative = system_rational_slots(integrator->system);
  double steps = BASE_STEPS + STEPS_PER_EVENT * (double)integrator->schedule->event_count;
  integrator->most_work =
      MOST_WORK + steps * RESIDUALS_PER_STEP * integrator->level->solution.galerkin.residual_work;
  return STATUS_OK;
}

void integrator_close(Integrator *integrator) {
  if (integrator->level) integrator->work += level_work(integrator->level);
  for (int k = 0; k < 2; k++) job_release(integrator->job, &integrator->levels[k].arena);
}

static double overrun(const Integrator *integrator) {
  return fmax((integrator->work + level_work(integrator->level)) / integrator->most_work - 1, 0);
}

static double relaxed(const Integrator *integrator, double tolerance) {
  tolerance = fmax(tolerance, integrator->stop->data_noise);
  return fmax(tolerance,
              fmin(tolerance * pow(10, overrun(integrator) / WORK_PER_DIGIT), LOOSEST_TOLERANCE));
}

static MeshQuality quality_of(const Integrator *integrator) {
  const Collocation *solution = &integrator->level->solution;
  HiddenSearch hidden = {&solution->galerkin.discrete, galerkin_points(&solution->galerkin),
                         window_time(solution->window, 1), integrator->norm.sizes,
                         integrator->scheme.enthalpy->is_tabulated};
  return (MeshQuality){&solution->galerkin,
                       solution->end,
                       &integrator->norm,
                       solution->weights,
                       relaxed(integrator, integrator->tolerance.in_space),
                       hidden};
}

// Judges the mesh by the end of the step, and carries the start to a better one if there is any.
static Status adapt_mesh(Integrator *integrator, bool is_strict, bool *changed) {
  *changed = false;
  if (integrator->given_mesh) return STATUS_OK;
  MeshQuality quality = quality_of(integrator);
  Job step = job_begin_step(integrator->job);
  HpMesh mesh;
  Status status = remesh(&step, &quality, is_strict, &mesh);
  *changed = status == STATUS_OK && mesh.count > 0;
  if (*changed) status = change_to(integrator, &mesh);
  arena_free(&step.scratch);
  return status;
}

// Makes the end of the last step the start of the next.
static Status move_on(Integrator *integrator) {
  if (!integrator->has_stepped) return STATUS_OK;
  collocation_move_on(&integrator->level->solution);
  collocation_move_on(&integrator->level->reference);
  integrator->has_stepped = integrator->is_disturbed = false;
  bool changed;
  return adapt_mesh(integrator, false, &changed);
}

static void head_for(void *self, const Stop *stop) {
  Integrator *integrator = self;
  integrator->stop = stop;
  if (stop[-1].switches) integrator->switched = stop[-1].t;
  if (stop[-1].t == 0) integrator->ceiling = INFINITY;
  if (stop[-1].t == 0) integrator->step = FIRST_STEP * stop->t;
}

static real horizon_of(const Integrator *integrator) {
  return integrator->schedule->stops[integrator->schedule->count - 1].t;
}

static real since_switch(const Integrator *integrator, Window window) {
  return (window.origin - integrator->switched) + (window.start + window.length);
}

static Status take_step(Integrator *integrator, Collocation *method, Window window,
                        ErrorNorm *norm) {
  const Collocation *solution = &integrator->level->solution;
  method->galerkin.discrete.host.done =
      (double)((window.origin + window.start) / horizon_of(integrator));
  if (method == solution)
    collocation_extrapolate(method, integrator->trusts_trend ? window.length : 0);
  else
    collocation_predict(method, solution);
  double tolerance = NEWTON_MARGIN * relaxed(integrator, integrator->tolerance.in_time);
  return collocation_step(method, window, since_switch(integrator, window), tolerance, norm);
}

static Status step_solution(Integrator *integrator, Window window) {
  ErrorNorm *norm = &integrator->norm;
  real left = (integrator->target - window.origin) - (window.start + window.length);
  norm->time_left = left > SAME_TIME * integrator->target ? (double)left : 0;
  norm->time_to_last = (double)(horizon_of(integrator) - (window.origin + window.start));
  norm->time_gone = (double)(window.origin + (window.start + window.length));
  norm->most_rise = fmin(1 + norm->time_left / (double)since_switch(integrator, window), MOST_RISE);
  return take_step(integrator, &integrator->level->solution, window, norm);
}

static Status step_reference(Integrator *integrator, Window window) {
  ErrorNorm norm = integrator->norm;
  return take_step(integrator, &integrator->level->reference, window, &norm);
}

// Relative to the tolerance. `slack` gets what each unknown may be wrong by, before any fading.
static Status estimate_error(Integrator *integrator, bool may_be_disturbed, double *error,
                             double *slack) {
  Collocation *solution = &integrator->level->solution;
  double tolerance = relaxed(integrator, integrator->tolerance.in_time);
  TRY(collocation_estimate(solution));
  discretization_magnitudes(&solution->galerkin.discrete, solution->stage, slack);
  MeshQuality quality = quality_of(integrator);
  double relative = remesh_largest_tail(&quality) + integrator->tolerance.overall;
  for (int i = 0; i < integrator->system->count; i++)
    slack[i] = SLACK_IN_ERRORS * (slack[i] + relative * integrator->norm.sizes[i]);
  *error = error_norm_of(&integrator->norm, &solution->galerkin, solution->stage) / tolerance;
  if (!may_be_disturbed) return STATUS_OK;
  collocation_filter(solution);
  *error = fmin(*error,
                error_norm_of(&integrator->norm, &solution->galerkin, solution->stage) / tolerance);
  return STATUS_OK;
}

// Sets *changed if an unknown that was taken not to be negative is so, beyond its error.
static Status check_coefficients(Integrator *integrator, const double *slack, bool *changed) {
  Collocation *solution = &integrator->level->solution;
  Instant instant = collocation_end(solution);
  SlotSet *not_negative = &integrator->system->not_negative;
  SlotSet negative =
      terms_negative(&solution->galerkin.discrete.points, &instant.at, *not_negative, slack);
  *not_negative &= ~negative;
  *changed = negative != 0;
  return galerkin_check(&solution->galerkin, &instant, solution->end, slack);
}

// Whether the step may have passed over a narrow feature, where neither of its ends holds one.
static bool may_skip_feature(const Integrator *integrator) {
  const Collocation *solution = &integrator->level->solution;
  const Discretization *discrete = &solution->galerkin.discrete;
  HiddenSearch search = quality_of(integrator).hidden;
  for (const Cell *cell = discrete->cells; cell < discrete->cells + discrete->cell_count; cell++) {
    if (!hidden_in(&search, cell, 1, solution->start, solution->end)) continue;
    bool in_space = hidden_in(&search, cell, 1, solution->start, solution->start) ||
                    hidden_in(&search, cell, 1, solution->end, solution->end);
    if (!in_space) return true;
  }
  return false;
}

static bool follows_switch(const Integrator *integrator, Window window) {
  return window.origin == integrator->switched && window.start == 0;
}

// A step this short has no lasting error.
static bool is_instant(const Integrator *integrator, Window window) {
  return window.length < integrator->tolerance.in_time * integrator->norm.time_left;
}

// After a switch or a new mesh, the error of a step may stay large however short the step is.
static bool is_excused(const Integrator *integrator, Window window, double error) {
  if (!is_instant(integrator, window)) return false;
  real ramp = integrator->scheme.ramp.duration;
  if (follows_switch(integrator, window) && (ramp == 0 || window.length < FIRST_STEP * ramp))
    return true;
  bool is_small = error * integrator->tolerance.in_time < LOOSEST_TOLERANCE * LOOSEST_TOLERANCE;
  return is_small && integrator->rejections >= MOST_REJECTIONS;
}

// By what factor the next step may be longer than this accepted one, whatever its error.
static double most_lengthening(Integrator *integrator) {
  Collocation *solution = &integrator->level->solution;
  const Galerkin *galerkin = &solution->galerkin;
  if (solution->iterations > MANY_ITERATIONS) return 1;
  double e_foldings = log(collocation_speed(solution, &integrator->norm, true) /
                          collocation_speed(solution, &integrator->norm, false));
  for (size_t k = 0; k < galerkin->discrete.cell_count * galerkin->discrete.unknowns; k++)
    if (solution->weights[k] * integrator->tolerance.in_time > 1) // it is below the tolerance
      e_foldings = fmax(e_foldings, galerkin->cell_growth[k] * (double)solution->window.length);
  return e_foldings > 0 ? fmax(MOST_E_FOLDINGS / e_foldings, 1) : INFINITY;
}

// For a step that is short enough. Sets has_stepped, unless it has to be taken again as it is.
static Status accept_step(Integrator *integrator, Window window, double *slack) {
  bool changed;
  TRY(adapt_mesh(integrator, true, &changed));
  if (changed) return STATUS_OK;
  // What earlier steps left fades with the time since the switch.
  double fading = 1 - (double)(window.length / since_switch(integrator, window));
  for (int i = 0; i < integrator->system->count; i++)
    slack[i] = fmax(slack[i], fading * integrator->slack[i]);
  TRY(check_coefficients(integrator, slack, &changed));
  if (changed) return STATUS_OK;
  TRY(step_reference(integrator, window));
  if (overrun(integrator) > 0)
    integrator->excess = relaxed(integrator, integrator->tolerance.in_time);
  memcpy(integrator->slack, slack, sizeof integrator->slack);
  integrator->has_stepped = true;
  return STATUS_OK;
}

// Sets *factor for the length of the next try, and has_stepped if this one is accepted.
static Status try_step(Integrator *integrator, Window window, double *factor) {
  bool is_first = follows_switch(integrator, window);
  double error, slack[MOST_UNKNOWNS] = {0};
  TRY(step_solution(integrator, window));
  TRY(estimate_error(integrator, is_first || integrator->is_disturbed, &error, slack));
  *factor = fmin(fmax(SAFETY * pow(error, -1.0 / ERROR_ORDER), MOST_SHORTENING), MOST_LENGTHENING);
  // Steps that are far too long damp a growing mode, so the first is below one e-folding.
  double e_foldings = integrator->level->solution.galerkin.growth * (double)window.length;
  if (is_first && e_foldings > 1) {
    *factor = fmin(*factor, 1 / (2 * e_foldings));
  } else if (!(error <= 1) && !is_excused(integrator, window, error)) {
    integrator->rejections++;
  } else if (!is_instant(integrator, window) && may_skip_feature(integrator)) {
    *factor = AFTER_FAILURE;
  } else {
    TRY(accept_step(integrator, window, slack));
    *factor =
        integrator->has_stepped && error <= 1 ? fmin(*factor, most_lengthening(integrator)) : 1;
  }
  return STATUS_OK;
}

static Status give_up(Integrator *integrator, Status status, Window window) {
  const Collocation *solution = &integrator->level->solution;
  const Discretization *discrete = &solution->galerkin.discrete;
  double sizes[MOST_UNKNOWNS];
  discretization_magnitudes(discrete, solution->start, sizes);
  // The finding's layer is the number of the unknown that is nearest to its peak.
  size_t highest = 0;
  for (int i = 1; i < discrete->unknowns; i++)
    if (sizes[i] * integrator->peaks[highest] > sizes[highest] * integrator->peaks[i]) highest = i;
  real t = window.origin + window.start;
  bool grows = solution->galerkin.growth * (double)t > BLOW_UP_GROWTH;
  integrator->job->failure = (Finding){grows ? "u" : NULL, highest, (double)t, sizes[highest]};
  return status;
}

// A failure that the data explain, and not a solution that has grown beyond all numbers.
static bool blames_data(const Job *job, Status status) {
  bool is_numerical =
      status == STATUS_OK || status == STATUS_NO_CONVERGENCE || status == STATUS_SINGULAR;
  return !is_numerical && !(status == STATUS_NOT_FINITE && isinf(job->failure.value));
}

static Status begin_ramp(Integrator *integrator, Window window) {
  Collocation *solution = &integrator->level->solution;
  Ramp *ramp = &integrator->scheme.ramp;
  real duration = RAMP_PART * integrator->tolerance.in_time * (integrator->target - window.origin);
  ramp->duration = 0;
  if (!system_is_nonlinear(integrator->system)) return STATUS_OK;
  window.length = real_min(duration, integrator->stop->t - window.origin);
  TRY(ramp_begin(ramp, &solution->galerkin, window_time(window, 1), solution->start, duration));
  if (ramp->duration > 0) integrator->step = FIRST_OF_RAMP * duration;
  return STATUS_OK;
}

// Shortens the next step for a layer that is about to vanish, by the last step of either solution.
static Status watch_layers(Integrator *integrator, real t) {
  Collocation *methods[] = {&integrator->level->solution, &integrator->level->reference};
  for (int k = 0; k < 2; k++) {
    const Placement *placement = collocation_placement(methods[k]);
    for (size_t layer = 0; layer < integrator->system->models->layers; layer++) {
      double left = placement_time_to_close(placement, layer);
      integrator->step = real_min(integrator->step, MOST_CLOSING * left);
      if (left > fmax(CLOSED * integrator->tolerance.in_time, LEAST_CLOSING) * t) continue;
      integrator->vanished = layer;
      return STATUS_LAYER_VANISHED;
    }
  }
  return STATUS_OK;
}

static Status cross_window(void *self, real gone, real longest, bool single, real *length) {
  (void)single;
  Integrator *integrator = self;
  Window window = window_before(integrator->stop, gone);
  if (integrator->system->start && integrator->has_stepped)
    TRY(watch_layers(integrator, window.origin + gone));
  TRY(move_on(integrator));
  if (follows_switch(integrator, window)) TRY(begin_ramp(integrator, window));
  integrator->trusts_trend = true;
  integrator->rejections = 0;
  while (!integrator->has_stepped) {
    // Two equal steps are better than a long one and a sliver.
    real step = integrator->step;
    window.length = longest <= step ? longest : real_min(step, longest / 2);
    double factor;
    Status status = try_step(integrator, window, &factor);
    if (status != STATUS_OK && !is_iterate_failure(status)) return status;
    if (status != STATUS_OK) {
      factor = AFTER_FAILURE;
      integrator->ceiling = factor * window.length;
      integrator->trusts_trend = false;
    }
    integrator->step = factor < 1 ? factor * window.length : real_max(step, factor * window.length);
    if (overrun(integrator) > MOST_OVERRUN)
      return give_up(integrator, STATUS_TOO_MUCH_WORK, window);
    bool is_stuck =
        integrator->step < real_max(SHORTEST_BY_GONE * gone, SHORTEST_BY_LEFT * longest);
    if (is_stuck)
      return blames_data(integrator->job, status) ? status
                                                  : give_up(integrator, STATUS_BLOW_UP, window);
  }
  integrator->steps++;
  integrator->ceiling *= CEILING_RECOVERY;
  integrator->step = real_min(integrator->step, integrator->ceiling);
  // A brief peak counts only by its mean over all time, or all that follows would pass for decayed.
  double weight =
      integrator->stop->near_singularity ? (double)(window.length / integrator->target) : 1;
  note_peaks(integrator, integrator->level->solution.end, weight);
  *length = window.length;
  return STATUS_OK;
}

static Status retake(void *self, real length) {
  Integrator *integrator = self;
  Window window = integrator->level->solution.window;
  window.length = length;
  Status status = step_solution(integrator, window);
  if (status == STATUS_OK) status = step_reference(integrator, window);
  return status == STATUS_NO_CONVERGENCE ? give_up(integrator, STATUS_BLOW_UP, window) : status;
}

Stepper integrator_stepper(Integrator *integrator) {
  return (Stepper){integrator, &integrator->step, head_for, cross_window, retake};
}
