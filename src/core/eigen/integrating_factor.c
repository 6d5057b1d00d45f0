#include "core/eigen/integrating_factor.h"

enum { MOST_SPLITS = 1 << 16 };

// Of the logarithm of rho: its change in a span, and its range over the domain.
static const double MOST_STEP = 4, MOST_RANGE = 1000;

// log rho on one span: its value at the left end, and the Legendre series of its slope in xi.
typedef struct {
  real left, *slope;
  int terms;
} Exponent;

typedef struct {
  Field field;
  const Model *model;
  Piece *pieces;
  Exponent *exponents;
  size_t count, splits;
  real level, least, most; // of log rho: where the spans so far end, and its extremes
} Drift;

static Status sample(const Field *field, Worker *worker, size_t layer, size_t count, const real *x,
                     real *values) {
  (void)worker, (void)layer;
  const Drift *drift = field->source;
  size_t k = piece_at(drift->pieces, drift->count, x[0]);
  for (size_t i = 0; i < count; i++) {
    if (x[i] < drift->pieces[k].lo || x[i] > drift->pieces[k].hi)
      k = piece_at(drift->pieces, drift->count, x[i]);
    const Piece *piece = &drift->pieces[k];
    const Exponent *exponent = &drift->exponents[k];
    real rise, xi = 2 * (x[i] - piece->lo) / (piece->hi - piece->lo) - 1;
    legendre_sum(exponent->slope, exponent->terms, true, 1, &xi, &rise);
    // A sum of the two exponents would round the small one.
    values[i] = MATH(exp)(exponent->left - (drift->least + drift->most) / 2) * MATH(exp)(rise);
  }
  return STATUS_OK;
}

static Status expand_slope(Worker *host, const Model *model, const Piece *piece, real *slope,
                           int *terms) {
  int degree = piece->degree[ROLE_MEASURE][0] + piece->degree[ROLE_OPERATOR][0];
  const Rule *rule = gauss_rule(host->job->rules, *terms = int_min(degree + 1, MAX_POINTS));
  if (!rule) return STATUS_NO_MEMORY;
  real x[MAX_POINTS], gamma[MAX_POINTS], beta[MAX_POINTS], half = (piece->hi - piece->lo) / 2;
  for (int i = 0; i < rule->count; i++) x[i] = piece->lo + half * (1 + rule->node[i]);
  TRY(field_sample(&model->gamma, host, piece->layer, rule->count, x, gamma));
  TRY(field_sample(&model->beta, host, piece->layer, rule->count, x, beta));
  for (int i = 0; i < rule->count; i++) gamma[i] *= -half / beta[i];
  gauss_analyse(rule, gamma, rule->count, slope);
  return STATUS_OK;
}

static Piece part_of(const Piece *piece, real lo, real hi) {
  Piece part = {.lo = lo, .hi = hi, .layer = piece->layer};
  for (Role role = 0; role < ROLES; role++)
    for (int level = 0; level < LEVELS; level++)
      part.degree[role][level] =
          (uint8_t)piece_degree(piece, role, (hi - lo) * ldexp(1, -2 * level));
  return part;
}

static Status overflow(Worker *host, const Piece *piece) {
  return worker_fail(host, STATUS_OVERFLOW,
                     (Finding){"gamma", piece->layer, (double)piece->hi, MOST_RANGE});
}

static Status keep(Worker *host, Drift *drift, const Piece *piece, const real *slope, int terms) {
  Job *job = host->job;
  Exponent exponent = {.left = drift->level, .terms = terms};
  TRY(SCRATCH(job, exponent.slope, terms));
  for (int k = 0; k < terms; k++) exponent.slope[k] = slope[k];
  TRY(GROW(job, &job->scratch, drift->pieces, drift->count));
  TRY(GROW(job, &job->scratch, drift->exponents, drift->count));
  drift->pieces[drift->count] = *piece, drift->exponents[drift->count++] = exponent;
  drift->level += 2 * slope[0];
  drift->least = real_min(drift->least, drift->level);
  drift->most = real_max(drift->most, drift->level);
  return drift->most - drift->least <= MOST_RANGE ? STATUS_OK : overflow(host, piece);
}

// Adds [lo, hi], which is part of `whole`, halved as often as need be.
static Status add_spans(Worker *host, Drift *drift, const Piece *whole, real lo, real hi) {
  Piece piece = part_of(whole, lo, hi);
  real slope[MAX_POINTS], step = 0, middle = lo + (hi - lo) / 2;
  int terms;
  TRY(worker_poll(host));
  TRY(expand_slope(host, drift->model, &piece, slope, &terms));
  for (int k = 0; k < terms; k++) step += 2 * real_abs(slope[k]);
  if (step <= MOST_STEP) return keep(host, drift, &piece, slope, terms);
  if (++drift->splits > MOST_SPLITS || hi - lo < 1e-14 * (whole->hi - whole->lo) || middle <= lo ||
      middle >= hi)
    return overflow(host, &piece);
  TRY(add_spans(host, drift, whole, lo, middle));
  return add_spans(host, drift, whole, middle, hi);
}

static Status raise_degrees(Worker *host, Drift *drift) {
  Integrand integrand = {&drift->field, ROLE_OPERATOR, AS_IT_IS};
  for (Piece *piece = drift->pieces; piece < drift->pieces + drift->count; piece++) {
    LegendreFit fit;
    TRY(worker_poll(host));
    TRY(legendre_fit(host, drift->model, &integrand, piece->layer, piece->lo, piece->hi, &fit));
    for (int level = 0; level < LEVELS; level++)
      piece->degree[ROLE_OPERATOR][level] += fit.degree[level];
  }
  return STATUS_OK;
}

Status integrating_factor(Job *job, const Model *model, Resolution *resolution,
                          const Field **factor) {
  bool drifts = false;
  for (size_t layer = 0; layer < model->layers; layer++)
    drifts |= model->gamma.constant[layer] != 0;
  *factor = NULL;
  if (!drifts) return STATUS_OK;

  Drift *drift;
  double *varies;
  TRY(SCRATCH(job, drift, 1));
  TRY(SCRATCH(job, varies, model->layers));
  for (size_t layer = 0; layer < model->layers; layer++) varies[layer] = NAN;
  *drift = (Drift){.field = {"gamma", varies, .sample = sample, .source = drift}, .model = model};
  Worker host = job_host(job);
  for (const Piece *piece = resolution->pieces; piece < resolution->pieces + resolution->count;
       piece++)
    TRY(add_spans(&host, drift, piece, piece->lo, piece->hi));
  resolution->pieces = drift->pieces, resolution->count = drift->count;
  *factor = &drift->field;
  return raise_degrees(&host, drift);
}
