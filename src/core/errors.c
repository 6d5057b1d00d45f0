#include "core/errors.h"

#include "core/element.h"

static const Field *exact_field(const Comparison *comparison) {
  const Model *model = comparison->solution->space->model;
  const Field *fields[] = {&model->exact, &model->derivative, &model->flux};
  return fields[comparison->quantity];
}

Status errors_reference(Worker *worker, const Comparison *comparison, size_t layer, real end,
                        size_t count, const real *x, real *values) {
  if (!comparison->against)
    return field_sample(exact_field(comparison), worker, layer, count, x, values);
  comparison->against->sample(comparison->against->source, comparison->quantity, end, count, x,
                              values);
  return STATUS_OK;
}

Status errors_at(Worker *worker, const Comparison *comparison, real x, bool from_left,
                 real *error) {
  size_t layer = model_layer_at(comparison->solution->space->model, x, from_left);
  TRY(errors_reference(worker, comparison, layer, from_left ? x : INFINITY, 1, &x, error));
  *error = solution_at(comparison->solution, comparison->quantity, x, from_left) - *error;
  return STATUS_OK;
}

// Both functions at the sites. Another solution is read panel by panel, to take the same sides.
static Status compare(Worker *worker, const Comparison *comparison, const Sites *sites, real *ours,
                      real *theirs) {
  const Run *run = sites->run;
  if (!comparison->against)
    TRY(errors_reference(worker, comparison, run->layer, run->hi, sites->count, sites->x, theirs));
  for (int k = 0, start = 0; k < sites->panels; start = sites->end[k++]) {
    int count = sites->end[k] - start;
    Piece piece;
    solution_piece(comparison->solution, run, sites->panel[k], &piece);
    piece_evaluate(&piece, comparison->quantity, count, sites->x + start, ours + start);
    if (!comparison->against) continue;
    real end = run_edge(comparison->solution->space, run, sites->panel[k] + 1);
    TRY(errors_reference(worker, comparison, run->layer, end, count, sites->x + start,
                         theirs + start));
  }
  return STATUS_OK;
}

typedef struct {
  wide error, size;
} Tally;

typedef struct {
  const Comparison *comparison;
  PointSet set;
  bool weighted;
  Survey survey;
  Tally *tallies; // one a chunk
} Measurement;

typedef struct {
  const Comparison *comparison;
  real error, size;
} Largest;

static Status keep_largest(Worker *worker, void *context, const Sites *sites) {
  Largest *largest = context;
  real ours[MOST_SITES], theirs[MOST_SITES], error = largest->error, size = largest->size;
  TRY(compare(worker, largest->comparison, sites, ours, theirs));
  for (int i = 0; i < sites->count; i++) {
    if (!real_is_finite(ours[i])) return STATUS_OVERFLOW;
    error = real_max(error, real_abs(ours[i] - theirs[i]));
    size = real_max(size, real_abs(theirs[i]));
  }
  largest->error = error, largest->size = size;
  return STATUS_OK;
}

static Status largest_in_chunk(Worker *worker, void *context, size_t chunk) {
  const Measurement *measurement = context;
  Largest largest = {.comparison = measurement->comparison};
  TRY(points_visit(worker, largest.comparison->solution->space, measurement->set, chunk,
                   keep_largest, &largest));
  measurement->tallies[chunk] = (Tally){largest.error, largest.size};
  return STATUS_OK;
}

Status errors_on_set(Job *job, const Comparison *comparison, PointSet set, Distance *distance) {
  const Space *space = comparison->solution->space;
  Measurement measurement = {.comparison = comparison, .set = set};
  TRY(SCRATCH(job, measurement.tallies, space->chunk_count));
  TRY(job_each(job, space->chunk_count, element_workspace(space), largest_in_chunk, &measurement));
  *distance = (Distance){0, 0};
  for (size_t chunk = 0; chunk < space->chunk_count; chunk++) {
    distance->error = fmax(distance->error, (double)measurement.tallies[chunk].error);
    distance->size = fmax(distance->size, (double)measurement.tallies[chunk].size);
  }
  return STATUS_OK;
}

// Quadrature points gathered for the integrals of one chunk.
typedef struct {
  Worker *worker;
  const Measurement *measurement;
  const Span *span;
  Sites sites;
  real weight[MOST_SITES];
  Tally tally;
} Quadrature;

