// Evaluates and integrates a function that is stored as a Legendre series on each panel:
//
//   flux = sum of q_k P_k(xi),   u' = flux / beta,   u = u(left end) + integral of u'.
#include "core/space/solution.h"

#include "core/base/sum.h"

// Relative to |u|, smaller jumps of width * u' may be round-off, which differentiation amplifies.
static const double ROUGHNESS_NOISE = 1e6 * REAL_EPSILON;

// Multiplies a series by beta, or divides it, through its values at the run's points.
static void rescale(const Space *space, const Run *run, int index, int lanes, bool divide,
                    Lanes *series) {
  const Rule *rule = run->rule;
  int points = rule->count;
  Lanes values[MAX_POINTS], beta;
  for (int i = 0; i < points; i++) {
    Lanes sum = {0};
    for (int k = run->degree - 1; k >= 0; k--) sum += series[k] * rule->legendre[k * points + i];
    lanes_load(&beta, space->beta + run->beta + i * run->count + index, lanes);
    values[i] = divide ? sum / beta : sum * beta;
  }
  for (int k = 0; k < points; k++) {
    Lanes sum = {0}, level = values[points / 2]; // as in gauss_analyse
    for (int i = 0; i < points; i++) sum += rule->analysis[k * points + i] * (values[i] - level);
    series[k] = k == 0 ? sum + level : sum;
  }
}

// u at the left end, then the series of the flux or of u', for `lanes` panels from `index` on.
// Returns the number of terms.
static int load_series(const Solution *solution, const Run *run, int index, int lanes, bool of_flux,
                       Lanes *numbers) {
  const Space *space = solution->space;
  int size = run->degree + 1;
  const real *data = of_flux ? solution_flux_data(solution) : solution->data;
  data += run->data + (size_t)index * size;
  real inverse = of_flux || run->varies ? 1 : (real)1 / space->model->beta.constant[run->layer];
  for (int k = 0; k < size; k++) {
    Lanes gathered = {0};
    for (int lane = 0; lane < LANES; lane++)
      LANE(gathered, lane) = data[int_min(lane, lanes - 1) * size + k];
    numbers[k] = k > 0 ? gathered * inverse : gathered;
  }
  if (!run->varies || of_flux != (space->method == METHOD_FEM)) return run->degree;
  rescale(space, run, index, lanes, !of_flux, numbers + 1);
  return run->rule->count;
}

KERNEL void solution_expansion(const Solution *solution, const Run *run, int index,
                               Expansion *expansion) {
  Lanes numbers[MAX_POINTS + 1];
  expansion->panel = run_panel(solution->space, run, index);
  expansion->flux_terms = load_series(solution, run, index, 1, true, numbers);
  for (int k = 0; k < expansion->flux_terms; k++) expansion->flux[k] = LANE(numbers[k + 1], 0);
  expansion->slope_terms = load_series(solution, run, index, 1, false, numbers);
  for (int k = 0; k < expansion->slope_terms; k++) expansion->slope[k] = LANE(numbers[k + 1], 0);
  expansion->left = solution->data[run->data + (size_t)index * (run->degree + 1)];
}

KERNEL void solution_at_sites(const Solution *solution, Quantity quantity, const Sites *sites,
                              real *values) {
  for (int j = 0; j < sites->panels; j += LANES) {
    int lanes = int_min(LANES, sites->panels - j), index = sites->first + j;
    Lanes numbers[MAX_POINTS + 1], base = {0}, offset = {0}, half = {0}, sum;
    int terms = load_series(solution, sites->run, index, lanes, quantity == QUANTITY_FLUX, numbers);
    for (int lane = 0; lane < LANES; lane++) {
      Panel panel = run_panel(solution->space, sites->run, index + int_min(lane, lanes - 1));
      LANE(base, lane) = panel.base;
      LANE(offset, lane) = panel.offset;
      LANE(half, lane) = panel.half;
    }
    Lanes inverse = 1 / half;
    for (int at = j; at < sites->rows * sites->panels; at += sites->panels) {
      lanes_load(&sum, sites->x + at, lanes);
      sum = ((sum - base) - offset) * inverse - 1;
      legendre_sum_lanes(numbers + 1, terms, quantity == QUANTITY_VALUE, &sum, &sum);
      if (quantity == QUANTITY_VALUE) sum = numbers[0] + half * sum;
      lanes_store(&sum, values + at, lanes);
    }
  }
}

void expansion_evaluate(const Expansion *expansion, Quantity quantity, size_t count, const real *x,
                        real *values) {
  for (size_t i = 0; i < count; i++) values[i] = panel_xi(expansion->panel, x[i]);
  if (quantity == QUANTITY_FLUX) {
    legendre_sum(expansion->flux, expansion->flux_terms, false, count, values, values);
    return;
  }
  legendre_sum(expansion->slope, expansion->slope_terms, quantity == QUANTITY_VALUE, count, values,
               values);
  for (size_t i = 0; quantity == QUANTITY_VALUE && i < count; i++)
    values[i] = expansion->left + expansion->panel.half * values[i];
}

