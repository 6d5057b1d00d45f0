// The Legendre series that interpolates a coefficient f at n Gauss points of an interval,
//
//   f = sum of a_k P_k(xi) for k < n,   a_k = (k + 1/2) sum of weight_i f(xi_i) P_k(xi_i).
//
// The last a_k estimate its error. Further samples test it between the Gauss points.
#include "core/model/legendre_fit.h"

enum { FEW_POINTS = 8, MANY_POINTS = 32, PROBE_POINTS = 8, MOST_PROBES = 4096 };

// An interval this many times shorter than the domain is first tried with FEW_POINTS.
enum { SHORT_INTERVAL_RATIO = 256 };

// The coefficients form a plateau if they fall by less than this from the third quarter to the end.
enum { LEAST_DECAY = 30 };

// The rounding errors of the Gauss points partly cancel, so their effect is below its bound.
enum { BOUND_TO_LIKELY_ERROR = 10 };

// The fit's error is only an estimate, so a sample contradicts it only beyond this multiple.
static const double SAFETY_FACTOR = 1e3;

// Relative to the interval, a double cannot locate a feature that is much narrower than this.
static const double NARROWEST_FEATURE = 1e-15;

// The ends are sampled a few rounding errors inside, since a coefficient may be infinite on them.
static const double END_MARGIN = 8 * REAL_EPSILON;

typedef struct {
  Worker *worker;
  const Model *model;
  const Integrand *integrand;
  size_t layer;
  real lo, hi;
  int terms, probes;
  real coefficients[MANY_POINTS];
  real noise;
} Series;

Status integrand_sample(Worker *worker, const Model *model, const Integrand *integrand,
                        size_t layer, size_t count, const real *x, real *values) {
  TRY(field_sample(integrand->field, worker, layer, count, x, values));
  for (size_t i = 0; i < count; i++) {
    if (integrand->form == INVERTED) values[i] = 1 / values[i];
    if (integrand->form == WEIGHTED) values[i] *= model_weight(model, x[i]);
  }
  return STATUS_OK;
}

static Status sample(const Series *series, size_t count, const real *x, real *values) {
  return integrand_sample(series->worker, series->model, series->integrand, series->layer, count, x,
                          values);
}

static real max_magnitude(const real *values, int from, int to) {
  real most = 0;
  for (int i = from; i < to; i++) most = real_max(most, real_abs(values[i]));
  return most;
}

// Terms that cancel leave noise far above epsilon times the result, which may be zero.
static real formula_noise(const Series *series, const real *x, const real *values, int points) {
  const Integrand *integrand = series->integrand;
  real most = 0;
  enum { SAMPLES = 4 }; // spread evenly over the points
  for (int k = 0; k < SAMPLES; k++) {
    int i = k * (points - 1) / (SAMPLES - 1);
    real noise = integrand->field->round_off(integrand->field, series->worker, series->layer, x[i]);
    if (integrand->form == INVERTED) noise = (noise * values[i]) * values[i]; // without overflow
    if (integrand->form == WEIGHTED) noise *= model_weight(series->model, x[i]);
    most = real_max(most, noise);
  }
  return most;
}

