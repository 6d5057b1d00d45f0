#include "core/time/singular_times.h"

#include <stdlib.h>

enum { PROBES = 48, OCTAVES = 6, MOST_OCTAVES = 100, MOST_BOUNDS = 20000 };

// A weighted sum of the data across their place, at a distance s from the spike.
static Status sample(Job *job, const SingularTime *spike, real s, double *sum) {
  Worker host = job_host(job);
  Field now = spike->field;
  now.time = spike->t + spike->side * s;
  real x[PROBES], values[PROBES];
  int count = spike->is_end ? 1 : PROBES;
  for (int i = 0; i < count; i++) x[i] = spike->lo + (spike->hi - spike->lo) * (i + 0.618) / count;
  TRY(field_sample(&now, &host, spike->layer, count, x, values));
  *sum = 0;
  for (int i = 0; i < count; i++) *sum += (double)values[i] * (1 + fmod(i * 0.618, 1));
  return worker_poll(&host);
}

// The p of a + b s^-p, from its values at s, s/2 and s/4. A logarithm has p = 0.
static double power_of(const double *g) { return log2((g[2] - g[1]) / (g[1] - g[0])); }

// Powers of two add to a time exactly.
static real binade(real s) { return exp2(floor(log2((double)s))); }

// The distance within which two infinities count as one.
static real near(real t, real room) { return real_max(0x1p-33 * t, 0x1p-40 * room); }

static Status try_side(Job *job, SingularTime spike, real room, SingularTimes *spikes) {
  real s = binade(real_min(near(spike.t, room), room / 2));
  if (!(s > (1 << OCTAVES) * REAL_EPSILON * spike.t)) return STATUS_OK;
  double g[OCTAVES], least = INFINITY, most = -INFINITY;
  for (int k = 0; k < OCTAVES; k++) TRY(sample(job, &spike, s / (1 << k), &g[k]));
  for (int k = 0; k + 2 < OCTAVES; k++) {
    double p = power_of(g + k);
    if (!(p > -0.02 && fabs(g[k + 1] - g[k]) > 1e-9 * fabs(g[k]))) return STATUS_OK;
    least = fmin(least, p), most = fmax(most, p);
  }
  if (most - least > 0.2 * fmax(least, 1)) return STATUS_OK;
  if (2 * most - least > 0.999) {
    job->failure = (Finding){spike.field.name, spike.layer, (double)spike.t, 2 * most - least};
    return STATUS_POLE_IN_TIME;
  }
  TRY(GROW(job, &job->scratch, spikes->list, spikes->count));
  spikes->list[spikes->count++] = spike;
  return STATUS_OK;
}

Status singular_times_try(Job *job, SingularTime place, real start, SingularTimes *spikes) {
  place.side = -1;
  TRY(try_side(job, place, place.t - start, spikes));
  place.side = 1;
  return try_side(job, place, place.field.until - place.t, spikes);
}

static bool may_blow_up(const SingularTime *place, real from, real to) {
  Field now = place->field;
  now.time = from;
  return now.may_blow_up(&now, place->layer, place->lo + 0.4142 * (place->hi - place->lo), to);
}

// Walks on in strides that double while the formula is bounded and halve while it may not be.
Status singular_times_find(Job *job, SingularTime place, real start, SingularTimes *spikes) {
  real until = place.field.until, t = start, stride = until - start, skip = 0;
  size_t before = spikes->count;
  for (size_t bounds = 0; t < until && bounds < MOST_BOUNDS + 500 * (spikes->count - before);
       bounds++) {
    real next = real_min(t + stride, until);
    if (!may_blow_up(&place, t, next)) {
      t = next, stride *= 2, skip = 0;
    } else if (next > MATH(nextafter)(t, until) && stride > 0x1p-80 * until) {
      stride /= 2;
    } else {
      place.t = t > start && may_blow_up(&place, next, next) ? next : t;
      TRY(singular_times_try(job, place, start, spikes));
      // Bounds that stay infinite say nothing, so such a stretch is left ever faster.
      skip = real_max(2 * skip, 0x1p-7 * near(t, until - start));
      t += skip, stride = skip;
    }
  }
  return STATUS_OK;
}

