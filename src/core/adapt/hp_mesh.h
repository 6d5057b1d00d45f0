// A mesh that the automatic solver chooses: it has a node at each end of every span, and so at
// every interface, and a degree for each element.
#pragma once

#include "core/space/solution.h"

typedef struct {
  size_t count;
  real *nodes;      // count + 1
  uint8_t *degrees; // count
} HpMesh;           // zero is an empty plan

// Adds an element at the right end. The arrays are in the job's scratch memory.
Status hp_mesh_add(Job *job, HpMesh *hp_mesh, real lo, real hi, int degree);

// The first mesh for a tolerance: graded towards where a boundary or interior layer can form, and
// fine enough for oscillations. It is for the operator with c + shift capacity in the place of c,
// and *reaction becomes about the integral of the magnitude of that.
Status initial_mesh(Job *job, const Model *model, const Resolution *resolution, double tolerance,
                    double shift, HpMesh *hp_mesh, double *reaction);

// The enriched space on the plan's mesh, with every degree lowered by `drop`. It all goes to
// `arena`.
Status hp_mesh_space(Job *job, Arena *arena, const Model *model, const Resolution *resolution,
                     const HpMesh *hp_mesh, int drop, Space **space);

// In proportion to the time that a solve takes: about a nanosecond a unit.
double hp_mesh_work(const HpMesh *hp_mesh);
