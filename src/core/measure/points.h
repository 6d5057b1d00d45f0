// The sets of points at which errors are measured.
#pragma once

#include "core/space/solution.h"

typedef enum { SET_NODE, SET_LOBATTO, SET_GAUSS, SET_INTERFACE, SET_LINF } PointSet;

// Sets sites->rows rows of points, at these fractions of the way across each of the panels.
void points_spread(const Space *space, const real *fractions, Sites *sites);

typedef Status Visit(Worker *worker, void *context, const Sites *sites);

// Shows `visit` the set's points in a chunk, in order. A point that lies on two panels comes in
// both. The worker needs element_workspace.
Status points_visit(Worker *worker, const Space *space, PointSet set, size_t chunk, Visit *visit,
                    void *context);

// The whole set, increasing and with no point twice, in the job's scratch memory.
Status points_list(Job *job, const Space *space, PointSet set, real **x, size_t *count);