static Status interpolate(Series *series, int points, LegendreFit *fit) {
  const Rule *rule = gauss_rule(series->worker->job->rules, points);
  if (!rule) return STATUS_NO_MEMORY;
  real x[MANY_POINTS], values[MANY_POINTS], half = (series->hi - series->lo) / 2;
  for (int i = 0; i < points; i++) x[i] = series->lo + half * (1 + rule->node[i]);
  keep_inside(series->lo, series->hi, points, x);
  TRY(sample(series, points, x, values));
  gauss_analyse(rule, values, points, series->coefficients);
  series->terms = points;

  real mass = 0, variation = 0, peak = max_magnitude(values, 0, points);
  for (int i = 0; i < points; i++) mass += half * rule->weight[i] * real_abs(values[i]);
  for (int i = 1; i < points; i++) variation += real_abs(values[i] - values[i - 1]);
  // Rounding x moves a value by epsilon x f', whatever computes it.
  real reach = real_max(real_abs(series->lo), real_abs(series->hi)) / half;
  series->noise = REAL_EPSILON * (4 * peak + 2 * reach * variation);
  real tail = max_magnitude(series->coefficients, points - points / 8 - 1, points);
  real third_quarter = max_magnitude(series->coefficients, points / 2, 3 * points / 4);
  real node_error = REAL_EPSILON * reach * half * variation / BOUND_TO_LIKELY_ERROR;
  *fit = (LegendreFit){.peak = (double)peak,
                       .mass = (double)mass,
                       .node_error = (double)node_error,
                       .tail = (double)tail,
                       .converged = tail <= 2 * series->noise,
                       .plateau = LEAST_DECAY * tail > third_quarter};
  if (fit->converged || !fit->plateau || !series->integrand->field->round_off) return STATUS_OK;
  real noise = formula_noise(series, x, values, points);
  fit->noisy = tail <= noise;
  if (peak <= 2 * noise) { // zero, but for round-off
    *fit = (LegendreFit){.tail = (double)peak, .converged = true};
    series->noise = noise;
  }
  return STATUS_OK;
}

// Compares the series with the field at up to PROBE_POINTS further points.
static Status probe(Series *series, int count, const real *x, LegendreFit *fit) {
  real values[PROBE_POINTS], fitted[PROBE_POINTS];
  series->probes++;
  TRY(sample(series, count, x, values));
  for (int i = 0; i < count; i++)
    fitted[i] = 2 * (x[i] - series->lo) / (series->hi - series->lo) - 1;
  legendre_sum(series->coefficients, series->terms, false, count, fitted, fitted);
  for (int i = 0; i < count; i++) values[i] -= fitted[i];
  double miss = (double)max_magnitude(values, 0, count);
  if (miss <= SAFETY_FACTOR * ((double)series->noise + fit->tail)) return STATUS_OK;
  fit->missed_feature = true;
  fit->converged = false;
  fit->noisy = false;
  fit->tail = fmax(fit->tail, miss / series->terms);
  return STATUS_OK;
}

// Bisects wherever may_hide allows a feature that the samples missed. It last does so on an
// interval some tens of times as wide as the feature.
static Status search_narrow_features(Series *series, real lo, real hi, LegendreFit *fit) {
  const Field *field = series->integrand->field;
  real middle = lo + (hi - lo) / 2, x[PROBE_POINTS];
  if (fit->missed_feature || series->probes > MOST_PROBES) return STATUS_OK;
  if (middle <= lo || middle >= hi) return STATUS_OK;
  if (hi - lo < NARROWEST_FEATURE * (series->hi - series->lo)) return STATUS_OK;
  if (!field->may_hide(field, series->layer, lo, hi, field->time)) return STATUS_OK;
  for (int i = 0; i < PROBE_POINTS; i++) x[i] = lo + (hi - lo) * (i + 0.5) / PROBE_POINTS;
  keep_inside(series->lo, series->hi, PROBE_POINTS, x);
  TRY(probe(series, PROBE_POINTS, x, fit));
  TRY(search_narrow_features(series, lo, middle, fit));
  return search_narrow_features(series, middle, hi, fit);
}

// An opaque field may jump between an end and the nearest sample, and a steep one rise there.
static Status probe_ends(Series *series, LegendreFit *fit) {
  const Field *field = series->integrand->field;
  if (!field->opaque && !field->may_hide(field, series->layer, series->lo, series->hi, field->time))
    return STATUS_OK;
  real size = real_max(real_abs(series->lo), real_abs(series->hi));
  real margin = real_min(END_MARGIN * size, (series->hi - series->lo) / 4);
  return probe(series, 2, (real[]){series->lo + margin, series->hi - margin}, fit);
}

