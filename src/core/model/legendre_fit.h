// How well a polynomial fits one coefficient on one interval. These are measurements:
// is_resolved, in resolution.c, decides whether the fit is good enough.
#pragma once

#include "core/model/model.h"

enum { LEVELS = 12 }; // of subintervals, each a quarter as long as the one before

// The integrands that a coefficient enters, each with its own need of quadrature points.
typedef enum {
  ROLE_MEASURE,
  ROLE_OPERATOR,
  ROLE_LOAD,
  ROLE_UNINTEGRATED,
  ROLES = ROLE_UNINTEGRATED
} Role;

typedef struct {
  const Field *field;
  Role role;
  enum { AS_IT_IS, INVERTED, WEIGHTED } form; // what gets integrated: field, 1/field or x^m field
} Integrand;

typedef struct {
  double peak, mass;      // the largest magnitude, and the integral of the magnitude
  double tail;            // the size of the last Legendre coefficients
  double node_error;      // the likely error of the integral from rounding the Gauss points
  double left, right;     // values at the ends
  bool converged;         // the tail is at round-off, and no narrow feature was found
  bool plateau;           // the coefficients have stopped falling: noise, or a singularity
  bool noisy;             // the tail is no more than the round-off of the coefficient's own formula
  bool missed_feature;    // the function differs from the fit somewhere between the samples
  uint8_t degree[LEVELS]; // [j] is enough, to round-off, on any part 4^-j as long
} LegendreFit;

// Samples what gets integrated.
Status integrand_sample(Worker *worker, const Model *model, const Integrand *integrand,
                        size_t layer, size_t count, const real *x, real *values);

Status legendre_fit(Worker *worker, const Model *model, const Integrand *integrand, size_t layer,
                    real lo, real hi, LegendreFit *fit);
