// Points of a curve, to draw it or to save it.
#pragma once

#include "core/curve/curve.h"

typedef struct {
  double *x, *y; // `count` each, in the job's scratch memory
  size_t count;
} Samples;

// A polyline that looks the same in `columns` columns of the range: the ends of each column, and
// the curve's extrema within it. y is NaN where the line is to be lifted, at a jump.
Status curve_polyline(Job *job, const Curve *curve, Bounds range, int columns, Samples *samples);

// Every break, twice where the curve jumps, and enough points between them to redraw it.
Status curve_tabulate(Job *job, const Curve *curve, Samples *samples);
