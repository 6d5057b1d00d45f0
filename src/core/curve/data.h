// A curve through measured points.
#pragma once

#include "core/curve/curve.h"

typedef enum { BETWEEN_LINEAR, BETWEEN_CUBIC, BETWEEN_STEP } Between;

// x does not decrease, and its last is above its first. A repeated x is a jump.
Status curve_interpolate(Job *job, size_t count, const double *x, const double *y, Between between,
                         Curve *curve);
