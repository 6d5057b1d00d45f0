// The first mesh for a tolerance. Locally, solutions of the homogeneous equation go as exp(r x),
// where beta r^2 - gamma r - c = 0. The mesh is graded geometrically, down to 1 / |Re r|, towards
// each place where a layer can form: the ends of the smooth pieces, and sign changes of gamma and
// c. Everywhere it resolves the wave number |Im r|.
#pragma once

#include "core/adapt/hp_mesh.h"

// It is for the operator with c + shift capacity in the place of c, and *reaction becomes about the
// integral of the magnitude of that.
Status initial_mesh(Job *job, const Model *model, const Resolution *resolution, double tolerance,
                    double shift, HpMesh *mesh, double *reaction);
