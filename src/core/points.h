// The sets of points at which errors are measured.
#pragma once

#include "core/space.h"

typedef enum { SET_NODE, SET_LOBATTO, SET_GAUSS, SET_INTERFACE, SET_LINF } PointSet;

enum { MOST_SITES = 2048 };

// Points in one run, panel after panel. Those at a panel's end belong to that panel, so a point
// that two panels share comes twice.
typedef struct {
  const Run *run;
  int count, panels;
  int panel[MOST_SITES],
      end[MOST_SITES]; // each panel's index in the run, and of its last point + 1
  real x[MOST_SITES];
} Sites;

typedef Status Visit(Worker *worker, void *context, const Sites *sites);

// Shows `visit` the set's points in a chunk, in order. The worker needs element_workspace.
Status points_visit(Worker *worker, const Space *space, PointSet set, size_t chunk, Visit *visit,
                    void *context);

// The whole set, increasing and with no point twice, in the job's scratch memory.
Status points_list(Job *job, const Space *space, PointSet set, real **x, size_t *count);
