// Error indicators, and refinement in h or p. An element's indicator is the size of the last two
// Legendre coefficients of its flux, which is what a solution two degrees lower would miss. How
// fast the coefficients decay decides between h and p, as in Mavriplis's strategy for spectral
// elements.
#pragma once

#include "core/adapt/hp_mesh.h"

typedef struct {
  double size;  // of the last two coefficients' part in u or the flux, relative to the scales
  double decay; // how many times larger the pair is that stands up to four places before them
} Indicator;

// A decay that asks for the element to be halved, whatever its degree.
enum { NOT_SMOOTH = -1 };

// About the largest magnitudes of u and the flux. INFINITY for one that has no digits to get right.
typedef struct {
  double value, flux;
} Scales;

// `reaction` is about the integral of |c|.
Scales indicator_scales(const Solution *solution, double reaction);

// Raises each element's entry in `indicators`, which start as zeros, to this solution's if that is
// larger. Returns the solution's largest.
double indicators_include(const Solution *solution, Scales scales, Indicator *indicators);

// Refines the elements whose indicators are above `target`: in p where the coefficients decay fast
// enough, unless `keep_degree`, and otherwise in h.
Status hp_refine(Job *job, const Indicator *indicators, double target, bool keep_degree,
                 HpMesh *mesh);
