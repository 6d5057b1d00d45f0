// A solution and its reference solution on one mesh. The reference has one stage less, and on a
// chosen mesh two degrees less.
#pragma once

#include "core/nonlinear/collocation.h"

// It must not be moved. Its arrays belong to its arena.
typedef struct {
  Arena arena;
  Collocation solution, reference;
} Level;

// What the levels of one integration share.
typedef struct {
  Tableau tableaus[2];
  Enthalpy *enthalpy;
  Ramp ramp;
} Scheme;

// Frees what it held before. The starts are those of `from`, or with NULL the initial values.
Status level_open(Job *job, const System *system, const Scheme *scheme, const Mesh *mesh,
                  const Level *from, Level *level);

// So far, in about nanoseconds.
static inline double level_work(const Level *level) {
  return level->solution.galerkin.work + level->reference.galerkin.work;
}