static Status add_up(Quadrature *quadrature) {
  const Measurement *measurement = quadrature->measurement;
  const Model *model = measurement->comparison->solution->space->model;
  Sites *sites = &quadrature->sites;
  real ours[MOST_SITES], theirs[MOST_SITES], beta[MOST_SITES];
  TRY(worker_poll(quadrature->worker));
  TRY(compare(quadrature->worker, measurement->comparison, sites, ours, theirs));
  if (measurement->weighted)
    TRY(field_sample(&model->beta, quadrature->worker, sites->run->layer, sites->count, sites->x,
                     beta));
  Tally sum = {0, 0};
  for (int i = 0; i < sites->count; i++) {
    wide weight = quadrature->weight[i] * model_weight(model, sites->x[i]);
    if (measurement->weighted) weight *= beta[i];
    sum.error += weight * (ours[i] - theirs[i]) * (ours[i] - theirs[i]);
    sum.size += weight * theirs[i] * theirs[i];
  }
  quadrature->tally.error += sum.error, quadrature->tally.size += sum.size;
  sites->count = sites->panels = 0;
  return STATUS_OK;
}

// How far from lo, up to *hi, the reference is one polynomial, and its degree.
static int reference_degree(Quadrature *quadrature, real lo, real *hi) {
  const Reference *against = quadrature->measurement->comparison->against;
  if (against) {
    int degree;
    *hi = real_min(*hi, against->extent(against->source, lo, &degree));
    return degree;
  }
  while (quadrature->span->hi <= lo) quadrature->span++;
  *hi = real_min(*hi, quadrature->span->hi);
  return span_degree(quadrature->span, ROLE_OPERATOR, *hi - lo);
}

static Status gather_panel(Quadrature *quadrature, const Run *run, int index) {
  const Space *space = quadrature->measurement->comparison->solution->space;
  Sites *sites = &quadrature->sites;
  real end = run_edge(space, run, index + 1);
  for (real lo = run_edge(space, run, index), hi; lo < end; lo = hi) {
    hi = end;
    int degree = int_max(reference_degree(quadrature, lo, &hi), solution_degree_in(run));
    // The error's leading term has one degree more than the solution, whatever the survey says.
    const Rule *rule = gauss_rule(quadrature->worker->job->rules, int_min(degree + 2, MAX_POINTS));
    if (!rule) return STATUS_NO_MEMORY;
    if (sites->count + rule->count > MOST_SITES) TRY(add_up(quadrature));
    for (int i = 0; i < rule->count; i++) {
      sites->x[sites->count] = lo + (hi - lo) / 2 * (1 + rule->node[i]);
      quadrature->weight[sites->count++] = (hi - lo) / 2 * rule->weight[i];
    }
    sites->panel[sites->panels] = index;
    sites->end[sites->panels++] = sites->count;
  }
  return STATUS_OK;
}

static const Span *span_at(const Survey *survey, real x) {
  size_t lo = 0, hi = survey->count - 1;
  while (lo < hi) {
    size_t middle = (lo + hi + 1) / 2;
    if (survey->spans[middle].lo <= x)
      lo = middle;
    else
      hi = middle - 1;
  }
  return &survey->spans[lo];
}

static Status integrate_chunk(Worker *worker, void *context, size_t chunk) {
  const Measurement *measurement = context;
  const Space *space = measurement->comparison->solution->space;
  Quadrature quadrature;
  quadrature.worker = worker, quadrature.measurement = measurement;
  quadrature.span = span_at(&measurement->survey, space->runs[space->chunks[chunk]].lo);
  quadrature.tally = (Tally){0, 0};
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++) {
    const Run *run = quadrature.sites.run = &space->runs[r];
    if (!run->rule) continue;
    quadrature.sites.count = quadrature.sites.panels = 0;
    for (int index = 0; index < run->count; index++) TRY(gather_panel(&quadrature, run, index));
    TRY(add_up(&quadrature));
  }
  measurement->tallies[chunk] = quadrature.tally;
  return STATUS_OK;
}

// The root of a sum of squares that may be beyond the range of a double.
static double root(wide square) { return (double)sqrtl((long double)square); }

Status errors_norm(Job *job, const Comparison *comparison, bool weighted, Distance *distance) {
  const Space *space = comparison->solution->space;
  Measurement measurement = {.comparison = comparison, .weighted = weighted};
  Subject exact = {exact_field(comparison), ROLE_OPERATOR, false};
  TRY(survey_fields(job, space->model, &exact, !comparison->against, &measurement.survey));
  TRY(SCRATCH(job, measurement.tallies, space->chunk_count));
  TRY(job_each(job, space->chunk_count, 0, integrate_chunk, &measurement));
  Tally total = {0, 0};
  for (size_t chunk = 0; chunk < space->chunk_count; chunk++)
    total.error += measurement.tallies[chunk].error, total.size += measurement.tallies[chunk].size;
  *distance = (Distance){root(total.error), root(total.size)};
  return isfinite(distance->error) ? STATUS_OK : STATUS_OVERFLOW;
}
