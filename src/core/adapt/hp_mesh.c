#include "core/adapt/hp_mesh.h"

#include <string.h>

enum { SAMPLES = 17, MOST_SEEDS = 1 << 15 };

// An element of moderate degree resolves this many e-foldings, or radians.
static const double REACH = 8;

typedef struct {
  Worker host;
  const Model *model;
  const Piece *piece;
  double tolerance, shift, reaction;
  HpMesh *hp_mesh;
} Seeding;

// The equation's own inverse lengths on an interval, at their largest.
typedef struct {
  double decay, wave, c;
  real turn; // near a sign change of gamma or c; NaN if there is none
} Rates;

Status hp_mesh_add(Job *job, HpMesh *hp_mesh, real lo, real hi, int degree) {
  if (hp_mesh->count == 0) TRY(GROW(job, &job->scratch, hp_mesh->nodes, 0));
  TRY(GROW(job, &job->scratch, hp_mesh->nodes, hp_mesh->count + 1));
  TRY(GROW(job, &job->scratch, hp_mesh->degrees, hp_mesh->count));
  hp_mesh->nodes[hp_mesh->count] = lo, hp_mesh->nodes[hp_mesh->count + 1] = hi;
  hp_mesh->degrees[hp_mesh->count++] = (uint8_t)degree;
  return STATUS_OK;
}

// Of gamma, or of c with its shift.
static Status bisect_sign_change(Seeding *seeding, const Field *field, real lo, real hi,
                                 bool negative_at_lo, real *root) {
  const Model *model = seeding->model;
  for (int i = 0; i < 50; i++) {
    real value, capacity = 0;
    *root = lo + (hi - lo) / 2;
    TRY(field_sample(field, &seeding->host, seeding->piece->layer, 1, root, &value));
    if (field == &model->c && seeding->shift != 0)
      TRY(field_sample(&model->capacity, &seeding->host, seeding->piece->layer, 1, root,
                       &capacity));
    *((value + seeding->shift * capacity < 0) == negative_at_lo ? &lo : &hi) = *root;
  }
  return STATUS_OK;
}

static Status measure_rates(Seeding *seeding, real lo, real hi, Rates *rates) {
  const Model *model = seeding->model;
  size_t layer = seeding->piece->layer;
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
    degree = fmax(degree, digits * piece_degree(seeding->piece, role, width) + 3);
  return (int)fmin(fmax(degree + 0.9, 4), 20);
}

// Halves [lo, hi] while it is too long for an oscillation, or for a layer at a `graded` end.
static Status seed(Seeding *seeding, real lo, real hi, bool graded_lo, bool graded_hi) {
  Rates rates;
  TRY(worker_poll(&seeding->host));
  TRY(measure_rates(seeding, lo, hi, &rates));
  real width = hi - lo, middle = lo + width / 2;
  bool room = width > 256 * REAL_EPSILON * real_abs(middle) &&
              width > 1e-30 * (seeding->piece->hi - seeding->piece->lo) &&
              seeding->hp_mesh->count < MOST_SEEDS + 8 * seeding->model->layers;
  bool turns = !real_is_nan(rates.turn);
  bool too_long =
      ((graded_lo || graded_hi) && rates.decay * width > REACH) || rates.wave * width > REACH;
  if (room && (turns || too_long)) {
    if (turns) middle = rates.turn;
    TRY(seed(seeding, lo, middle, graded_lo, turns));
    return seed(seeding, middle, hi, turns, graded_hi);
  }
  seeding->reaction += rates.c * (double)width;
  return hp_mesh_add(seeding->host.job, seeding->hp_mesh, lo, hi,
                     first_degree(seeding, width, &rates));
}

Status initial_mesh(Job *job, const Model *model, const Resolution *resolution, double tolerance,
                    double shift, HpMesh *hp_mesh, double *reaction) {
  Seeding seeding = {job_host(job), model, .tolerance = tolerance, .shift = shift,
                     .hp_mesh = hp_mesh};
  *hp_mesh = (HpMesh){0};
  for (seeding.piece = resolution->pieces; seeding.piece < resolution->pieces + resolution->count;
       seeding.piece++)
    TRY(seed(&seeding, seeding.piece->lo, seeding.piece->hi, true, true));
  *reaction = seeding.reaction;
  return STATUS_OK;
}

Status hp_mesh_space(Job *job, Arena *arena, const Model *model, const Resolution *resolution,
                     const HpMesh *hp_mesh, int drop, Space **space) {
  real *nodes;
  uint8_t *degrees;
  TRY(ALLOCATE(job, arena, nodes, hp_mesh->count + 1));
  TRY(ALLOCATE(job, arena, degrees, hp_mesh->count));
  TRY(ALLOCATE(job, arena, *space, 1));
  memcpy(nodes, hp_mesh->nodes, (hp_mesh->count + 1) * sizeof *nodes);
  for (size_t e = 0; e < hp_mesh->count; e++) degrees[e] = (uint8_t)(hp_mesh->degrees[e] - drop);
  Mesh mesh = {hp_mesh->count, nodes[0], nodes[hp_mesh->count], nodes, .degrees = degrees};
  return space_build(job, arena, model, resolution, &mesh, METHOD_ENRICHED, *space);
}

double hp_mesh_work(const HpMesh *hp_mesh) {
  double work = 0;
  for (size_t e = 0; e < hp_mesh->count; e++) {
    double size = hp_mesh->degrees[e] + 4;
    work += size * size * size + 1000;
  }
  return work;
}
