// The equations at points. Each is (x^m flux)' = x^m source, with
//
//   flux = beta u',   source = capacity du/dt + load (gamma u' + c u - f).
//
// An iterate may make beta or capacity negative, so their magnitudes are used.
#pragma once

#include "core/nonlinear/lifting.h"

// Where the equations are taken.
typedef struct {
  real t;
  real load;      // 1, except during continuation. An immobile unknown always has 1
  real linearity; // 0, except during continuation: beta is moved this far to its reference value
  PointValues at;
  const real *rate; // du/dt, in the same form as the values; NULL in a steady problem
  // For each unknown and layer, whether `rate` is the whole of capacity du/dt. NULL for everywhere.
  const bool *rate_has_capacity;
  const Lifting *lifting;   // which the values include; or NULL
  const real *scalar_rates; // NULL in a steady problem
  // Where interfaces move, as in motion.h: the edges, and w and w du/dx at the points. Else NULL.
  const real *edge, *velocity, *advection;
} Instant;

// `flux` and `source` have the form of PointValues, and `work` has room for one of its rows.
Status terms_evaluate(Worker *host, const System *system, const Points *points,
                      const Instant *instant, real *flux, real *source, real *work);

// One coefficient at all the points. `what` is as for field_sample_at.
Status terms_sample(Worker *host, const System *system, const Points *points,
                    const Instant *instant, const Field *field, int what, real *values);

// Those of some unknowns that are negative at any point, by more than `slack` unless that is NULL.
SlotSet terms_negative(const Points *points, const PointValues *at, SlotSet among,
                       const double *slack);

// The derivatives of equation i by unknown j, with a number for each point.
typedef struct {
  real *flux_by_value, *flux_by_slope, *source_by_value, *source_by_slope;
  real *source_by_rate; // set only if i = j
  real *work;
} Linearization;

static inline bool equation_involves(const System *system, int i, int j) {
  SlotSet of_j = slot_bit(SLOT_VALUE + j) | slot_bit(SLOT_SLOPE + j);
  return i == j || (model_slots(&system->models[i]) & of_j);
}

Status terms_linearize(Worker *host, const System *system, const Points *points,
                       const Instant *instant, int i, int j, const Linearization *result);

// Fails unless each coefficient is defined, and has its sign, at values that are within `slack` of
// the unknowns. `slack` has a number for each unknown.
Status terms_check(Worker *host, const System *system, const Points *points, const Instant *instant,
                   const double *slack, real *work);

// The same for one field at one point.
Status field_check(const Field *field, Worker *host, size_t layer, real x,
                   const SlotValues *unknowns, const double *slack);