// The spikes on one side of one time, which have to share their last stretch.
typedef struct {
  const SingularTime *first, *end;
  real room;  // to the next requested time or switch on that side
  real delay; // the least time over which it matters when the data came
} Group;

typedef struct {
  real length, hold; // as distances from the spike
  double doubt;      // the error that it leaves, relative to what the data do outside it
  const SingularTime *worst;
} Stretch;

// s^-p takes its mean over [0, 1] at this s.
static double mean_point(double p) { return fabs(p) < 1e-9 ? exp(-1) : exp(log1p(-p) / p); }

// The integral over the stretch is off as far as p drifts, or is not the p that was used; it comes
// at slightly the wrong time; and the times themselves are rounded.
static double doubt_of(const Group *group, const SingularTime *spike, const Stretch *stretch,
                       const double *g, double used) {
  double p = power_of(g), drift = fabs(power_of(g + 1) - p);
  if (!(p < 1 && drift < 1)) return INFINITY;
  double length = (double)stretch->length, height = 1.5 * fabs(g[1] - g[0]) / (1 - p);
  double share = (2 * drift / (1 - p) + fabs(used - p)) / (1 - p) +
                 fmin(length / (double)group->delay, 1) +
                 (double)(REAL_EPSILON * spike->t / stretch->hold) / 4;
  return height * (length * share + (spike->is_value ? 3 * REAL_EPSILON * (double)group->room : 0));
}

// About the integral of the data's magnitude, away from the spike.
static Status weigh(Job *job, const SingularTime *spike, real room, double *weight) {
  *weight = 0;
  for (int k = 1; k <= 4; k++) {
    double g;
    TRY(sample(job, spike, room / (1 << k), &g));
    *weight = fmax(*weight, fabs(g) * (double)room / k);
  }
  return STATUS_OK;
}

static Status assess(Job *job, const Group *group, Stretch *stretch) {
  double used = -1, g[4], weight;
  for (const SingularTime *spike = group->first; spike < group->end; spike++) {
    for (int k = 0; k < 3; k++) TRY(sample(job, spike, stretch->length / (1 << k), &g[k]));
    used = fmin(fmax(used, power_of(g)), 0.999);
  }
  stretch->hold = stretch->length * mean_point(used);
  for (const SingularTime *spike = group->first; spike < group->end; spike++) {
    for (int k = 0; k < 4; k++) TRY(sample(job, spike, stretch->length / (1 << k), &g[k]));
    TRY(weigh(job, spike, group->room, &weight));
    double doubt = fmin(doubt_of(group, spike, stretch, g, used) / weight, 1e3);
    if (spike->is_end && group->delay == 0) doubt = fmax(doubt, 1); // u may well be infinite
    if (doubt >= stretch->doubt) stretch->doubt = doubt, stretch->worst = spike;
  }
  return STATUS_OK;
}

// The longest stretch that is good enough, or else the best.
static Status choose(Job *job, const Group *group, double tolerance, Stretch *best) {
  *best = (Stretch){.doubt = INFINITY};
  real length = binade(group->room / 4), least = 64 * REAL_EPSILON * group->first->t;
  for (int k = 0; k < MOST_OCTAVES && best->doubt > tolerance / 100; k++, length /= 2) {
    if (k > 0 && length < least) break;
    Stretch stretch = {length, .worst = group->first};
    TRY(assess(job, group, &stretch));
    if (stretch.doubt < best->doubt) *best = stretch;
  }
  return STATUS_OK;
}

