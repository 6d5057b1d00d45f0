// A problem as core sees it: -x^-m (x^m beta u')' + gamma u' + c u = f on layers. With m = 0, two
// layers and no jumps in u or the flux, it is equations (2.1) to (2.4) of the paper.
#pragma once

#include "core/base/job.h"
#include "core/base/slots.h"
#include "core/curve/curve.h"

// What to sample of a function of the unknowns, if not its derivative by a slot.
enum {
  AS_EXTENDED = -1, // for an iterate: curves and fractional powers go on beyond their domains
  AS_GIVEN = -2,    // for an answer, which must also have the right sign
};

// A coefficient. Core only ever asks it to fill an array of values at points of one layer. Its
// arrays belong to whoever made it.
typedef struct Field Field;
struct Field {
  const char *name;
  const double *constant; // one a layer; NaN where it varies. NULL if the field is absent
  enum { SIGN_ANY, SIGN_NOT_NEGATIVE, SIGN_POSITIVE } sign;
  bool opaque; // it can only be sampled, so it may jump anywhere
  bool reads_curves;
  bool has_breaks; // its formula changes inside some layer
  // Finite values, with limits from inside at the layer's ends.
  Status (*sample)(const Field *, Worker *, size_t layer, size_t count, const real *x,
                   real *values);
  // Where the formula next changes after x; the layer's end or beyond if it doesn't.
  real (*next_break)(const Field *, size_t layer, real x);
  // These four may be NULL in a field that core makes itself.
  // When a curve that it reads next reaches a knot after t; `until` if none does.
  real (*next_knot)(const Field *, real t);
  // Whether a feature much narrower than [lo, hi] may lie in it, from the field's time to `end`.
  bool (*may_hide)(const Field *, size_t layer, real lo, real hi, real end);
  // Whether its formula may be infinite at x, from the field's time to `end`.
  bool (*may_blow_up)(const Field *, size_t layer, real x, real end);
  // How much of a value is round-off in the formula; 0 if that is not known. On the host only.
  real (*round_off)(const Field *, Worker *, size_t layer, real x);
  // A field that depends on the unknowns is, for all of the above, at their reference values.
  SlotSet slots;
  bool may_jump;    // with them
  bool is_rational; // in them: it is smooth, but may have a pole
  // On the host only. A derivative that is not finite is given as 0.
  Status (*sample_at)(const Field *, Worker *, size_t layer, int what, size_t count, const real *x,
                      const SlotValues *unknowns, real *values);
  // Whether a feature much narrower than these ranges of the unknowns' values may lie in them, at
  // x.
  bool (*may_hide_in)(const Field *, size_t layer, real x, const Bounds *ranges);
  const void *source;
  // A field that depends on t is a list of epochs, each with formulas of its own.
  real time;           // at which it is sampled
  bool moves;          // this epoch's formulas use t
  double until;        // when this epoch ends
  const Field *epochs; // epoch_count, in order of time
  size_t epoch_count;  // zero if it does not depend on t
};

// flux(+) = flux(-) + flux_jump and u(+) = partition u(-) + resistance flux(-) + jump.
typedef struct {
  real partition, resistance, jump, flux_jump;
} Contact;

// An end either fixes u, or relates u, its flux and its rate. With n = -1 at the left end and 1 at
// the right, the relation is
//
//   reservoir u_t + n flux + h u = n value,   or at a convective end   = h value.
//
// For the total flux, flux - gamma u, h is -n gamma; or NaN, if that depends on t or the unknowns.
typedef struct {
  enum { END_VALUE, END_FLUX, END_CONVECTIVE, END_TOTAL_FLUX } kind;
  real value, h;
  real reservoir;
  real initial;   // in the reservoir; NaN for that of u there
  bool is_lumped; // the layer at this end stands for the neighbourhood of a singular point
} End;

// The data of an end or an interface that may be functions, beside an end's value.
typedef enum {
  CONDITION_PARTITION,
  CONDITION_RESISTANCE,
  CONDITION_JUMP,
  CONDITION_FLUX_JUMP,
  CONDITION_H,
  CONDITION_POSITION,
  CONDITIONS
} Condition;

