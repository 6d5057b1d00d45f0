#include "core/nonlinear/globalization.h"

enum {
  MOST_ATTEMPTS = 400,      // of each method
  STEPS_BETWEEN_TRIALS = 3, // in pseudo-time, after which the steady problem is tried again
};

static const Homotopy STEADY = {.load = 1};

// Steps lengthen after a success, and shorten after a failure, by these factors.
static const double LENGTHENING = 2.5, SHORTENING = 4;

// A step this short, relative to the way so far, shows a fold or a blow-up.
static const double SHORTEST_LOAD_STEP = 1e-4, SHORTEST_TIME_STEP = 1e-6;

// The first step is sought over this range, since the problem's own scale is not known.
static const double STEP_RANGE = 1e40;

// A concentration or a temperature in kelvins often has a second, meaningless solution below zero,
// to which a long step may jump. So an unknown may only turn negative gently: by no more than the
// second of these parts of its size in one step. It counts as negative below the first.
static const double NEGATIVE = 1e-3, MOST_CROSSING = 1e-2;

static double least_value(const Newton *newton, int i) {
  const Discretization *discrete = &newton->galerkin.discrete;
  real least = INFINITY;
  for (size_t q = 0; q < discrete->points.count; q++)
    least = real_min(least, newton->instant.at.value[i * discrete->points.count + q]);
  return (double)least;
}

static bool jumps_below_zero(const Newton *before, const Newton *after) {
  double sizes[MOST_UNKNOWNS];
  discretization_magnitudes(&before->galerkin.discrete, before->x, sizes);
  for (int i = 0; i < before->galerkin.discrete.unknowns; i++) {
    bool was_positive = least_value(before, i) > -NEGATIVE * sizes[i];
    if (was_positive && sizes[i] > 0 && least_value(after, i) < -MOST_CROSSING * sizes[i])
      return true;
  }
  return false;
}

// Moves *state to the problem's solution, if that is found.
static Status attempt(Adaptive *adaptive, Homotopy homotopy, Newton **state, bool *found) {
  Newton *next;
  int before = adaptive->iterations;
  Status status = adaptive_approximate(adaptive, *state, homotopy, &next);
  bool is_linear = adaptive->iterations == before + 1;
  *found = status == STATUS_OK && (is_linear || !jumps_below_zero(*state, next));
  if (*found) *state = next;
  return is_iterate_failure(status) ? STATUS_OK : status;
}

static Homotopy by_load(double part) { return (Homotopy){.load = part}; }
static Homotopy by_beta(double part) { return (Homotopy){.linearity = 1 - part}; }

// Follows a family of problems from 0 towards 1. *part is how far it gets, or NaN if not even to 0.
static Status continue_along(Adaptive *adaptive, Homotopy (*family)(double), Newton **state,
                             double *part) {
  bool found;
  TRY(attempt(adaptive, family(0), state, &found));
  *part = found ? 0 : NAN;
  double step = 1 / SHORTENING;
  for (int k = 0; k < MOST_ATTEMPTS && *part < 1 && !adaptive_is_out_of_work(adaptive); k++) {
    double next = fmin(*part + step, 1);
    TRY(attempt(adaptive, family(next), state, &found));
    step = found ? step * LENGTHENING : (next - *part) / SHORTENING;
    if (found) *part = next;
    if (step < SHORTEST_LOAD_STEP * *part || step < 1 / STEP_RANGE) break;
  }
  return STATUS_OK;
}

static Status continue_in_load(Adaptive *adaptive, Newton **state, double *load) {
  double part;
  TRY(continue_along(adaptive, by_load, state, load));
  if (!isnan(*load)) return STATUS_OK;
  TRY(continue_along(adaptive, by_beta, state, &part));
  return part == 1 ? continue_along(adaptive, by_load, state, load) : STATUS_OK;
}

// The time in which diffusion crosses the domain, with a capacity of 1.
static Status diffusion_time(Newton *guess, double *time) {
  const Discretization *discrete = &guess->galerkin.discrete;
  double length = (double)(discrete->mesh.hi - discrete->mesh.lo), diffusivity = 0;
  TRY(galerkin_linearize(&guess->galerkin, &guess->instant, guess->x));
  for (size_t k = 0; k < discrete->unknowns * discrete->system->models->layers; k++)
    diffusivity = fmax(diffusivity, guess->galerkin.diffusivity[k]);
  *time = diffusivity > 0 ? length * length / diffusivity : 1;
  return STATUS_OK;
}

static Status step_in_pseudo_time(Adaptive *adaptive, Newton **state, bool *found) {
  double unit, elapsed = 0;
  TRY(diffusion_time(*state, &unit));
  double step = unit;
  for (int k = 0, steps = 0; k < MOST_ATTEMPTS && !adaptive_is_out_of_work(adaptive); k++) {
    TRY(attempt(adaptive, (Homotopy){1, .inverse_step = 1 / step}, state, found));
    if (*found) elapsed += step;
    step = *found ? step * LENGTHENING : step / SHORTENING;
    bool tries_steady = *found && ++steps % STEPS_BETWEEN_TRIALS == 0;
    *found = false;
    if (tries_steady) TRY(attempt(adaptive, STEADY, state, found));
    bool is_in_range = step > unit / STEP_RANGE && step < unit * STEP_RANGE;
    if (*found || !is_in_range || step < SHORTEST_TIME_STEP * elapsed) break;
  }
  return STATUS_OK;
}

Status find_steady_state(Adaptive *adaptive, Newton **result) {
  TRY(adaptive_fit_guess(adaptive));
  Newton *guess = adaptive->guess;
  discretization_evaluate(&guess->galerkin.discrete, guess->x, &guess->instant.at);
  double slack[MOST_UNKNOWNS];
  discretization_magnitudes(&guess->galerkin.discrete, guess->x, slack);
  for (int i = 0; i < adaptive->system->count; i++) slack[i] *= NEGATIVE;
  SlotSet rational = system_rational_slots(adaptive->system);
  adaptive->system->not_negative = rational & ~terms_negative(&guess->galerkin.discrete.points,
                                                              &guess->instant.at, rational, slack);
  TRY(galerkin_residual(&guess->galerkin, &guess->instant, guess->x, guess->residual));
  bool found;
  double load = NAN;
  *result = guess;
  TRY(attempt(adaptive, STEADY, result, &found));
  if (found) return STATUS_OK;
  if (adaptive->system->count > 1)
    TRY(attempt(adaptive, (Homotopy){1, .is_undamped = true}, result, &found));
  if (found) return STATUS_OK;
  TRY(continue_in_load(adaptive, result, &load));
  if (load == 1) return STATUS_OK;
  *result = guess;
  TRY(step_in_pseudo_time(adaptive, result, &found));
  if (found) return STATUS_OK;
  // Now a solution of any sign will do. Or this fails as the first attempt did, with its reason.
  Status status = adaptive_approximate(adaptive, guess, STEADY, result);
  if (status != STATUS_SINGULAR && status != STATUS_NO_CONVERGENCE) return status;
  adaptive->job->failure = (Finding){status == STATUS_SINGULAR ? "singular" : NULL, .value = load};
  return STATUS_NO_CONVERGENCE;
}
