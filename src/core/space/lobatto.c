// The generalized Lobatto functions, which are the shape functions, at a panel's Gauss points:
//
//   phi_n(xi) = integral from -1 to xi of w L_{n-1},   w = 1 / beta,   n >= 2.   (3.8)
//
// The same integral of L_0, divided by its value at xi = 1, is phi_1 of (3.7), and phi_0 of (3.6)
// is 1 - phi_1. Each flux beta phi_n' is a polynomial, so the jump conditions (3.9) hold.
// Shapes.value[n] is a multiple of phi_{n+1}; basis.c gives the paper's scaling.
#include "core/space/element.h"
#include "core/space/weight.h"

// A constant weight gives the standard Lobatto polynomials psi_n of (3.2), from the rule's table.
static void standard_lobatto(const Element *element, const Rule *rule, Shapes *shapes) {
  for (int n = 0; n < element->terms; n++) {
    for (int i = 0; i < rule->count; i++) {
      shapes->flux[n][i] = SPLAT(rule->legendre[n * rule->count + i]);
      shapes->value[n][i] = element->mu * (rule->integral[n * rule->count + i] / 2);
    }
    shapes->end[n] = n == 0 ? element->mu : SPLAT(0);
  }
}

// The fluxes L_n at the points t, by the recurrence (3.5).
static void evaluate_legendre(const Element *element, const Lanes *t, Shapes *shapes) {
  Lanes previous[MAX_POINTS], current[MAX_POINTS];
  for (int i = 0; i < shapes->points; i++) {
    previous[i] = SPLAT(0);
    current[i] = SPLAT(1);
    shapes->flux[0][i] = SPLAT(1);
  }
  for (int n = 1; n < element->terms; n++) {
    Lanes inverse = 1 / element->b[n];
    real size = 1 / real_sqrt(2 * n + 1);
    for (int i = 0; i < shapes->points; i++) {
      Lanes next = (t[i] - element->a[n - 1]) * current[i] - element->b[n - 1] * previous[i];
      previous[i] = current[i];
      current[i] = next * inverse;
      shapes->flux[n][i] = (current[i] - element->mean[n]) * size;
    }
  }
}

// phi_{n+1} by (3.8), continued from its value at the panel's left end.
static void integrate_legendre(const Rule *rule, int n, bool values, Shapes *shapes) {
  int points = shapes->points;
  Lanes part[MAX_POINTS], total = {0};
  for (int i = 0; i < points; i++) {
    part[i] = shapes->flux[n][i] * shapes->dmu[i];
    total += part[i];
  }
  shapes->end[n] = shapes->start[n] + total;
  for (int i = 0; values && i < points; i++) {
    Lanes sum = {0};
    for (int j = 0; rule && j < points; j++) sum += rule->cumulative[i * points + j] * part[j];
    shapes->value[n][i] = shapes->start[n] + sum;
  }
}

// The lifting carries prescribed jumps, which the paper does not have.
// Its flux is constant between contacts.
static void advance_lifting(const Element *element, const Run *run, Shapes *shapes) {
  const Model *model = element->space->model;
  if (run->opens) {
    shapes->lifted = false;
    shapes->next_lift_flux = 0;
    shapes->lift_end = SPLAT(0);
  }
  shapes->lift_flux = shapes->next_lift_flux;
  shapes->lift_start = shapes->lift_end;
  shapes->lift_end += shapes->lift_flux * (shapes->end[0] - shapes->start[0]);
  if (run->rule) return;
  shapes->lifted = true;
  shapes->lift_end += model->contact[run->layer].jump / model->scale[run->layer];
  shapes->next_lift_flux += model->contact[run->layer].flux_jump;
}

KERNEL void element_shapes(const Element *element, const Run *run, bool values, Shapes *shapes) {
  Lanes t[MAX_POINTS];
  shapes->points = element_measure(element, run, t, shapes->dx, shapes->dmu);
  for (int n = 0; n < element->terms; n++)
    shapes->start[n] = run->opens ? SPLAT(0) : shapes->end[n];
  if (element->standard && run->rule) {
    standard_lobatto(element, run->rule, shapes);
  } else {
    evaluate_legendre(element, t, shapes);
    for (int n = 0; n < element->terms; n++) integrate_legendre(run->rule, n, values, shapes);
  }
  advance_lifting(element, run, shapes);
}
