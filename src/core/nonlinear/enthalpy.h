// Where a capacity depends on its own unknown alone, capacity du/dt is written as dH/dt, with the
// enthalpy H(u) its integral. Then a step conserves H exactly, and cannot miss a narrow peak of the
// capacity, such as a latent heat. H is a curve over the values that u has had.
#pragma once

#include "core/curve/curve.h"
#include "core/nonlinear/discretization.h"

// Sets *capacity to that of an unknown in a layer, as a function of the unknown, on as much of the
// range as it is defined and perhaps more. NULL if it is no such function. It need not outlive the
// next call.
typedef Status TabulateCapacity(void *context, int unknown, size_t layer, Bounds range,
                                const Curve **capacity);

typedef struct {
  Curve curve;
  Bounds range; // that has been asked for, or given
  bool is_refused;
} EnthalpyTable;

typedef struct {
  TabulateCapacity *tabulate;
  void *context;
  size_t count;
  EnthalpyTable *tables; // for each unknown and layer, in scratch memory
  bool *is_tabulated;    // likewise
} Enthalpy;

// The first two members must be set, and the others zero. Close it whatever the result.
Status enthalpy_open(Job *job, const System *system, Enthalpy *enthalpy);
void enthalpy_close(Job *job, Enthalpy *enthalpy);

// Extends the tables to values at the quadrature points. Sets *changed if it had to.
Status enthalpy_cover(Enthalpy *enthalpy, const Discretization *discrete, const real *values,
                      bool *changed);

// H at those values, where it is tabulated. The other results are left as they are.
void enthalpy_evaluate(const Enthalpy *enthalpy, const Discretization *discrete, const real *values,
                       real *results);
