// Where a solution on a plan's mesh is under-resolved, and the plan that mends it. The last two
// Legendre coefficients of the flux in an element are what a solution two degrees lower would miss.
#pragma once

#include "core/adapt/hp_mesh.h"

typedef struct {
  double size; // of the last two coefficients' part in u or the flux, relative to the scales
  double fall; // how many times larger the two coefficients are that stand up to four places before
} Indicator;

// About the largest magnitudes of u and the flux. INFINITY for one that has no digits to get right.
typedef struct {
  double value, flux;
} Scales;

// `reaction` is as initial_mesh gives it.
Scales indicator_scales(const Solution *solution, double reaction);

// Raises each element's entry in `tails`, which start as zeros, to this solution's if that is
// larger. Returns the solution's largest.
double indicators_include(const Solution *solution, Scales scales, Indicator *indicators);

// Refines the elements whose tails are above `target`: in p where they fall fast enough, unless
// `keep_degree`, and otherwise in h.
Status hp_refine(Job *job, const Indicator *indicators, double target, bool keep_degree,
                 HpMesh *hp_mesh);
