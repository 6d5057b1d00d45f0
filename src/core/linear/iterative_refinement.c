#include "core/linear/iterative_refinement.h"

#include <float.h>

// Each pass gains at least a factor of 2, and usually all the digits of a double.
enum { MOST_PASSES = 40 };

// The next correction is taken to fall as the last one did, but for this margin.
static const double RATE_MARGIN = 100;

// A last correction of so many epsilons is ordinary round-off, and no sign of amplification.
static const double ORDINARY_ROUND_OFF = 16;

// With a larger relative error from round-off, the system counts as singular.
static const double NO_DIGITS = 1e-2;

// Largest magnitudes.
typedef struct {
  double value, flux;
} Sizes;

static void include(Sizes *sizes, Unknown unknown, double x) {
  if (unknown.rise * fabs(x) > sizes->value || isnan(x)) sizes->value = unknown.rise * fabs(x);
  if (unknown.is_flux && fabs(x) > sizes->flux) sizes->flux = fabs(x);
}

static double ratio(double part, double whole) { return part == 0 ? 0 : part / whole; }

// One pass. Sets *sizes to those of x, and returns those of the correction relative to them.
static Sizes correct(const LinearSystem *system, real *x, double *step, Sizes *sizes) {
  system->residual(system->context, x, step);
  system->substitute(system->context, step);
  Sizes change = {0, 0};
  *sizes = (Sizes){system->least_level, 0};
  for (size_t i = 0; i < system->size; i++) {
    x[i] += step[i];
    include(&change, system->unknowns[i], step[i]);
    include(sizes, system->unknowns[i], (double)x[i]);
  }
  return (Sizes){ratio(change.value, sizes->value), ratio(change.flux, sizes->flux)};
}

static double largest_response(const LinearSystem *system, double *rows) {
  system->substitute(system->context, rows);
  Sizes response = {0, 0};
  for (size_t i = 0; i < system->size; i++) include(&response, system->unknowns[i], rows[i]);
  return response.value;
}

// Skeel's condition number, from one substitution. The ramp keeps the load from being orthogonal to
// a resonant mode.
static double componentwise(const LinearSystem *system, const real *x, double level, double *rows) {
  system->magnitude(system->context, x, level == 0, rows); // a zero solution would show nothing
  for (size_t i = 0; i < system->size; i++) {
    double along = (double)i / (double)system->size;
    rows[i] *= 0.5 + along * along;
  }
  return largest_response(system, rows) / (level == 0 ? 1 : level);
}

static double normwise(const LinearSystem *system, const real *x, double level, double *rows) {
  if (level == 0) level = 1;
  system->magnitude(system->context, x, level, rows);
  for (size_t i = 0; i < system->size; i++) rows[i] *= irregular_weight(i) / level;
  return largest_response(system, rows);
}

Status iterative_refinement(Job *job, const LinearSystem *system, real *x,
                            Amplification *amplification) {
  double *step;
  TRY(SCRATCH(job, step, system->size));
  for (size_t i = 0; i < system->size; i++) x[i] = 0;
  Worker host = job_host(job);
  Sizes sizes;
  Sizes change = correct(system, x, step, &sizes);
  double before = 1;
  for (int pass = 1; pass < MOST_PASSES; pass++) {
    if (!isfinite(sizes.value + sizes.flux)) return STATUS_OVERFLOW;
    TRY(worker_poll(&host));
    change = correct(system, x, step, &sizes);
    double now = fmax(change.value, change.flux);
    double next = now * fmin(1, RATE_MARGIN * now / before);
    // A flux that is all round-off never settles, so stalling alone is no failure.
    bool stalled = pass > 2 && now > before / 2;
    if (stalled || next <= REAL_EPSILON) break;
    before = now;
  }
  if (!isfinite(sizes.value + sizes.flux)) return STATUS_OVERFLOW;
  double unsettled = fmin(change.value, 1) / REAL_EPSILON / ORDINARY_ROUND_OFF;
  amplification->componentwise = fmax(componentwise(system, x, sizes.value, step), unsettled);
  amplification->normwise = normwise(system, x, sizes.value, step);
  // The factors are in double, whatever `real` is.
  return amplification->componentwise * DBL_EPSILON < NO_DIGITS ? STATUS_OK : STATUS_SINGULAR;
}
