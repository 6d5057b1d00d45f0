#include "core/time/schedule.h"

#include "core/time/singular_times.h"

#include <stdlib.h>

enum { MOST_BOXES = 1 << 20, PROBES = 48, SURVEYS = 16, MOST_WATCHED_SPANS = 200 };

// Times that differ by less than this share are one time, rounded in two ways.
static const double BLUR = 8 * 0x1p-52;

static const double GOLDEN = 0.6180339887498949;

// The search through one field's past.
typedef struct {
  Worker host;
  const Model *model;
  const Field *field;
  size_t layers; // that the field has
  real horizon;
  long boxes;
  Schedule *schedule;
  SingularTimes *spikes;
} Search;

Status schedule_add(Job *job, Schedule *schedule, Stop stop) {
  TRY(GROW(job, &job->scratch, schedule->stops, schedule->count));
  schedule->stops[schedule->count++] = stop;
  return STATUS_OK;
}

typedef struct {
  size_t layer;
  real lo, hi, start, end;
} Box;

// Halves a box of space and time until the formula has no narrow feature in it: in t if the feature
// shows at a fixed x, and otherwise in x, which closes in on where it might.
static Status hunt(Search *search, Field *epoch, Box box) {
  epoch->time = box.start;
  if (!epoch->may_hide(epoch, box.layer, box.lo, box.hi, box.end)) return STATUS_OK;
  TRY(worker_poll(&search->host));
  if (++search->boxes > MOST_BOXES) {
    if (!search->schedule->doubt.field)
      search->schedule->doubt = (Finding){epoch->name, box.layer, (double)box.start, 1};
    return STATUS_OK;
  }
  const real *edge = search->model->edge + box.layer;
  real middle = box.lo + (box.hi - box.lo) / 2;
  Box first = box, second = box;
  if (epoch->may_hide(epoch, box.layer, middle, middle, box.end)) {
    if (box.end - box.start < 1e-13 * search->horizon) return STATUS_OK;
    first.end = second.start = box.start + (box.end - box.start) / 2;
    TRY(schedule_add(search->host.job, search->schedule, (Stop){.t = first.end}));
  } else {
    if (box.hi - box.lo < 1e-9 * (edge[1] - edge[0]) || middle <= box.lo) return STATUS_OK;
    first.hi = second.lo = middle;
  }
  TRY(hunt(search, epoch, first));
  return hunt(search, epoch, second);
}

static bool is_end(const Search *search) {
  return search->field == search->model->end_value || search->field == search->model->end_value + 1;
}

// A spike of `exact` is one of the f that goes with it.
static bool may_spike(const Search *search) { return search->field != &search->model->exact; }

static SingularTime place_of(const Search *search, Field epoch, Box box) {
  const Model *model = search->model;
  bool is_value = is_end(search) && model->end[search->field - model->end_value].kind == END_VALUE;
  return (SingularTime){epoch, box.layer, box.lo, box.hi, is_end(search), is_value, .t = box.start};
}

static Status hunt_epoch(Search *search, Field epoch, real start) {
  const real *edge = search->model->edge;
  for (size_t layer = 0; epoch.moves && layer < search->layers; layer++) {
    Box box = {layer, .hi = edge[layer], .start = start, .end = epoch.until};
    while (field_varies(&epoch, layer) && box.hi < edge[layer + 1]) {
      box.lo = box.hi;
      box.hi = real_min(epoch.next_break(&epoch, layer, box.lo), edge[layer + 1]);
      TRY(hunt(search, &epoch, box));
      if (may_spike(search))
        TRY(singular_times_find(search->host.job, place_of(search, epoch, box), start,
                                search->spikes));
    }
  }
  return STATUS_OK;
}

// A function that is called directly can only be watched. A weighted sum of its values across the
// domain is a coefficient on [0, horizon], to be surveyed like any other.
static Status sample_trace(const Field *trace, Worker *worker, size_t only_layer, size_t count,
                           const real *t, real *sums) {
  (void)only_layer;
  const Search *search = trace->source;
  size_t points = is_end(search) ? 1 : PROBES / search->layers + 1;
  for (size_t i = 0; i < count; i++) {
    Field now = field_at(search->field, t[i]);
    sums[i] = 0;
    for (size_t k = 0; k < points * search->layers; k++) {
      const real *edge = search->model->edge + k / points;
      real x = edge[0] + (edge[1] - edge[0]) * (k % points + GOLDEN) / points, value;
      TRY(field_sample(&now, worker, k / points, 1, &x, &value));
      sums[i] += value * (1 + fmod((double)k * GOLDEN, 1));
    }
  }
  return worker_poll(worker);
}

static real trace_break(const Field *trace, size_t layer, real t) {
  return (void)trace, (void)layer, (void)t, INFINITY;
}

static bool trace_may_hide(const Field *trace, size_t layer, real lo, real hi, real end) {
  return (void)layer, (void)end, 1024 * (hi - lo) > ((const Search *)trace->source)->horizon;
}

static real trace_round_off(const Field *trace, Worker *worker, size_t layer, real t) {
  return (void)trace, (void)worker, (void)layer, (void)t, 0;
}

