// The mesh on which an integration in time begins: a cell for each smooth piece of the data. But a
// quench draws its heat from the whole cell beside a Stefan front, and would throw the front too
// far. So the mesh is graded towards each front, and soon coarsens where it need not be.
#pragma once

#include "core/adapt/hp_mesh.h"
#include "core/nonlinear/system.h"

// In scratch memory.
Status first_mesh(Job *job, const System *system, int degree, HpMesh *mesh);
