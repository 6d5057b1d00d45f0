// A layer between moving interfaces may close up. The steps approach that time without passing it,
// since Landau's transformation (motion.h) is singular there.
#pragma once

#include "core/nonlinear/level.h"

// Shortens *step for a layer that is about to vanish, by the last step of either solution. That
// ended at time t, and `tolerance` is that of one step. STATUS_LAYER_VANISHED sets *vanished.
Status vanishing_watch(Level *level, real t, double tolerance, real *step, size_t *vanished);