static Status try_spike(Search *search, real t) {
  Field epoch = field_at(search->field, t);
  const real *edge = search->model->edge;
  for (size_t layer = 0; epoch.opaque && layer < search->layers; layer++) {
    Box box = {layer, edge[layer], edge[layer + 1], .start = t};
    TRY(singular_times_try(search->host.job, place_of(search, epoch, box), 0, search->spikes));
  }
  return STATUS_OK;
}

static bool is_finest(const Piece *piece) {
  return piece->hi - piece->lo < 256 * REAL_EPSILON * piece->hi;
}

// A survey closes in on a spike until the spans are as short as can be.
static Status watch_for_spikes(Search *search, const Resolution *resolution) {
  TRY(try_spike(search, 0));
  const Piece *end = resolution->pieces + resolution->count;
  for (const Piece *piece = resolution->pieces; piece < end; piece++) {
    if (!is_finest(piece)) continue;
    real lo = piece->lo;
    while (piece + 1 < end && is_finest(piece + 1)) piece++;
    TRY(try_spike(search, piece + 1 == end ? piece->hi : lo + (piece->hi - lo) / 2));
  }
  return STATUS_OK;
}

static Status watch(Search *search) {
  static const double VARIES = NAN;
  Field trace = {search->field->name,
                 &VARIES,
                 .opaque = true,
                 .sample = sample_trace,
                 .next_break = trace_break,
                 .may_hide = trace_may_hide,
                 .round_off = trace_round_off,
                 .source = search};
  Model line = {.layers = 1, .edge = (real[]){0, search->horizon}};
  Resolution resolution;
  Job *job = search->host.job;
  TRY(resolve_coefficients(job, &line, &(Integrand){&trace, ROLE_UNINTEGRATED, AS_IT_IS}, 1,
                           &resolution));
  if (resolution.doubt.value > search->schedule->doubt.value)
    search->schedule->doubt = resolution.doubt;
  for (size_t s = 1; s < resolution.count; s++)
    TRY(schedule_add(job, search->schedule, (Stop){.t = resolution.pieces[s].lo}));
  return may_spike(search) ? watch_for_spikes(search, &resolution) : STATUS_OK;
}

static Status search_field(Search *search, bool *opaque) {
  const Field *epochs = search->field->epochs;
  bool hidden = false;
  for (size_t e = 0; e < search->field->epoch_count; e++) {
    real start = e > 0 ? epochs[e - 1].until : 0;
    TRY(schedule_add(search->host.job, search->schedule, (Stop){start, .switches = true}));
    Field traced = epochs[e];
    hidden |= traced.opaque && traced.moves;
    traced.opaque = false;
    TRY(hunt_epoch(search, traced, start));
  }
  *opaque |= hidden;
  return hidden ? watch(search) : STATUS_OK;
}

static int in_order(const void *first, const void *second) {
  const Stop *a = first, *b = second;
  return (a->t > b->t) - (a->t < b->t);
}

// A switch at 0.1 + 0.2 is meant to be at the requested time 0.3, not an ulp after it.
void schedule_sort(Schedule *schedule, real horizon) {
  Stop *stops = schedule->stops, *kept = stops;
  qsort(stops, schedule->count, sizeof *stops, in_order);
  for (const Stop *stop = stops + 1; stop < stops + schedule->count; stop++) {
    if (stop->t - kept->t > BLUR * stop->t || (stop->requested && kept->requested)) {
      if (stop->t <= horizon) *++kept = *stop;
      continue;
    }
    if (stop->requested) kept->t = stop->t, kept->requested = true;
    kept->switches |= stop->switches;
  }
  schedule->count = (size_t)(kept - stops) + 1;
}

static void measure_stops(Schedule *schedule, bool opaque) {
  real latest = 0, horizon = schedule->stops[schedule->count - 1].t;
  for (Stop *stop = schedule->stops + 1; stop < schedule->stops + schedule->count; stop++) {
    if (stop->requested) schedule->briefest = real_min(schedule->briefest, stop->t - latest);
    schedule->marks += stop->requested || stop->switches;
    stop->spikes |= !stop->requested && !stop->switches && stop->t - stop[-1].t < 1e-6 * horizon;
    if (stop->switches) latest = stop->t;
    if (stop->switches || opaque) stop->blur = 2 * BLUR * stop->t;
  }
}

static Status first_jump(Job *job, const Model *model, real t, Finding *jump) {
  Job step = job_begin_step(job);
  Field now = field_at(&model->f, t);
  Resolution own = {0};
  Status status = now.opaque && now.moves
                      ? resolve_coefficients(
                            &step, model, &(Integrand){&now, ROLE_UNINTEGRATED, AS_IT_IS}, 1, &own)
                      : STATUS_OK;
  *jump = own.jump;
  return job_end_step(job, &step, status);
}