// An interface that moves. It follows CONDITION_POSITION if it has that, and is otherwise a Stefan
// front: u = value there, and latent * speed = flux(+) - flux(-).
typedef struct {
  bool moves;
  real value, latent;
} Front;

// The arrays belong to whoever made the model.
typedef struct Model Model;
struct Model {
  size_t layers;
  real *edge;       // layers + 1: the left end, the interfaces, the right end
  Contact *contact; // [k] is at edge[k], for 0 < k < layers; [0] is unused
  real *scale;      // layers: [k] is the product of the partitions left of layer k
  int geometry;     // m
  End end[2];
  bool periodic;      // the ends, which have no flux of their own, are joined
  Field end_value[2]; // where that is a function of t: a field of one layer
  Field beta, gamma, c, capacity, f, initial;
  Field exact, derivative, flux; // of the true solution

  // The rest is for core/nonlinear, and is zero otherwise.
  int unknowns;             // in the system that this is one equation of
  const Model *system;      // all those equations, with the same edges
  const Field **conditions; // [edge * CONDITIONS + condition]: a field of one layer, or NULL
  const Front *fronts;      // [k] is at edge[k], where it starts. NULL if no interface moves
  const Model *along_exact; // with `exact` in the place of the unknowns, if there is one
  bool has_derived_jumps;
  // In the model of a space, whose beta only shapes the basis:
  Field true_beta;
  const bool *ends_cell; // layers: whether a cell ends at edge[k], whatever the method
};

static inline bool field_varies(const Field *field, size_t layer) {
  return isnan(field->constant[layer]);
}

Status field_sample(const Field *field, Worker *worker, size_t layer, size_t count, const real *x,
                    real *values);

// The same with values for the unknowns. `what` is AS_EXTENDED, AS_GIVEN or a slot.
Status field_sample_at(const Field *field, Worker *worker, size_t layer, int what, size_t count,
                       const real *x, const SlotValues *unknowns, real *values);

// The field as it is at time t.
Field field_at(const Field *field, real t);

// In a very thin interval, points round onto its ends, where a coefficient may be infinite.
void keep_inside(real lo, real hi, size_t count, real *x);

static inline const Field *model_condition(const Model *model, size_t edge, Condition condition) {
  return model->conditions ? model->conditions[edge * CONDITIONS + condition] : NULL;
}

// Where the number is kept that stands for that condition when it is no function.
real *model_condition_number(Model *model, size_t edge, Condition condition);

// The initial values, which are the exact solution's unless they were given.
static inline Field model_initial(const Model *model) {
  return model->initial.constant ? model->initial : field_at(&model->exact, 0);
}

// Where a layer may ever lie: between the nearest edges that do not move.
static inline Bounds model_layer_range(const Model *model, size_t layer) {
  size_t lo = layer, hi = layer + 1;
  while (model->fronts && model->fronts[lo].moves) lo--;
  while (model->fronts && model->fronts[hi].moves) hi++;
  return (Bounds){(double)model->edge[lo], (double)model->edge[hi]};
}

// Where the fields of ends and interfaces are sampled, since they do not depend on x.
static inline real model_any_x(const Model *model) { return (model->edge[0] + model->edge[1]) / 2; }

// x^m
static inline real model_weight(const Model *model, real x) {
  if (model->geometry == 0) return 1;
  return model->geometry == 1 ? x : x * x;
}

// A field at an end of the domain: 0 for the left, or 1.
Status model_sample_at_end(const Model *model, const Field *field, Worker *worker, int end,
                           real *value);

// What a reservoir starts from.
Status model_reservoir_start(const Model *model, const Field *initial, Worker *worker, int end,
                             real *value);

// The capacity of an end's reservoir, with the weight x^m.
static inline real model_reservoir(const Model *model, int end) {
  return model->end[end].reservoir * model_weight(model, model->edge[end * model->layers]);
}

// Whether an end feeds u in proportion to u, as a negative c does.
static inline bool model_has_negative_h(const Model *model) {
  return model->end[0].h < 0 || model->end[1].h < 0;
}

// The layer that holds x, or at an interface the one on the side asked for.
size_t model_layer_at(const Model *model, real x, bool from_left);

// Fills model->scale, so that u / scale has no partition coefficients. STATUS_OVERFLOW if they
// multiply up beyond the number range.
Status model_scale(Job *job, Model *model);
