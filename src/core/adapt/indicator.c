#include "core/adapt/indicator.h"

enum {
  USEFUL_DEGREE = 24, // above it, two elements of lower degree cost less than one
  MOST_RAISE = 8,     // of the degree in a round, since the rate of decay is only a guess
  DECAY_LAG = 4,      // the places between the two pairs of coefficients that give that rate
};

// Indicators this far below the largest show its pollution rather than needs of their own.
static const double POLLUTION = 1e-5;

// A flux within so many epsilons of the terms that make it is round-off.
static const double NOISE_EPSILONS = 100;

// A thinner element has no room for its quadrature points.
static const double LEAST_ULPS = 64;

static real resistance_of(const Space *space, const Run *run, int j) {
  real beta = run->varies ? space->beta[run->beta + run->rule->count / 2 * run->count + j]
                          : space->model->beta.constant[run->layer];
  return 2 * run_panel(space, run, j).half / beta;
}

Scales indicator_scales(const Solution *solution, double reaction) {
  const Space *space = solution->space;
  real value = real_abs(solution->data[space->data_count - 1]), flux = 0, resistance = 0;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; run->rule && j < run->count; j++) {
      const real *data = solution->data + run->data + (size_t)j * (run->degree + 1);
      real mu = resistance_of(space, run, j);
      value = real_max(value, real_abs(data[0]));
      // These are lower bounds, or nearly: a coefficient is an average against P_k.
      for (int k = 0; k < run->degree; k++) {
        flux = real_max(flux, real_abs(data[k + 1]) / (k + 1));
        value = real_max(value, mu * real_abs(data[k + 1]) / (4 * (k + 1) * (k + 1)));
      }
      resistance += mu;
    }
  // Where u is constant the flux is all round-off.
  real conductance = reaction + REAL_EPSILON / resistance;
  for (int end = 0; end < 2; end++) conductance += real_abs(space->model->end[end].h);
  bool no_flux = flux <= NOISE_EPSILONS * REAL_EPSILON * conductance * value;
  return (Scales){value > 0 ? (double)value : INFINITY, no_flux ? INFINITY : (double)flux};
}

static double pair_at(const real *coefficients, int k) {
  return (double)(real_abs(coefficients[k]) + (k > 0 ? real_abs(coefficients[k - 1]) : 0));
}

static int decay_lag(int degree) { return int_min(DECAY_LAG, degree - 2); }

double indicators_include(const Solution *solution, Scales scales, Indicator *indicators) {
  const Space *space = solution->space;
  double largest = 0;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; run->rule && j < run->count; j++) {
      const real *flux = solution->data + run->data + (size_t)j * (run->degree + 1) + 1;
      int last = run->degree - 1;
      double last_pair = pair_at(flux, last);
      double rise = (double)resistance_of(space, run, j) / (2 * last); // of u, for a unit of it
      double size = last_pair * fmax(1 / scales.flux, rise / scales.value);
      Indicator *own = &indicators[run->element + j];
      if (size > own->size)
        *own = (Indicator){size, pair_at(flux, last - decay_lag(run->degree)) / last_pair};
      largest = fmax(largest, size);
    }
  return largest;
}

// How many degrees to add, or 0 if halving the element is better.
static int more_degrees(Indicator indicator, int degree, double target) {
  if (indicator.decay == NOT_SMOOTH) return 0;
  double rate = log(indicator.decay) / decay_lag(degree);
  double more = rate > 0 ? ceil(log(indicator.size / target) / rate) + 1 : INFINITY;
  bool is_useful = degree + more <= USEFUL_DEGREE || degree < USEFUL_DEGREE / 2;
  return is_useful ? (int)fmin(more, MOST_RAISE) : 0;
}

Status hp_refine(Job *job, const Indicator *indicators, double target, bool keep_degree,
                 HpMesh *mesh) {
  double threshold = target;
  for (size_t e = 0; e < mesh->count; e++)
    threshold = fmax(threshold, POLLUTION * indicators[e].size);
  HpMesh next = {0};
  for (size_t e = 0; e < mesh->count; e++) {
    real lo = mesh->nodes[e], hi = mesh->nodes[e + 1], middle = lo + (hi - lo) / 2;
    int degree = mesh->degrees[e];
    bool marked = indicators[e].size > threshold;
    int more = marked && !keep_degree ? more_degrees(indicators[e], degree, target) : 0;
    bool can_halve = hi - lo > LEAST_ULPS * REAL_EPSILON * real_abs(middle);
    if (marked && more == 0 && can_halve) {
      TRY(hp_mesh_add(job, &next, lo, middle, degree));
      lo = middle;
    }
    TRY(hp_mesh_add(job, &next, lo, hi, degree + more));
  }
  *mesh = next;
  return STATUS_OK;
}
