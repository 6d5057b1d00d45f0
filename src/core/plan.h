// A mesh that the automatic solver chooses: it has a node at each end of every span, and so at
// every interface, and a degree for each element.
#pragma once

#include "core/solution.h"

typedef struct {
  size_t count;
  real *nodes;      // count + 1
  uint8_t *degrees; // count
} Plan;             // zero is an empty plan

// Adds an element at the right end. The arrays are in the job's scratch memory.
Status plan_add(Job *job, Plan *plan, real lo, real hi, int degree);

// The first mesh for a tolerance: graded towards where a boundary or interior layer can form, and
// fine enough for oscillations. *reaction becomes about the integral of |c|.
Status plan_seed(Job *job, const Model *model, const Survey *survey, double tolerance, Plan *plan,
                 double *reaction);
