#include "bind/engine/sample.h"

#include "bind/engine/task.h"
#include "bind/trace.h"
#include "expr/enclose.h"
#include "expr/rescue.h"

#include <float.h>

typedef struct {
  const Field *field;
  const Library *library;
  Worker *worker;
  size_t layer;
  double lo, hi;
} Request;

static Request request_for(const Field *field, Worker *worker, size_t layer) {
  const Library *library = ((const Formula *)field->source)->library;
  const real *edge = library->model->edge + layer;
  return (Request){field, library, worker, layer, (double)edge[0], (double)edge[1]};
}

const Segment *sample_segment(const Formula *formula, size_t layer, real x) {
  size_t lo = formula->first[layer], hi = formula->first[layer + 1] - 1;
  while (lo < hi) {
    size_t middle = (lo + hi) / 2;
    if (x < formula->segments[middle].end)
      hi = middle;
    else
      lo = middle + 1;
  }
  return &formula->segments[lo];
}

static Status fail(const Request *request, Status status, Finding failure, bool timed) {
  Host *host = request->worker->job->host;
  host->failed_at = timed ? (double)request->field->time : NAN;
  return worker_fail(request->worker, status, failure);
}

static Status call_lua(const Request *request, int callee, double x, double *value) {
  const Host *host = request->worker->job->host;
  lua_State *L = host->L;
  lua_rawgeti(L, host->callees, callee + 1);
  const Callee *entry = &request->library->callees[callee];
  double t = entry->timed ? (double)request->field->time : NAN;
  Status status = trace_call_directly(L, -1, x, t) != LUA_OK ? STATUS_RAISED
                  : !recording_to_number(L, -1, value)       ? STATUS_NOT_A_NUMBER
                  : !isfinite(*value)                        ? STATUS_NOT_FINITE
                                                             : STATUS_OK;
  if (status != STATUS_OK) lua_copy(L, -1, host->raised);
  lua_pop(L, 2);
  if (status == STATUS_OK) return status;
  return fail(request, status, (Finding){entry->field, request->layer, x, *value}, entry->timed);
}

static double margin_at(const Request *request, double x) {
  return fmin(fmax(4 * DBL_EPSILON * fabs(x), 1e-150), (request->hi - request->lo) / 3);
}

// Whether values one and two margins from a point show a finite limit there.
static bool settles(double near, double far) {
  return fabs(near) <= fabs(far) || fabs(near - far) <= 1e-9 * fabs(near);
}

// At an end of the layer the function may break the tie either way, or give 0/0. Its own value
// there stands only if it continues those just inside.
static Status call_inside(const Request *request, int callee, double x, double *value) {
  bool at_lo = x - request->lo < request->hi - x;
  double end = at_lo ? request->lo : request->hi, near = 0, far = 0;
  double margin = margin_at(request, end);
  *value = 0;
  if (fabs(x - end) >= margin) return call_lua(request, callee, x, value);
  double step = at_lo ? margin : -margin;
  TRY(call_lua(request, callee, end + step, &near));
  TRY(call_lua(request, callee, end + 2 * step, &far));
  Status status = call_lua(request, callee, x, value);
  if (status != STATUS_OK && !settles(near, far)) return status;
  if (status != STATUS_OK ||
      fabs(*value - near) > 4 * (fabs(near - far) + DBL_EPSILON * fabs(near)))
    *value = near;
  return STATUS_OK;
}

static int call(void *context, int callee, int order, size_t count, const real *x, real *values) {
  const Request *request = context;
  const Reference *solution = &request->library->callees[callee].solution;
  if (solution->source) {
    Quantity quantity = order ? QUANTITY_DERIVATIVE : QUANTITY_VALUE;
    solution->sample(solution->source, quantity, request->hi, count, x, values);
    return STATUS_OK;
  }
  if (!request->worker->on_host) return STATUS_NEEDS_HOST;
  for (size_t i = 0; i < count; i++) {
    double value;
    TRY(call_inside(request, callee, (double)x[i], &value));
    values[i] = value;
  }
  return STATUS_OK;
}

