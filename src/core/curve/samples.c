#include "core/curve/samples.h"

#include "core/curve/analysis.h"

enum {
  MOST_SUBDIVIDED = 10000, // pieces; more are dense enough at their breaks
  STEPS_PER_DEGREE = 3,
};

// Relative to the curve's range of values, a smaller jump cannot be seen.
static const double VISIBLE_JUMP = 1e-3;

static Status add(Job *job, Samples *samples, double x, double y) {
  size_t count = samples->count;
  if (count > 0 && samples->x[count - 1] == x && samples->y[count - 1] == y) return STATUS_OK;
  TRY(GROW(job, &job->scratch, samples->x, count));
  TRY(GROW(job, &job->scratch, samples->y, count));
  samples->x[count] = x;
  samples->y[count] = y;
  samples->count++;
  return STATUS_OK;
}

static Status add_part(Job *job, const Curve *curve, Bounds part, Samples *samples) {
  Extremum least, most;
  TRY(curve_extremum(job, curve, part, -1, &least));
  TRY(curve_extremum(job, curve, part, 1, &most));
  double start = curve_at(curve, part.lo, 0, false);
  double step = samples->count > 0 ? fabs(start - samples->y[samples->count - 1]) : 0;
  if (step > VISIBLE_JUMP * (curve->bounds.hi - curve->bounds.lo))
    TRY(add(job, samples, part.lo, NAN));
  Extremum first = least.x < most.x ? least : most, second = least.x < most.x ? most : least;
  TRY(add(job, samples, part.lo, start));
  if (first.x > part.lo && first.x < part.hi) TRY(add(job, samples, first.x, first.value));
  if (second.x > part.lo && second.x < part.hi) TRY(add(job, samples, second.x, second.value));
  return add(job, samples, part.hi, curve_at(curve, part.hi, 0, true));
}

Status curve_polyline(Job *job, const Curve *curve, Bounds range, int columns, Samples *samples) {
  *samples = (Samples){0};
  size_t k = curve_piece_at(curve, range.lo, false);
  // Breaks closer than a column cannot be told apart.
  bool shows_breaks = curve_piece_at(curve, range.hi, true) - k < (size_t)columns;
  double x = range.lo;
  for (int column = 1; column <= columns; column++) {
    double end = column == columns ? range.hi : range.lo + (range.hi - range.lo) * column / columns;
    while (x < end) {
      while (curve->breaks[k + 1] <= x) k++;
      double next = shows_breaks ? fmin(end, curve->breaks[k + 1]) : end;
      TRY(add_part(job, curve, (Bounds){x, next}, samples));
      x = next;
    }
  }
  return STATUS_OK;
}

Status curve_tabulate(Job *job, const Curve *curve, Samples *samples) {
  *samples = (Samples){0};
  TRY(add(job, samples, curve->breaks[0], curve->outer[0]));
  for (size_t k = 0; k < curve->count; k++) {
    const CurvePiece *piece = &curve->pieces[k];
    bool is_subdivided = piece->degree > 1 && curve->count <= MOST_SUBDIVIDED;
    int steps = is_subdivided ? STEPS_PER_DEGREE * piece->degree : 1;
    bool jumps = fabs(piece->left - samples->y[samples->count - 1]) > piece->error;
    for (int i = jumps ? 0 : 1; i <= steps; i++) {
      double s = (double)i / steps;
      TRY(add(job, samples, curve_position(curve, k, s), curve_piece_value(curve, k, s)));
    }
  }
  return add(job, samples, curve->breaks[curve->count], curve->outer[1]);
}