// The first of the stops in order that is not before t.
static size_t stop_from(const Schedule *schedule, real t) {
  size_t lo = 0, hi = schedule->count - 1;
  while (lo < hi) {
    size_t middle = (lo + hi) / 2;
    if (schedule->stops[middle].t < t)
      lo = middle + 1;
    else
      hi = middle;
  }
  return lo;
}

static real room_beside(const Schedule *schedule, const Stop *apex, int side) {
  const Stop *stop = apex,
             *last = side < 0 ? schedule->stops : schedule->stops + schedule->count - 1;
  while (stop != last && (stop == apex || !(stop->requested || stop->switches))) stop += side;
  return real_abs(stop->t - apex->t);
}

typedef struct {
  real t, room;
  int side;
  Stretch stretch;
} Approach;

// `sorted` is the schedule's part that is in order; the new stops go after it.
static Status approach(Job *job, Group group, double tolerance, size_t sorted, Schedule *schedule,
                       Approach *result) {
  const SingularTime *spike = group.first;
  Schedule old = {.stops = schedule->stops, .count = sorted};
  const Stop *apex = old.stops + stop_from(&old, spike->t * (1 - 16 * REAL_EPSILON));
  group.delay = group.room = room_beside(&old, apex, spike->side);
  if (spike->side < 0)
    group.delay = apex->requested ? 0 : real_min(group.room, room_beside(&old, apex, 1));
  *result = (Approach){apex->t, group.room, .side = spike->side};
  if (group.room == 0) return STATUS_OK;
  TRY(choose(job, &group, tolerance, &result->stretch));
  const Stretch *stretch = &result->stretch;
  if (stretch->worst && stretch->doubt > schedule->spike.value)
    schedule->spike = (Finding){stretch->worst->field.name, stretch->worst->layer, (double)spike->t,
                                stretch->doubt};
  for (real s = stretch->length; s < group.room / 2;) {
    TRY(schedule_add(job, schedule, (Stop){.t = spike->t + spike->side * s}));
    s *= M_SQRT2;
  }
  return STATUS_OK;
}

// A stop describes the time that leads up to it.
static void mark(Schedule *schedule, const Approach *way) {
  Stop *stop = schedule->stops + stop_from(schedule, way->t - (way->side < 0) * way->room / 2);
  for (stop++; stop < schedule->stops + schedule->count; stop++) {
    real s = way->side * (stop[-1].t + (stop->t - stop[-1].t) / 2 - way->t);
    if (s < 0 && way->side > 0) continue;
    if (s < 0 || s > way->room / 2) return;
    stop->spikes = !stop->requested, stop->grain = (double)(REAL_EPSILON * way->t / s);
    if (s > way->stretch.length) continue;
    stop->hold = way->t + way->side * way->stretch.hold;
    stop->doubt = way->stretch.doubt, stop->grain = 0;
  }
}

static int in_order(const void *first, const void *second) {
  const SingularTime *a = first, *b = second;
  return a->side != b->side ? a->side - b->side : (a->t > b->t) - (a->t < b->t);
}

Status singular_times_grade(Job *job, SingularTimes *spikes, double tolerance, Schedule *schedule) {
  if (spikes->count == 0) return STATUS_OK;
  qsort(spikes->list, spikes->count, sizeof(SingularTime), in_order);
  Approach *ways;
  TRY(SCRATCH(job, ways, spikes->count));
  size_t count = 0, sorted = schedule->count;
  const SingularTime *end = spikes->list + spikes->count;
  for (Group group = {spikes->list, .end = spikes->list}; group.first < end;
       group.first = group.end) {
    while (group.end < end && group.end->side == group.first->side &&
           group.end->t - group.first->t <= 8 * REAL_EPSILON * group.end->t)
      group.end++;
    TRY(approach(job, group, tolerance, sorted, schedule, &ways[count++]));
  }
  schedule_sort(schedule, schedule->stops[sorted - 1].t);
  for (size_t k = 0; k < count; k++) mark(schedule, &ways[k]);
  return STATUS_OK;
}