// A derivative may be 0/0 at a point where its limit exists, as that of sin(x)/x is. The limit is
// the value of a polynomial that fits the formula around the point, if one does.
static Status take_limit(Request *request, const Segment *segment, real x, real *value) {
  enum { POINTS = 16 };
  const Rule *rule = gauss_rule(request->worker->job->rules, POINTS);
  if (!rule) return STATUS_NO_MEMORY;
  real reach = (request->hi - request->lo) / 2;
  for (int attempt = 0; attempt < 8; attempt++, reach /= 3) {
    real lo = real_max(request->lo, x - reach), half = (real_min(request->hi, x + reach) - lo) / 2;
    real nodes[POINTS], values[POINTS], series[POINTS], size = 0, xi = (x - lo) / half - 1;
    for (int i = 0; i < POINTS; i++) nodes[i] = lo + half * (1 + rule->node[i]);
    TRY((Status)program_evaluate(segment->program, POINTS, nodes, request->field->time, values,
                                 call, request));
    gauss_analyse(rule, values, POINTS, series);
    for (int i = 0; i < POINTS; i++) size += real_abs(series[i]);
    if (!(real_abs(series[POINTS - 1]) + real_abs(series[POINTS - 2]) < 1e4 * REAL_EPSILON * size))
      continue;
    legendre_sum(series, POINTS, false, 1, &xi, value);
    return STATUS_OK;
  }
  // No polynomial fits x^2.5 at 0, but there the values just inside do settle.
  double step = margin_at(request, (double)x) * (x < request->hi ? 1 : -1);
  double t = (double)request->field->time;
  double near = rescue_point(segment->program, (double)x + step, t);
  if (isfinite(near) && settles(near, rescue_point(segment->program, (double)x + 2 * step, t)))
    return *value = near, STATUS_OK;
  Finding failure = {request->field->name, request->layer, (double)x, (double)*value};
  return fail(request, STATUS_NOT_FINITE, failure, request->field->moves);
}

static Status mend(Request *request, const Segment *segment, real x, real *value) {
  double rescued = segment->origin == NO_ORIGIN
                       ? rescue_point(segment->program, (double)x, (double)request->field->time)
                       : NAN;
  if (isfinite(rescued)) return *value = rescued, STATUS_OK;
  if (!request->worker->on_host) return STATUS_NEEDS_HOST;
  if (segment->origin == NO_ORIGIN) return take_limit(request, segment, x, value);
  return (Status)call(request, segment->origin, 0, 1, &x, value);
}

static KERNEL bool all_finite(size_t count, const real *values) {
  real zero = 0;
#pragma omp simd reduction(+ : zero)
  for (size_t i = 0; i < count; i++) zero += values[i] * 0;
  return zero == 0;
}

Status sample_values(const Field *field, Worker *worker, size_t layer, size_t count, const real *x,
                     real *values) {
  const Formula *formula = field->source;
  Request request = request_for(field, worker, layer);
  bool whole = formula->first[layer] + 1 == formula->first[layer + 1];
  for (size_t start = 0, end; start < count; start = end) {
    const Segment *segment = sample_segment(formula, layer, x[start]);
    end = whole ? count : start + 1;
    while (end < count && sample_segment(formula, layer, x[end]) == segment) end++;
    TRY((Status)program_evaluate(segment->program, end - start, x + start, field->time,
                                 values + start, call, &request));
    if (all_finite(end - start, values + start)) continue;
    for (size_t i = start; i < end; i++)
      if (!real_is_finite(values[i])) TRY(mend(&request, segment, x[i], &values[i]));
  }
  return STATUS_OK;
}

real sample_next_break(const Field *field, size_t layer, real x) {
  const Formula *formula = field->source;
  const Segment *segment = sample_segment(formula, layer, x);
  const Program *program = segment->program;
  real next = segment->end;
  for (int i = 0, degree; program->calls && i < program->count; i++) {
    if (program->code[i].op != OP_CALL) continue;
    const Reference *solution = &formula->library->callees[program->code[i].a].solution;
    real end = solution->source ? solution->extent(solution->source, x, &degree) : next;
    if (end > x) next = real_min(next, end);
  }
  return next;
}

// Nothing is known of a function that is called directly, so it is probed in a thousand parts.
bool sample_may_hide(const Field *field, size_t layer, real lo, real hi, real end) {
  const Formula *formula = field->source;
  const Model *model = formula->library->model;
  const Program *program = sample_segment(formula, layer, lo + (hi - lo) / 2)->program;
  if (field->opaque && 1024 * (hi - lo) > model->edge[model->layers] - model->edge[0]) return true;
  return enclose_is_steep(program, (double)lo, (double)hi, (double)field->time, (double)end);
}

bool sample_may_blow_up(const Field *field, size_t layer, real x, real end) {
  const Program *program = sample_segment(field->source, layer, x)->program;
  return !program->calls &&
         !enclose_is_bounded(program, (double)x, (double)field->time, (double)end);
}

static double call_once(void *context, int callee, int order, double x) {
  real point = x, value;
  return call(context, callee, order, 1, &point, &value) == STATUS_OK ? (double)value : NAN;
}

real sample_round_off(const Field *field, Worker *worker, size_t layer, real x) {
  Request request = request_for(field, worker, layer);
  const Program *program = sample_segment(field->source, layer, x)->program;
  double units = enclose_round_off(program, (double)x, (double)field->time, call_once, &request);
  return isfinite(units) ? units * REAL_EPSILON : 0;
}
