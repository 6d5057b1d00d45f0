#include "core/plan.h"

#include <string.h>

enum { SAMPLES = 17, MOST_SEEDS = 1 << 15 };

// An element of moderate degree resolves this many e-foldings, or radians.
static const double REACH = 8;

typedef struct {
  Worker host;
  const Model *model;
  const Span *span;
  double tolerance, shift, reaction;
  Plan *plan;
} Seeding;

// The equation's own inverse lengths on an interval, at their largest.
typedef struct {
  double decay, wave, c;
  real turn; // near a sign change of gamma or c; NaN if there is none
} Rates;

Status plan_add(Job *job, Plan *plan, real lo, real hi, int degree) {
  if (plan->count == 0) TRY(GROW(job, &job->scratch, plan->nodes, 0));
  TRY(GROW(job, &job->scratch, plan->nodes, plan->count + 1));
  TRY(GROW(job, &job->scratch, plan->degrees, plan->count));
  plan->nodes[plan->count] = lo, plan->nodes[plan->count + 1] = hi;
  plan->degrees[plan->count++] = (uint8_t)degree;
  return STATUS_OK;
}

// Of gamma, or of c with its shift.
static Status bisect_sign_change(Seeding *seeding, const Field *field, real lo, real hi,
                                 bool negative_at_lo, real *root) {
  const Model *model = seeding->model;
  for (int i = 0; i < 50; i++) {
    real value, capacity = 0;
    *root = lo + (hi - lo) / 2;
    TRY(field_sample(field, &seeding->host, seeding->span->layer, 1, root, &value));
    if (field == &model->c && seeding->shift != 0)
      TRY(field_sample(&model->capacity, &seeding->host, seeding->span->layer, 1, root, &capacity));
    *((value + seeding->shift * capacity < 0) == negative_at_lo ? &lo : &hi) = *root;
  }
  return STATUS_OK;
}

static Status measure_rates(Seeding *seeding, real lo, real hi, Rates *rates) {
  const Model *model = seeding->model;
  size_t layer = seeding->span->layer;
  const Field *fields[] = {&model->beta, &model->gamma, &model->c, &model->capacity};
  int used = seeding->shift != 0 ? 4 : 3;
  bool varies = false;
  for (int k = 0; k < used; k++) varies |= field_varies(fields[k], layer);
  int count = varies ? SAMPLES : 1;
  real x[SAMPLES], values[4][SAMPLES];
  for (int i = 0; i < count; i++) x[i] = lo + (hi - lo) * (i + 0.02) / (SAMPLES - 0.96);
  for (int k = 0; k < used; k++)
    TRY(field_sample(fields[k], &seeding->host, layer, count, x, values[k]));
  for (int i = 0; used == 4 && i < count; i++) values[2][i] += seeding->shift * values[3][i];
  *rates = (Rates){.turn = NAN};
  for (int i = 0; i < count; i++) {
    // The roots of beta r^2 - gamma r - c are drift +- sqrt(square).
    double drift = (double)(values[1][i] / (2 * values[0][i]));
    double ratio = (double)(values[2][i] / values[0][i]);
    // In time, a negative c makes the smoothest modes grow, rather than making waves.
    double square = drift * drift + (used == 4 && values[3][i] > 0 ? fabs(ratio) : ratio);
    rates->decay = fmax(rates->decay, fabs(drift) + sqrt(fmax(square, 0)));
    rates->wave = fmax(rates->wave, sqrt(fmax(-square, 0)));
    rates->c = fmax(rates->c, fabs((double)values[2][i]));
  }
  if (rates->decay * (hi - lo) < REACH) return STATUS_OK;
  for (int k = 1; k < 3; k++)
    for (int i = 1; i < count; i++)
      if ((values[k][i - 1] < 0) != (values[k][i] < 0))
        return bisect_sign_change(seeding, fields[k], x[i - 1], x[i], values[k][i - 1] < 0,
                                  &rates->turn);
  return STATUS_OK;
}

// Legendre coefficients fall by about the element's share of the shortest length, over 8.
static int first_degree(const Seeding *seeding, real width, const Rates *rates) {
  const Model *model = seeding->model;
  double share = (double)(width / (model->edge[model->layers] - model->edge[0]));
  share = fmin(share + (double)width * (rates->decay + rates->wave) / 4, 1.5);
  double degree = log(seeding->tolerance) / log(share / 12) + 2;
  double digits = log(seeding->tolerance) / log(REAL_EPSILON);
  for (Role role = 0; role < ROLES; role++)
    degree = fmax(degree, digits * span_degree(seeding->span, role, width) + 3);
  return (int)fmin(fmax(degree + 0.9, 4), 20);
}

// Halves [lo, hi] while it is too long for an oscillation, or for a layer at a `graded` end.
static Status seed(Seeding *seeding, real lo, real hi, bool graded_lo, bool graded_hi) {
  Rates rates;
  TRY(worker_poll(&seeding->host));
  TRY(measure_rates(seeding, lo, hi, &rates));
  real width = hi - lo, middle = lo + width / 2;
  bool room = width > 256 * REAL_EPSILON * real_abs(middle) &&
              width > 1e-30 * (seeding->span->hi - seeding->span->lo) &&
              seeding->plan->count < MOST_SEEDS + 8 * seeding->model->layers;
  bool turns = !real_is_nan(rates.turn);
  bool too_long =
      ((graded_lo || graded_hi) && rates.decay * width > REACH) || rates.wave * width > REACH;
  if (room && (turns || too_long)) {
    if (turns) middle = rates.turn;
    TRY(seed(seeding, lo, middle, graded_lo, turns));
    return seed(seeding, middle, hi, turns, graded_hi);
  }
  seeding->reaction += rates.c * (double)width;
  return plan_add(seeding->host.job, seeding->plan, lo, hi, first_degree(seeding, width, &rates));
}

Status plan_seed(Job *job, const Model *model, const Survey *survey, double tolerance, double shift,
                 Plan *plan, double *reaction) {
  Seeding seeding = {job_host(job), model, .tolerance = tolerance, .shift = shift, .plan = plan};
  *plan = (Plan){0};
  for (seeding.span = survey->spans; seeding.span < survey->spans + survey->count; seeding.span++)
    TRY(seed(&seeding, seeding.span->lo, seeding.span->hi, true, true));
  *reaction = seeding.reaction;
  return STATUS_OK;
}

Status plan_space(Job *job, Arena *arena, const Model *model, const Survey *survey,
                  const Plan *plan, int drop, Space **space) {
  real *nodes;
  uint8_t *degrees;
  TRY(ALLOCATE(job, arena, nodes, plan->count + 1));
  TRY(ALLOCATE(job, arena, degrees, plan->count));
  TRY(ALLOCATE(job, arena, *space, 1));
  memcpy(nodes, plan->nodes, (plan->count + 1) * sizeof *nodes);
  for (size_t e = 0; e < plan->count; e++) degrees[e] = (uint8_t)(plan->degrees[e] - drop);
  Mesh mesh = {plan->count, nodes[0], nodes[plan->count], nodes, .degrees = degrees};
  return space_build(job, arena, model, survey, &mesh, METHOD_ENRICHED, *space);
}

double plan_work(const Plan *plan) {
  double work = 0;
  for (size_t e = 0; e < plan->count; e++) {
    double size = plan->degrees[e] + 4;
    work += size * size * size + 1000;
  }
  return work;
}