// A polynomial can dip below zero between its samples. If the fit does, the field is asked there.
static Status probe_sign(Series *series, LegendreFit *fit) {
  enum { STEPS = 64, PASSES = 3 };
  real lowest = series->coefficients[0], centre = 0, reach = 1;
  for (int k = 1; k < series->terms; k++) lowest -= real_abs(series->coefficients[k]);
  real margin = -SAFETY_FACTOR * (series->noise + fit->tail);
  if (series->integrand->field->sign == SIGN_ANY || lowest >= margin) return STATUS_OK;
  for (int level = 0; level < PASSES; level++) {
    real xi[STEPS + 1], values[STEPS + 1];
    for (int i = 0; i <= STEPS; i++)
      xi[i] = real_min(real_max(centre + reach * (2 * i - STEPS) / STEPS, -1), 1);
    legendre_sum(series->coefficients, series->terms, false, STEPS + 1, xi, values);
    lowest = INFINITY;
    for (int i = 0; i <= STEPS; i++) {
      if (values[i] < lowest) {
        lowest = values[i];
        centre = xi[i];
      }
    }
    reach /= STEPS / 2.0;
  }
  real x = series->lo + (series->hi - series->lo) * (1 + centre) / 2;
  keep_inside(series->lo, series->hi, 1, &x);
  return lowest < margin ? probe(series, 1, &x, fit) : STATUS_OK;
}

// On a part r times as long, the k-th Legendre coefficient is about r^k f^(k) / (2k - 1)!!, and
// f^(k) is at most the sum of |a_j| P_j^(k)(1).
static void find_degrees(const Series *series, LegendreFit *fit) {
  double negligible = fmax((double)series->noise / 2, fit->tail), size[MANY_POINTS];
  bool keep_all = !fit->converged && !fit->noisy;
  int degree = 0;
  for (int k = 0; k < series->terms; k++) {
    size[k] = (double)real_abs(series->coefficients[k]);
    if (size[k] > negligible || (keep_all && size[k] > 0)) degree = k;
  }
  // One more allows for what lies just under the noise.
  fit->degree[0] = (uint8_t)int_min(degree + 1, MANY_POINTS - 1);
  for (int level = 1; level < LEVELS; level++) fit->degree[level] = 1;
  for (int k = 1; k <= degree; k++) {
    double bound = 0, factor = 1 / (2.0 * k * (2 * k - 1)), shrink = ldexp(1, -2 * k);
    for (int j = k; j <= degree; j++) {
      size[j] *= (j + k) * (j - k + 1) * factor;
      bound += size[j];
    }
    bound *= shrink;
    for (int level = 1; level < LEVELS && bound > REAL_EPSILON * fit->peak / 4; level++) {
      fit->degree[level] = (uint8_t)k;
      bound *= shrink;
    }
  }
}

Status legendre_fit(Worker *worker, const Model *model, const Integrand *integrand, size_t layer,
                    real lo, real hi, LegendreFit *fit) {
  Series series = {
      .worker = worker, .model = model, .integrand = integrand, .layer = layer, .lo = lo, .hi = hi};
  bool is_short = SHORT_INTERVAL_RATIO * (hi - lo) < model->edge[model->layers] - model->edge[0];
  if (is_short) TRY(interpolate(&series, FEW_POINTS, fit));
  if (!is_short || !fit->converged) TRY(interpolate(&series, MANY_POINTS, fit));
  if ((fit->converged || fit->plateau) && integrand->field->may_hide) {
    TRY(probe_ends(&series, fit));
    TRY(search_narrow_features(&series, lo, hi, fit));
  }
  if (fit->converged) TRY(probe_sign(&series, fit));
  real left = 0, right = 0;
  for (int k = 0; k < series.terms; k++) {
    left += k % 2 ? -series.coefficients[k] : series.coefficients[k];
    right += series.coefficients[k];
  }
  fit->left = (double)left;
  fit->right = (double)right;
  find_degrees(&series, fit);
  return STATUS_OK;
}
