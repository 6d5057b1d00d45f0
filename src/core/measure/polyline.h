// A polyline that looks the same as a solution, or its error, at a given resolution.
#pragma once

#include "core/measure/errors.h"

typedef struct {
  double x, y; // y is NaN where the line is to be lifted
} Vertex;

typedef struct {
  Vertex *vertices; // count, in the job's scratch memory
  size_t count;
} Polyline;

// Keeps the first, lowest, highest and last point in each of `columns` columns of [lo, hi], and
// both sides of an interface. Without `of_error`, the comparison's reference is not used.
Status polyline_trace(Job *job, const Comparison *comparison, bool of_error, int columns, real lo,
                      real hi, Polyline *polyline);
