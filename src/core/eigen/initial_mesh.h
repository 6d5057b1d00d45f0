// A plan on which no low mode can hide. A mesh that is too coarse for a mode lifts its eigenvalue,
// perhaps out of those asked for, or stops it like a wall; no tail would then call for a finer one.
#pragma once

#include "core/adapt/hp_mesh.h"

typedef struct {
  double bottom, top; // about the first and the last eigenvalue, or above them
} EigenvalueRange;

// Halves the elements that are too long for a mode between the levels: where it may oscillate, or
// near there where it decays. *cramped is where the numbers are too coarse for that, or else NaN.
Status refine_for_modes(Job *job, const Model *model, const Resolution *resolution,
                        EigenvalueRange levels, HpMesh *hp_mesh, double *unresolved_at);