static Status find_travel(Job *job, const Model *model, real horizon, Finding *jump) {
  real least = 1e-9 * (model->edge[model->layers] - model->edge[0]);
  for (int k = 0; k < 3 && horizon > 0 && !jump->field; k++) {
    real t = horizon * (k + GOLDEN) / 3;
    Finding then, later = {0};
    TRY(first_jump(job, model, t, &then));
    if (then.field) TRY(first_jump(job, model, t + horizon / 4096, &later));
    if (later.field && fabs(later.x - then.x) > least) *jump = then;
  }
  return STATUS_OK;
}

Status schedule_make(Job *job, const Model *model, const real *times, size_t count,
                     double tolerance, Schedule *schedule) {
  *schedule = (Schedule){.briefest = INFINITY};
  TRY(schedule_add(job, schedule, (Stop){0, .switches = true}));
  for (size_t k = 0; k < count; k++)
    TRY(schedule_add(job, schedule, (Stop){times[k], .requested = true}));
  const Field *fields[] = {&model->end_value[0], &model->end_value[1], &model->exact, &model->f};
  bool opaque = false;
  SingularTimes spikes = {0};
  for (int i = 0; i < 4; i++) {
    Search search = {job_host(job),    model, fields[i], i < 2 ? 1 : model->layers,
                     times[count - 1], 0,     schedule,  &spikes};
    schedule->unsteady |= fields[i]->epoch_count > 0;
    TRY(search_field(&search, &opaque));
  }
  for (size_t k = 0; k < spikes.count; k++)
    TRY(schedule_add(job, schedule, (Stop){spikes.list[k].t, .switches = true}));
  schedule_sort(schedule, times[count - 1]);
  TRY(singular_times_grade(job, &spikes, tolerance, schedule));
  measure_stops(schedule, opaque);
  return find_travel(job, model, times[count - 1], &schedule->moving_jump);
}

// The common refinement of the survey's spans and another's.
static Status overlay(Job *job, Resolution *resolution, const Resolution *other) {
  size_t count = 0, most = resolution->count + other->count;
  TRY(job_resize(job, &job->scratch, &resolution->pieces, most, sizeof(Piece)));
  // From the right, so that it can be done in place.
  Piece *end = resolution->pieces + most;
  for (size_t i = resolution->count, j = other->count; i > 0 && j > 0; count++) {
    Piece a = resolution->pieces[i - 1], b = other->pieces[j - 1];
    Piece both = {.lo = real_max(a.lo, b.lo), .hi = real_min(a.hi, b.hi), .layer = a.layer};
    for (Role role = 0; role < ROLES; role++)
      for (int level = 0; level < LEVELS; level++) {
        real width = (both.hi - both.lo) / (1 << 2 * level);
        both.degree[role][level] =
            (uint8_t)int_max(piece_degree(&a, role, width), piece_degree(&b, role, width));
      }
    *--end = both;
    i -= a.lo == both.lo, j -= b.lo == both.lo;
  }
  for (size_t s = 0; s < count; s++) resolution->pieces[s] = end[s];
  resolution->count = count;
  return STATUS_OK;
}

typedef enum { FIELD_INITIAL, FIELD_STEADY, FIELD_PASSING } Kind;

static Status include(Job *job, const Model *model, Field field, Kind kind,
                      Resolution *resolution) {
  Job step = job_begin_step(job);
  Resolution own;
  Status status =
      resolve_coefficients(&step, model, &(Integrand){&field, ROLE_LOAD, WEIGHTED}, 1, &own);
  // A load that is passing through zero may be all round-off at this moment.
  if (status == STATUS_OK && !(kind == FIELD_PASSING && own.doubt.value > 1e-6)) {
    bool may_travel = field.opaque && field.moves;
    if (kind != FIELD_INITIAL && !may_travel && !resolution->jump.field)
      resolution->jump = own.jump;
    if (kind != FIELD_PASSING && own.doubt.value > resolution->doubt.value)
      resolution->doubt = own.doubt;
    status = overlay(job, resolution, &own);
  }
  return job_end_step(job, &step, status);
}

Status schedule_resolve(Job *job, const Model *model, const Field *initial,
                        const Schedule *schedule, Resolution *resolution) {
  const Field *load = &model->f;
  TRY(include(job, model, *initial, FIELD_INITIAL, resolution));
  if (load->epoch_count == 0) return include(job, model, *load, FIELD_STEADY, resolution);
  size_t each = SURVEYS / schedule->count + 1, most_spans = resolution->count + MOST_WATCHED_SPANS;
  const Stop *last = schedule->stops + schedule->count - 1;
  for (const Stop *stop = schedule->stops; stop < last; stop++)
    for (size_t k = 0; k < each; k++) {
      real length = stop[1].t - stop->t;
      Field now = field_at(load, stop->t + length * (k + GOLDEN) / each);
      // A direct function's stops crowd at its jumps, and a jump that moves has no end of spans.
      bool watched = now.opaque && now.moves;
      if (watched && schedule->moving_jump.field) continue;
      if (watched && (8192 * length < last->t || resolution->count > most_spans)) continue;
      TRY(include(job, model, now, now.moves ? FIELD_PASSING : FIELD_STEADY, resolution));
    }
  return STATUS_OK;
}
