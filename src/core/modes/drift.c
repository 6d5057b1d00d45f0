#include "core/modes/drift.h"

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
  Span *spans;
  Exponent *exponents;
  size_t count, splits;
  real level, least, most; // of log rho: where the spans so far end, and its extremes
} Drift;

static Status sample(const Field *field, Worker *worker, size_t layer, size_t count, const real *x,
                     real *values) {
  (void)worker, (void)layer;
  const Drift *drift = field->source;
  size_t k = span_at(drift->spans, drift->count, x[0]);
  for (size_t i = 0; i < count; i++) {
    if (x[i] < drift->spans[k].lo || x[i] > drift->spans[k].hi)
      k = span_at(drift->spans, drift->count, x[i]);
    const Span *span = &drift->spans[k];
    const Exponent *exponent = &drift->exponents[k];
    real rise, xi = 2 * (x[i] - span->lo) / (span->hi - span->lo) - 1;
    legendre_sum(exponent->slope, exponent->terms, true, 1, &xi, &rise);
    // A sum of the two exponents would round the small one.
    values[i] = MATH(exp)(exponent->left - (drift->least + drift->most) / 2) * MATH(exp)(rise);
  }
  return STATUS_OK;
}

static Status expand_slope(Worker *host, const Model *model, const Span *span, real *slope,
                           int *terms) {
  int degree = span->degree[ROLE_MEASURE][0] + span->degree[ROLE_OPERATOR][0];
  const Rule *rule = gauss_rule(host->job->rules, *terms = int_min(degree + 1, MAX_POINTS));
  if (!rule) return STATUS_NO_MEMORY;
  real x[MAX_POINTS], gamma[MAX_POINTS], beta[MAX_POINTS], half = (span->hi - span->lo) / 2;
  for (int i = 0; i < rule->count; i++) x[i] = span->lo + half * (1 + rule->node[i]);
  TRY(field_sample(&model->gamma, host, span->layer, rule->count, x, gamma));
  TRY(field_sample(&model->beta, host, span->layer, rule->count, x, beta));
  for (int i = 0; i < rule->count; i++) gamma[i] *= -half / beta[i];
  gauss_analyse(rule, gamma, rule->count, slope);
  return STATUS_OK;
}

static Span part_of(const Span *span, real lo, real hi) {
  Span part = {.lo = lo, .hi = hi, .layer = span->layer};
  for (Role role = 0; role < ROLES; role++)
    for (int zoom = 0; zoom < ZOOMS; zoom++)
      part.degree[role][zoom] = (uint8_t)span_degree(span, role, (hi - lo) * ldexp(1, -2 * zoom));
  return part;
}

static Status overflow(Worker *host, const Span *span) {
  return worker_fail(host, STATUS_OVERFLOW,
                     (Finding){"gamma", span->layer, (double)span->hi, MOST_RANGE});
}

static Status keep(Worker *host, Drift *drift, const Span *span, const real *slope, int terms) {
  Job *job = host->job;
  Exponent exponent = {.left = drift->level, .terms = terms};
  TRY(SCRATCH(job, exponent.slope, terms));
  for (int k = 0; k < terms; k++) exponent.slope[k] = slope[k];
  TRY(GROW(job, &job->scratch, drift->spans, drift->count));
  TRY(GROW(job, &job->scratch, drift->exponents, drift->count));
  drift->spans[drift->count] = *span, drift->exponents[drift->count++] = exponent;
  drift->level += 2 * slope[0];
  drift->least = real_min(drift->least, drift->level);
  drift->most = real_max(drift->most, drift->level);
  return drift->most - drift->least <= MOST_RANGE ? STATUS_OK : overflow(host, span);
}

// Adds [lo, hi], which is part of `whole`, halved as often as need be.
static Status add_spans(Worker *host, Drift *drift, const Span *whole, real lo, real hi) {
  Span span = part_of(whole, lo, hi);
  real slope[MAX_POINTS], step = 0, middle = lo + (hi - lo) / 2;
  int terms;
  TRY(worker_poll(host));
  TRY(expand_slope(host, drift->model, &span, slope, &terms));
  for (int k = 0; k < terms; k++) step += 2 * real_abs(slope[k]);
  if (step <= MOST_STEP) return keep(host, drift, &span, slope, terms);
  if (++drift->splits > MOST_SPLITS || hi - lo < 1e-14 * (whole->hi - whole->lo) || middle <= lo ||
      middle >= hi)
    return overflow(host, &span);
  TRY(add_spans(host, drift, whole, lo, middle));
  return add_spans(host, drift, whole, middle, hi);
}

static Status raise_degrees(Worker *host, Drift *drift) {
  Subject subject = {&drift->field, ROLE_OPERATOR, AS_IT_IS};
  for (Span *span = drift->spans; span < drift->spans + drift->count; span++) {
    Fit fit;
    TRY(worker_poll(host));
    TRY(fit_interval(host, drift->model, &subject, span->layer, span->lo, span->hi, &fit));
    for (int zoom = 0; zoom < ZOOMS; zoom++) span->degree[ROLE_OPERATOR][zoom] += fit.degree[zoom];
  }
  return STATUS_OK;
}

Status drift_factor(Job *job, const Model *model, Survey *survey, const Field **factor) {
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
  for (const Span *span = survey->spans; span < survey->spans + survey->count; span++)
    TRY(add_spans(&host, drift, span, span->lo, span->hi));
  survey->spans = drift->spans, survey->count = drift->count;
  *factor = &drift->field;
  return raise_degrees(&host, drift);
}
