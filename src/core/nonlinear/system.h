// A system of equations on one domain, of which a nonlinear problem is the case of one unknown:
//
//   capacity_i d(u_i)/dt - x^-m (x^m beta_i u_i')' + gamma_i u_i' + c_i u_i = f_i,
//
// where every coefficient, and every condition, may depend on t and on all the unknowns.
#pragma once

#include "core/space/solution.h"
#include "core/time/stops.h"

// An unknown that is one number; see border.h.
typedef struct {
  enum { SCALAR_RESERVOIR, SCALAR_PERIODIC_FLUX, SCALAR_STEFAN_FRONT, SCALAR_GIVEN_PATH } kind;
  int unknown;
  size_t edge;
} Scalar;

enum { MOST_FRONTS = 30, MOST_SCALARS = 2 * MOST_UNKNOWNS };

static inline bool scalar_is_front(const Scalar *scalar) {
  return scalar->kind == SCALAR_STEFAN_FRONT || scalar->kind == SCALAR_GIVEN_PATH;
}

typedef struct {
  int count;
  const Model *models; // one for each unknown
  Resolution resolution;
  Method method; // on a given mesh
  // A rate such as u / (K + u) has a pole just below zero, and beyond that a meaningless solution.
  // So for an unknown that is taken not to be negative, such a coefficient goes on below zero along
  // its tangent. The solvers withdraw this from an unknown that turns negative beyond its error.
  SlotSet not_negative;
  int scalar_count;
  Scalar scalars[MOST_SCALARS];
  const Model *start; // if interfaces move, the model in x at t = 0; see motion.h. Otherwise NULL
} System;

static inline const Model *system_physical_model(const System *system, int unknown) {
  return system->start ? system->start : &system->models[unknown];
}

// An immobile unknown has no flux, and so no end or interface conditions.
static inline bool model_is_immobile(const Model *model) { return model->beta.constant[0] == 0; }

// The slots that an equation's coefficients depend on.
SlotSet model_slots(const Model *model);

// Whether any coefficient depends on an unknown, or an interface moves.
bool system_is_nonlinear(const System *system);

// The unknowns in which some coefficient is rational.
SlotSet system_rational_slots(const System *system);

// Lists the scalars, and resolves the coefficients, and with a schedule the initial values, in
// scratch memory.
Status system_resolve(Job *job, const Schedule *schedule, System *system);

// The space of one unknown, with its exact solution at time t, all in `arena`. A mesh with a list
// of degrees was chosen by a solver, and gets the standard polynomials. On any other the basis is
// the paper's, if beta depends on x alone. The spaces of all the unknowns have the same cells.
Status system_space(Job *job, Arena *arena, const System *system, int unknown, const Mesh *mesh,
                    real t, Space **space);
