// Manufactured data from an exact solution u, by symbolic differentiation: u', the flux beta u',
// and
//   f = capacity u_t - (beta u')' - m beta u' / x + gamma u' + c u,
// where m is 0, 1 or 2 in a slab, a cylinder or a sphere.
#include "bind/engine/derive.h"

#include "bind/engine/formula.h"
#include "expr/calculus.h"

typedef enum { DERIVED_DERIVATIVE, DERIVED_FLUX, DERIVED_SOURCE, DERIVED_BY_SUBSTITUTION } Derived;

// What is to be derived, and from which fields. They are all of one epoch.
typedef struct {
  Derived what;
  Model model;
  Field source, exacts[MOST_UNKNOWNS]; // for a substitution
} Derivation;

static Node substitute_at(Tape *tape, const Derivation *derivation, size_t layer, double x,
                          double *end) {
  Node replacements[SLOTS];
  for (int j = 0; j < derivation->model.unknowns; j++) {
    replacements[SLOT_VALUE + j] = formula_at(&derivation->exacts[j], layer, x, end);
    replacements[SLOT_SLOPE + j] = calculus_dx(tape, replacements[SLOT_VALUE + j]);
  }
  return calculus_substitute(tape, formula_at(&derivation->source, layer, x, end), replacements);
}

// The formula just right of x. Lowers *end to where it stops holding.
static Node derive_at(Tape *tape, const Derivation *derivation, size_t layer, double x,
                      double *end) {
  const Model *model = &derivation->model;
  Derived what = derivation->what;
  if (what == DERIVED_BY_SUBSTITUTION) return substitute_at(tape, derivation, layer, x, end);
  Node u = formula_at(&model->exact, layer, x, end);
  if (what == DERIVED_DERIVATIVE) return calculus_dx(tape, u);
  Node derivative = formula_at(&model->derivative, layer, x, end);
  if (derivative == NO_NODE) return NO_NODE;
  Node flux = calculus_multiply(tape, formula_at(&model->beta, layer, x, end), derivative);
  if (what == DERIVED_FLUX) return flux;
  // A `derivative` that cannot be traced need not stop an `exact` that can.
  Node flux_derivative = calculus_dx(tape, flux);
  if (flux_derivative == NO_NODE)
    flux_derivative =
        calculus_dx(tape, calculus_multiply(tape, formula_at(&model->beta, layer, x, end),
                                            calculus_dx(tape, u)));
  Node scaled_flux = calculus_multiply(tape, tape_constant(tape, model->geometry), flux);
  Node storage = calculus_dt(tape, u);
  if (storage != NODE_ZERO)
    storage = calculus_multiply(tape, formula_at(&model->capacity, layer, x, end), storage);
  Node radial_term = calculus_divide(tape, scaled_flux, NODE_X);
  Node convection = calculus_multiply(tape, formula_at(&model->gamma, layer, x, end), derivative);
  Node reaction = calculus_multiply(tape, formula_at(&model->c, layer, x, end), u);
  return calculus_subtract(tape,
                           calculus_add(tape, calculus_add(tape, convection, reaction), storage),
                           calculus_add(tape, flux_derivative, radial_term));
}

// Leaves the field absent if some layer's formula cannot be had.
static Status derive_epoch(Job *job, Arena *arena, Library *library, const Derivation *derivation,
                           Field *field) {
  const Model *model = &derivation->model;
  Worker host = job_host(job);
  TRY(formula_begin(job, arena, library, model->layers, field));
  for (size_t layer = 0; layer < model->layers; layer++) {
    TRY(worker_poll(&host));
    Bounds range = model_layer_range(model, layer);
    for (double end = range.lo; end < range.hi;) {
      double x = end;
      end = range.hi;
      Node root = derive_at(&library->tape, derivation, layer, x, &end);
      if (root == NO_NODE) {
        field->constant = NULL;
        return STATUS_OK;
      }
      TRY(formula_add(job, arena, field, end, root, NO_ORIGIN));
    }
    TRY(formula_end_layer(job, field, layer));
  }
  return STATUS_OK;
}

// Moves a field to the epoch that starts at t, and lowers *until to where that ends.
static void enter_epoch(Field *field, double t, double *until) {
  *field = field_at(field, t);
  if (field->constant && field->epoch_count > 0) *until = fmin(*until, field->until);
}

static Status derive(Job *job, Arena *arena, Library *library, Derivation derivation,
                     const char *name, Field *result) {
  Model *now = &derivation.model;
  Field *inputs[] = {&now->exact, &now->derivative, &derivation.source, &now->beta,
                     &now->gamma, &now->c,          &now->capacity};
  Field field = {0}, epoch = {.until = 0};
  do {
    double until = library->horizon;
    for (size_t k = 0; k < sizeof inputs / sizeof(Field *); k++)
      enter_epoch(inputs[k], epoch.until, &until);
    for (int j = 0; j < now->unknowns; j++) enter_epoch(&derivation.exacts[j], epoch.until, &until);
    epoch = (Field){name, .until = until};
    TRY(derive_epoch(job, arena, library, &derivation, &epoch));
    if (!epoch.constant) return STATUS_OK;
    TRY(formula_add_epoch(job, arena, &field, &epoch));
  } while (epoch.until < library->horizon);
  *result = field;
  return STATUS_OK;
}

static Derivation derivation_of(const Model *model, Derived what) {
  Derivation derivation = {.what = what, .model = *model};
  for (int j = 0; j < model->unknowns; j++) derivation.exacts[j] = model->system[j].exact;
  return derivation;
}

Status derive_from_exact(Job *job, Arena *arena, Library *library, Model *model, Implied *implied) {
  *implied = (Implied){0};
  if (!model->exact.constant) return STATUS_OK;
  Field *derivative = model->derivative.constant ? &implied->derivative : &model->derivative;
  TRY(derive(job, arena, library, derivation_of(model, DERIVED_DERIVATIVE),
             "the derivative of exact", derivative));
  TRY(derive(job, arena, library, derivation_of(model, DERIVED_FLUX), "the flux of exact",
             &model->flux));
  Field *source = model->f.constant ? &implied->f : &model->f;
  return derive(job, arena, library, derivation_of(model, DERIVED_SOURCE),
                "the f derived from exact", source);
}

Status substitute_exact(Job *job, Arena *arena, Library *library, Model *model) {
  Field *fields[] = {&model->beta, &model->gamma, &model->c, &model->capacity, &model->f};
  for (size_t k = 0; k < sizeof fields / sizeof(Field *); k++) {
    if (!fields[k]->slots) continue;
    Derivation derivation = derivation_of(model, DERIVED_BY_SUBSTITUTION);
    derivation.source = *fields[k];
    *fields[k] = (Field){0};
    TRY(derive(job, arena, library, derivation, derivation.source.name, fields[k]));
  }
  return STATUS_OK;
}