static void sample_source(const void *source, Quantity quantity, real end, size_t count,
                          const real *x, real *values) {
  const Solution *solution = source;
  const Space *space = solution->space;
  for (size_t i = 0, in_panel; i < count; i += in_panel) {
    int index;
    real inside = real_min(real_max(x[i], space->mesh.lo), space->mesh.hi);
    const Run *run = space_locate(space, inside, x[i] >= end, &index);
    real lo = run_edge(space, run, index), hi = run_edge(space, run, index + 1);
    in_panel = 1;
    while (inside == x[i] && i + in_panel < count && x[i + in_panel] > lo && x[i + in_panel] < hi)
      in_panel++;
    Expansion expansion;
    solution_expansion(solution, run, index, &expansion);
    expansion_evaluate(&expansion, quantity, in_panel, inside == x[i] ? x + i : &inside,
                       values + i);
    if (quantity == QUANTITY_VALUE && inside == space->mesh.hi)
      values[i] = solution->data[space->data_count - 1];
  }
}

real solution_at(const Solution *solution, Quantity quantity, real x, bool from_left) {
  real value;
  sample_source(solution, quantity, from_left ? x : INFINITY, 1, &x, &value);
  return value;
}

static real source_extent(const void *source, real x, int *degree) {
  const Space *space = ((const Solution *)source)->space;
  int index;
  const Run *run = space_locate(space, x, false, &index);
  *degree = solution_degree_in(run);
  return x < space->mesh.hi ? run_edge(space, run, index + 1) : INFINITY;
}

Reference solution_reference(const Solution *solution) {
  return (Reference){solution, sample_source, source_extent};
}

static Status integrate_panel(Job *job, const Model *model, const Expansion *expansion, real from,
                              real to, Sum *sum) {
  const Rule *rule = gauss_rule(job->rules, (expansion->slope_terms + model->geometry) / 2 + 1);
  if (!rule) return STATUS_NO_MEMORY;
  real xi[MAX_POINTS], increment[MAX_POINTS], half = (to - from) / 2;
  for (int i = 0; i < rule->count; i++) xi[i] = from + half * (1 + rule->node[i]);
  legendre_sum(expansion->slope, expansion->slope_terms, true, rule->count, xi, increment);
  for (int i = 0; i < rule->count; i++) {
    real weight = rule->weight[i] * half * expansion->panel.half;
    weight *= model_weight(model, panel_x(expansion->panel, xi[i]));
    sum_add(sum, weight * (expansion->left + expansion->panel.half * increment[i]));
  }
  return STATUS_OK;
}

Status solution_integral(Job *job, const Solution *solution, real lo, real hi, real *integral) {
  const Space *space = solution->space;
  Worker host = job_host(job);
  Sum sum = {0};
  int index;
  const Run *run = space_locate(space, lo, false, &index);
  for (; run < space->runs + space->run_count && run->lo < hi; run++) {
    TRY(worker_poll(&host));
    for (; run->rule && index < run->count && run_edge(space, run, index) < hi; index++) {
      Expansion expansion;
      solution_expansion(solution, run, index, &expansion);
      real from = lo > run_edge(space, run, index) ? panel_xi(expansion.panel, lo) : -1;
      real to = hi < run_edge(space, run, index + 1) ? panel_xi(expansion.panel, hi) : 1;
      TRY(integrate_panel(job, space->model, &expansion, from, to, &sum));
    }
    index = 0;
  }
  *integral = sum_total(sum);
  return STATUS_OK;
}

double solution_roughness(const Solution *solution) {
  const Space *space = solution->space;
  real least = solution->data[space->data_count - 1], most = least, kink = 0, slope = 0, half = 0;
  for (const Run *run = space->runs; run < space->runs + space->run_count; run++)
    for (int j = 0; run->rule && j < run->count; j++) {
      Expansion expansion;
      real ends[2] = {-1, 1};
      solution_expansion(solution, run, j, &expansion);
      legendre_sum(expansion.slope, expansion.slope_terms, false, 2, ends, ends);
      real width = 2 * real_min(half, expansion.panel.half), step = real_abs(ends[0] - slope);
      if (j > 0 || run->lo != space->model->edge[run->layer]) kink = real_max(kink, width * step);
      slope = ends[1];
      half = expansion.panel.half;
      least = real_min(least, expansion.left);
      most = real_max(most, expansion.left);
    }
  real noise = ROUGHNESS_NOISE * real_max(real_abs(least), real_abs(most));
  return kink <= noise ? 0 : (double)(kink / (most - least + noise));
}
