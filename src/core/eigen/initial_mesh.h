// An initial mesh that resolves every low mode. A mesh that is too coarse for a mode raises its
// eigenvalue, perhaps out of those asked for, or stops it like a wall; no error indicator would
// then call for a finer one. So an element of width h and degree p must keep the WKB phase
//   h sqrt(|c - lambda capacity| / beta)
// below a fixed multiple of p.
#pragma once

#include "core/adapt/hp_mesh.h"

typedef struct {
  double bottom, top; // about the first and the last eigenvalue, or above them
} EigenvalueRange;

// Divides the elements that are too long for a mode in the range: where it may oscillate, or near
// there where it decays. *unresolved_at is where x has too few digits for that, or else NaN.
Status refine_for_modes(Job *job, const Model *model, const Resolution *resolution,
                        EigenvalueRange range, HpMesh *hp_mesh, double *unresolved_at);
