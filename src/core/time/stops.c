#include "core/time/stops.h"

#include <stdlib.h>

Status schedule_add(Job *job, Schedule *schedule, Stop stop) {
  TRY(GROW(job, &job->scratch, schedule->stops, schedule->count));
  schedule->stops[schedule->count++] = stop;
  return STATUS_OK;
}

static int compare_stops(const void *first, const void *second) {
  const Stop *a = first, *b = second;
  return (a->t > b->t) - (a->t < b->t);
}

// A switch at 0.1 + 0.2 is meant to be at the requested time 0.3, not an ulp after it.
void schedule_sort(Schedule *schedule, real horizon) {
  Stop *stops = schedule->stops, *kept = stops;
  qsort(stops, schedule->count, sizeof *stops, compare_stops);
  for (const Stop *stop = stops + 1; stop < stops + schedule->count; stop++) {
    bool later = stop->t - kept->t > SAME_TIME * stop->t;
    if (later || (stop->requested && kept->requested)) {
      if (stop->t <= horizon) *++kept = *stop;
      continue;
    }
    if (stop->requested) kept->t = stop->t;
    kept->requested |= stop->requested;
    kept->switches |= stop->switches;
  }
  schedule->count = (size_t)(kept - stops) + 1;
}

size_t schedule_index_at(const Schedule *schedule, real t) {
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
