#include "core/eigen/initial_mesh.h"

enum {
  SAMPLES = 32,         // of the coefficients on an element
  NARROWEST_ULPS = 256, // of x: the nodes of a narrower element would have hardly any digits
  MOST_PARTS = 6,       // an element that needs more gives too rough a range, and is only halved
  UNRESOLVED_RATIO = 8, // 3.2 radians a degree: under two unknowns a wavelength
};

// Relative to the domain. It ends the halving near x = 0, where ulps are tiny.
static const double NARROWEST_ELEMENT = 1e-30;

// An element resolves this many radians, or e-foldings, for each degree.
static const double PHASE_PER_DEGREE = 0.4;

// After this many e-foldings, a wall would move no eigenvalue: exp(-2 * 18) is epsilon.
static const double NEGLIGIBLE_DEPTH = 18;

// Of h^2 (c - lambda capacity) / beta on an element.
typedef struct {
  double least, most; // bounds, at the highest eigenvalue
  double steepest;    // about the largest, at the lowest eigenvalue
  double depth;       // the e-foldings from it to the nearest element where a mode may oscillate
} Potential;

// Samples alone could miss a narrow well; the sum of the Legendre coefficients cannot.
static Status bound_potential(Worker *host, const Model *model, EigenvalueRange range, real lo,
                              real hi, Potential *potential) {
  size_t layer = model_layer_at(model, lo, false);
  const Field *fields[] = {&model->beta, &model->c, &model->capacity};
  bool varies = false;
  for (int k = 0; k < 3; k++) varies |= field_varies(fields[k], layer);
  const Rule *rule = gauss_rule(host->job->rules, varies ? SAMPLES : 1);
  if (!rule) return STATUS_NO_MEMORY;
  real x[SAMPLES], values[3][SAMPLES], excess[SAMPLES], series[SAMPLES];
  real width = hi - lo, beta = INFINITY, variation = 0, steepest = 0;
  for (int i = 0; i < rule->count; i++) x[i] = lo + width * (1 + rule->node[i]) / 2;
  for (int k = 0; k < 3; k++) TRY(field_sample(fields[k], host, layer, rule->count, x, values[k]));
  for (int i = 0; i < rule->count; i++) {
    real weight = model_weight(model, x[i]) / model_weight(model, lo + width / 2);
    excess[i] = weight * (values[1][i] - range.top * values[2][i]);
    steepest = real_max(steepest, weight * (values[1][i] - range.bottom * values[2][i]));
    beta = real_min(beta, values[0][i]);
  }
  gauss_analyse(rule, excess, rule->count, series);
  for (int k = 1; k < rule->count; k++) variation += real_abs(series[k]);
  *potential = (Potential){.least = (double)((series[0] - variation) * width * (width / beta)),
                           .most = (double)((series[0] + variation) * width * (width / beta)),
                           .steepest = (double)(steepest * width * (width / beta)),
                           .depth = INFINITY};
  return STATUS_OK;
}

// An end may hold a mode of its own, and a ring passes modes on from one end to the other.
static void measure_depths(const Model *model, Potential *potentials, size_t count) {
  for (int backwards = 0; backwards < 2; backwards++) {
    const End *end = &model->end[backwards];
    double depth = end->h < 0 || end->reservoir > 0 || model->periodic ? 0 : INFINITY;
    for (size_t i = 0; i < count; i++) {
      Potential *potential = &potentials[backwards ? count - 1 - i : i];
      if (potential->least < 0) depth = 0;
      potential->depth = fmin(potential->depth, depth);
      depth += sqrt(fmax(potential->least, 0));
    }
  }
}

// The radians or e-foldings across an element. Only at the end of a piece, where a coefficient may
// jump, can a low mode enter an element in which it decays far faster than the top one.
static double phase_of(const Potential *potential, bool ends_piece) {
  return sqrt(fmax(fmax(-potential->least, potential->most), ends_piece ? potential->steepest : 0));
}

static bool can_divide(const HpMesh *hp_mesh, real lo, real hi) {
  return hi - lo > NARROWEST_ULPS * REAL_EPSILON * real_abs(lo) &&
         hi - lo > NARROWEST_ELEMENT * (hp_mesh->nodes[hp_mesh->count] - hp_mesh->nodes[0]);
}

Status refine_for_modes(Job *job, const Model *model, const Resolution *resolution,
                        EigenvalueRange range, HpMesh *hp_mesh, double *unresolved_at) {
  Worker host = job_host(job);
  Potential *potentials;
  TRY(SCRATCH(job, potentials, hp_mesh->count));
  for (size_t e = 0; e < hp_mesh->count; e++) {
    TRY(worker_poll(&host));
    TRY(bound_potential(&host, model, range, hp_mesh->nodes[e], hp_mesh->nodes[e + 1],
                        &potentials[e]));
  }
  measure_depths(model, potentials, hp_mesh->count);
  HpMesh next = {0};
  const Piece *piece = resolution->pieces;
  *unresolved_at = NAN;
  for (size_t e = 0; e < hp_mesh->count; e++) {
    real lo = hp_mesh->nodes[e], hi = hp_mesh->nodes[e + 1];
    if (lo == piece->hi) piece++;
    double most_phase = PHASE_PER_DEGREE * hp_mesh->degrees[e];
    double phase = phase_of(&potentials[e], lo == piece->lo || hi == piece->hi);
    if (potentials[e].depth > NEGLIGIBLE_DEPTH) phase = 0;
    int parts = phase > most_phase && can_divide(hp_mesh, lo, hi) ? 2 : 1;
    if (parts > 1 && phase <= MOST_PARTS * most_phase) parts = (int)ceil(phase / most_phase);
    if (parts == 1 && phase > UNRESOLVED_RATIO * most_phase) *unresolved_at = (double)lo;
    for (int k = 1; k <= parts; k++)
      TRY(hp_mesh_add(job, &next, lo + (hi - lo) * (k - 1) / parts,
                      k < parts ? lo + (hi - lo) * k / parts : hi, hp_mesh->degrees[e]));
  }
  *hp_mesh = next;
  return STATUS_OK;
}
