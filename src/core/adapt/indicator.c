#include "core/adapt/indicator.h"

enum { USEFUL_DEGREE = 24 };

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
  for (int end = 0; end < 2; end++) conductance += space->model->end[end].h;
  bool no_flux = flux <= 100 * REAL_EPSILON * conductance * value;
  return (Scales){value > 0 ? (double)value : INFINITY, no_flux ? INFINITY : (double)flux};
}

static double pair_at(const real *coefficients, int k) {
  return (double)(real_abs(coefficients[k]) + (k > 0 ? real_abs(coefficients[k - 1]) : 0));
}

double indicators_include(const Solution *solution, Scales scales, Indicator *indicators) {
  const Space *space = solution->space;
  double worst = 0;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; run->rule && j < run->count; j++) {
      const real *flux = solution->data + run->data + (size_t)j * (run->degree + 1) + 1;
      int last = run->degree - 1, back = int_min(4, last - 1);
      double tail = pair_at(flux, last), rise = (double)resistance_of(space, run, j) / (2 * last);
      double size = tail * fmax(1 / scales.flux, rise / scales.value);
      if (size > indicators[run->element + j].size)
        indicators[run->element + j] = (Indicator){size, pair_at(flux, last - back) / tail};
      worst = fmax(worst, size);
    }
  return worst;
}

// How many degrees to add, or 0 if halving the element is better.
static int more_degrees(Indicator tail, int degree, double target) {
  double rate = log(tail.fall) / int_min(4, degree - 2);
  double more = rate > 0 ? ceil(log(tail.size / target) / rate) + 1 : INFINITY;
  return degree + more <= USEFUL_DEGREE || degree < USEFUL_DEGREE / 2 ? (int)fmin(more, 8) : 0;
}

Status hp_refine(Job *job, const Indicator *indicators, double target, bool keep_degree,
                 HpMesh *hp_mesh) {
  // While one element is far off, the others show its pollution rather than needs of their own.
  double least = target;
  for (size_t e = 0; e < hp_mesh->count; e++) least = fmax(least, 1e-5 * indicators[e].size);
  HpMesh next = {0};
  for (size_t e = 0; e < hp_mesh->count; e++) {
    real lo = hp_mesh->nodes[e], hi = hp_mesh->nodes[e + 1], middle = lo + (hi - lo) / 2;
    int degree = hp_mesh->degrees[e];
    bool marked = indicators[e].size > least;
    int more = marked && !keep_degree ? more_degrees(indicators[e], degree, target) : 0;
    if (marked && more == 0 && hi - lo > 64 * REAL_EPSILON * real_abs(middle)) {
      TRY(hp_mesh_add(job, &next, lo, middle, degree));
      lo = middle;
    }
    TRY(hp_mesh_add(job, &next, lo, hi, degree + more));
  }
  *hp_mesh = next;
  return STATUS_OK;
}
