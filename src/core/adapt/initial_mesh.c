#include "core/adapt/initial_mesh.h"

enum {
  SAMPLES = 17,            // of the coefficients, in an element
  BISECTIONS = 50,         // locate a sign change to round-off
  MOST_ELEMENTS = 1 << 15, // beyond a few for each layer
  ELEMENTS_PER_LAYER = 8,
  LEAST_DEGREE = 4, // leaves degree 2 to compare with
  MOST_DEGREE = 20, // leaves room for refinement in p
};

// An element of moderate degree resolves this many e-foldings, or radians.
static const double REACH = 8;

// Samples keep this fraction of their spacing from the ends, where a coefficient may be infinite.
static const double INSET = 0.02;

// An element is not halved below so many ulps, or so small a part of its piece.
static const double LEAST_ULPS = 256, LEAST_FRACTION = 1e-30;

typedef struct {
  Worker host;
  const Model *model;
  const Piece *piece;
  double tolerance, shift, reaction;
  HpMesh *mesh;
} Grading;

// On an interval, at their largest.
typedef struct {
  double decay, wave; // |Re r| and |Im r|
  double c;
  real turning_point; // a sign change of gamma or c; NaN if there is none
} Rates;

// The coefficients at some points. c has its shift, and capacity is zero without one.
typedef struct {
  real beta[SAMPLES], gamma[SAMPLES], c[SAMPLES], capacity[SAMPLES];
} Samples;

static Status sample(Grading *grading, int count, const real *x, Samples *at) {
  const Model *model = grading->model;
  Worker *host = &grading->host;
  size_t layer = grading->piece->layer;
  TRY(field_sample(&model->beta, host, layer, count, x, at->beta));
  TRY(field_sample(&model->gamma, host, layer, count, x, at->gamma));
  TRY(field_sample(&model->c, host, layer, count, x, at->c));
  for (int i = 0; i < count; i++) at->capacity[i] = 0;
  if (grading->shift == 0) return STATUS_OK;
  TRY(field_sample(&model->capacity, host, layer, count, x, at->capacity));
  for (int i = 0; i < count; i++) at->c[i] += grading->shift * at->capacity[i];
  return STATUS_OK;
}

static bool varies(const Grading *grading) {
  const Model *model = grading->model;
  size_t layer = grading->piece->layer;
  if (grading->shift != 0 && field_varies(&model->capacity, layer)) return true;
  return field_varies(&model->beta, layer) || field_varies(&model->gamma, layer) ||
         field_varies(&model->c, layer);
}

static bool is_negative(const Samples *at, bool of_c, int i) {
  return (of_c ? at->c[i] : at->gamma[i]) < 0;
}

static Status bisect(Grading *grading, bool of_c, real lo, real hi, bool negative_at_lo,
                     real *root) {
  for (int i = 0; i < BISECTIONS; i++) {
    Samples at;
    *root = lo + (hi - lo) / 2;
    TRY(sample(grading, 1, root, &at));
    if (is_negative(&at, of_c, 0) == negative_at_lo)
      lo = *root;
    else
      hi = *root;
  }
  return STATUS_OK;
}

static Status measure_rates(Grading *grading, real lo, real hi, Rates *rates) {
  int count = varies(grading) ? SAMPLES : 1;
  real x[SAMPLES];
  Samples at;
  for (int i = 0; i < count; i++) x[i] = lo + (hi - lo) * (i + INSET) / (SAMPLES - (1 - 2 * INSET));
  TRY(sample(grading, count, x, &at));
  *rates = (Rates){.turning_point = NAN};
  for (int i = 0; i < count; i++) {
    // r = drift +- sqrt(discriminant)
    double drift = (double)(at.gamma[i] / (2 * at.beta[i]));
    double ratio = (double)(at.c[i] / at.beta[i]);
    // In time, a negative c makes the smoothest modes grow, rather than making waves.
    if (at.capacity[i] > 0) ratio = fabs(ratio);
    double discriminant = drift * drift + ratio;
    rates->decay = fmax(rates->decay, fabs(drift) + sqrt(fmax(discriminant, 0)));
    rates->wave = fmax(rates->wave, sqrt(fmax(-discriminant, 0)));
    rates->c = fmax(rates->c, fabs((double)at.c[i]));
  }
  if (rates->decay * (hi - lo) < REACH) return STATUS_OK;
  for (int of_c = 0; of_c < 2; of_c++)
    for (int i = 1; i < count; i++) {
      bool was_negative = is_negative(&at, of_c, i - 1);
      if (was_negative != is_negative(&at, of_c, i))
        return bisect(grading, of_c, x[i - 1], x[i], was_negative, &rates->turning_point);
    }
  return STATUS_OK;
}

// From one degree to the next, u's Legendre coefficients fall by about a twelfth of the element's
// width in units of the shortest length. The element must also hold the coefficients' own detail.
static int first_degree(const Grading *grading, real width, const Rates *rates) {
  const double widest = 1.5, round_up = 0.9;
  const Model *model = grading->model;
  double relative_width = (double)(width / (model->edge[model->layers] - model->edge[0]));
  relative_width = fmin(relative_width + (double)width * (rates->decay + rates->wave) / 4, widest);
  double degree = log(grading->tolerance) / log(relative_width / 12) + 2;
  double digits = log(grading->tolerance) / log(REAL_EPSILON); // as a fraction of all there are
  for (Role role = 0; role < ROLES; role++)
    degree = fmax(degree, digits * piece_degree(grading->piece, role, width) + 3);
  return (int)fmin(fmax(degree + round_up, LEAST_DEGREE), MOST_DEGREE);
}

static bool can_split(const Grading *grading, real width, real middle) {
  if (grading->mesh->count >= MOST_ELEMENTS + ELEMENTS_PER_LAYER * grading->model->layers)
    return false;
  return width > LEAST_ULPS * REAL_EPSILON * real_abs(middle) &&
         width > LEAST_FRACTION * (grading->piece->hi - grading->piece->lo);
}

// Halves [lo, hi] while it is too long for an oscillation, or for a layer at a `graded` end.
static Status grade(Grading *grading, real lo, real hi, bool graded_lo, bool graded_hi) {
  Rates rates;
  TRY(worker_poll(&grading->host));
  TRY(measure_rates(grading, lo, hi, &rates));
  real width = hi - lo, middle = lo + width / 2;
  bool turns = !real_is_nan(rates.turning_point);
  bool hides_layer = (graded_lo || graded_hi) && rates.decay * width > REACH;
  bool hides_wave = rates.wave * width > REACH;
  if ((turns || hides_layer || hides_wave) && can_split(grading, width, middle)) {
    if (turns) middle = rates.turning_point;
    TRY(grade(grading, lo, middle, graded_lo, turns));
    return grade(grading, middle, hi, turns, graded_hi);
  }
  grading->reaction += rates.c * (double)width;
  return hp_mesh_add(grading->host.job, grading->mesh, lo, hi,
                     first_degree(grading, width, &rates));
}

Status initial_mesh(Job *job, const Model *model, const Resolution *resolution, double tolerance,
                    double shift, HpMesh *mesh, double *reaction) {
  Grading grading = {
      .host = job_host(job), .model = model, .tolerance = tolerance, .shift = shift, .mesh = mesh};
  *mesh = (HpMesh){0};
  for (size_t k = 0; k < resolution->count; k++) {
    grading.piece = &resolution->pieces[k];
    TRY(grade(&grading, grading.piece->lo, grading.piece->hi, true, true));
  }
  *reaction = grading.reaction;
  return STATUS_OK;
}
