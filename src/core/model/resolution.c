#include "core/model/resolution.h"

#include <stdlib.h>

enum { MOST_HALVINGS = 220, MOST_SPLITS = 1 << 15 };

// Relative to the layer, a part so thin that still has no fit holds a jump or a pole.
static const double POINTLIKE = 1e-9;

// Closing in any further on a pole of this height would make its values overflow.
static const double HIGHEST_PEAK = 1e200;

// An error in c counts against diffusion, however large c is elsewhere in the layer.
static const double MOST_REACTION_TO_DIFFUSION = 1e6;

typedef struct {
  real lo, hi;
  int halvings;
  bool accepted;
  LegendreFit fit[MAX_INTEGRANDS]; // the parent's, until this part has been looked at
} Part;

// The survey of one layer.
typedef struct {
  Worker worker;
  const Model *model;
  Resolution *resolution;
  size_t layer;
  Integrand integrands[MAX_INTEGRANDS]; // those that vary here
  int count;
  double mass[MAX_INTEGRANDS]; // the integral of each magnitude, as far as it is known
  double doubt[MAX_INTEGRANDS], jitter[MAX_INTEGRANDS];
  Part *parts;
  size_t part_count, splits;
} Search;

static double layer_width(const Search *search) {
  return (double)(search->model->edge[search->layer + 1] - search->model->edge[search->layer]);
}

static Status add_part(Search *search, Part part) {
  Job *job = search->worker.job;
  TRY(GROW(job, &job->scratch, search->parts, search->part_count));
  search->parts[search->part_count++] = part;
  return STATUS_OK;
}

// The integral that a fit's error is compared with.
static double reference_mass(const Search *search, int s, const Part *part) {
  const Model *model = search->model;
  if (search->integrands[s].field != &model->c) return search->mass[s];
  double resistance = layer_width(search) / model->beta.constant[search->layer];
  for (int k = 0; k < search->count; k++)
    if (search->integrands[k].form == INVERTED) resistance = search->mass[k];
  double conductance = (double)model_weight(model, part->hi) / resistance;
  return fmin(search->mass[s], MOST_REACTION_TO_DIFFUSION * conductance);
}

// The one place that decides whether a fit will do.
static bool suffices(const Search *search, int s, const Part *part, const LegendreFit *parent) {
  const LegendreFit *fit = &part->fit[s];
  if (fit->resolved || fit->noisy) return true;
  double error = fit->tail * (double)(part->hi - part->lo);
  double mass = reference_mass(search, s, part);
  if (!fit->hides && error <= 1e-6 * REAL_EPSILON * mass) return true;
  if (!fit->flat || fit->hides) return false;
  if (error <= 4 * REAL_EPSILON * mass) return true;
  // Noise in a function that is called directly: small, and much the same when halved.
  bool small = fit->tail * layer_width(search) <= 1e8 * REAL_EPSILON * search->mass[s];
  return search->integrands[s].field->opaque && small && fit->tail > 0.6 * parent->tail &&
         fit->tail < 8 * parent->tail;
}

static bool is_pointlike(const Search *search, const Part *part) {
  return part->hi - part->lo < POINTLIKE * layer_width(search);
}

static bool can_split(const Search *search, const Part *part) {
  for (int s = 0; s < search->count && is_pointlike(search, part); s++)
    if (part->fit[s].peak > HIGHEST_PEAK) return false;
  real size = real_max(real_abs(part->lo), real_abs(part->hi));
  return part->halvings < MOST_HALVINGS && search->splits < MOST_SPLITS &&
         part->hi - part->lo > 64 * REAL_EPSILON * size;
}

static Status examine(Search *search, size_t index) {
  Part *part = &search->parts[index];
  bool fits = true;
  for (int s = 0; s < search->count; s++) {
    LegendreFit parent = part->fit[s];
    TRY(legendre_fit(&search->worker, search->model, &search->integrands[s], search->layer,
                     part->lo, part->hi, &part->fit[s]));
    search->mass[s] = fmax(search->mass[s] - parent.mass / 2, 0) + part->fit[s].mass;
    fits = fits && suffices(search, s, part, &parent);
  }
  part->accepted = fits || !can_split(search, part);
  if (part->accepted) return STATUS_OK;
  search->splits++;
  Part left = *part, right = *part;
  left.hi = right.lo = part->lo + (part->hi - part->lo) / 2;
  left.halvings = right.halvings = part->halvings + 1;
  TRY(add_part(search, left));
  return add_part(search, right);
}

static Finding finding(const Search *search, int s, real x, double value) {
  return (Finding){search->integrands[s].field->name, search->layer, (double)x, value};
}

static void note_jump(Search *search, int s, real x, double size) {
  const real *edge = search->model->edge + search->layer;
  bool inside = real_min(x - edge[0], edge[1] - x) > POINTLIKE * layer_width(search);
  if (inside && !search->resolution->jump.field)
    search->resolution->jump = finding(search, s, x, size);
}

// Where a message should say that the part is: at 0 or an end of the layer, if it all but touches.
static real position_of(const Search *search, const Part *part) {
  const real *edge = search->model->edge + search->layer;
  real middle = part->lo + (part->hi - part->lo) / 2;
  real landmarks[] = {edge[0], edge[1], 0};
  for (int k = 0; k < 3; k++)
    if (real_abs(middle - landmarks[k]) < POINTLIKE * layer_width(search)) return landmarks[k];
  return middle;
}

// Fails with the order p of a pole like |x - at|^-p, which is read from two values beside it.
static Status fail_at_pole(Search *search, int s, real at) {
  const real *edge = search->model->edge + search->layer;
  real distance = 1e3 * POINTLIKE * layer_width(search); // far more than the doubt in `at`
  if (edge[1] - at < at - edge[0]) distance = -distance;
  real x[] = {at + distance, at + 2 * distance}, values[2];
  TRY(integrand_sample(&search->worker, search->model, &search->integrands[s], search->layer, 2, x,
                       values));
  double order = log2((double)real_abs(values[0] / values[1]));
  return worker_fail(&search->worker, STATUS_NOT_INTEGRABLE, finding(search, s, at, order));
}

// Looks at an accepted part for a pole, a jump, or a fit that is only the best that could be had.
static Status judge(Search *search, int s, const Part *part, const Part *previous) {
  const LegendreFit *fit = &part->fit[s];
  double width = (double)(part->hi - part->lo), mean = search->mass[s] / layer_width(search);
  real middle = part->lo + (part->hi - part->lo) / 2;
  bool defect = fit->peak > 0 && fit->tail > 1e-6 * fmax(fit->peak, mean);
  if (defect && is_pointlike(search, part)) {
    if (fit->mass > 2e-3 * search->mass[s] && search->integrands[s].role != ROLE_UNINTEGRATED)
      return fail_at_pole(search, s, position_of(search, part));
    note_jump(search, s, middle, fabs(fit->right - fit->left));
  }
  if (previous) {
    const LegendreFit *before = &previous->fit[s];
    double step = fabs(fit->left - before->right), size = fmax(fit->peak, before->peak);
    if (step > 1e-8 * fmax(size, mean) + 1e3 * (fit->tail + before->tail))
      note_jump(search, s, part->lo, step);
  }
  if (search->integrands[s].role == ROLE_LOAD && search->mass[s] > 0) {
    search->jitter[s] = hypot(search->jitter[s], fit->jitter / search->mass[s]);
    search->resolution->jitter = fmax(search->resolution->jitter, search->jitter[s]);
  }
  if ((defect || !fit->resolved) && search->mass[s] > 0) {
    search->doubt[s] += fit->tail * width / search->mass[s];
    if (search->doubt[s] > 2 * search->resolution->doubt.value)
      search->resolution->doubt = finding(search, s, position_of(search, part), search->doubt[s]);
  }
  return STATUS_OK;
}

static Status add_span(Search *search, real lo, real hi, const LegendreFit *fits) {
  Job *job = search->worker.job;
  Resolution *resolution = search->resolution;
  TRY(GROW(job, &job->scratch, resolution->pieces, resolution->count));
  Piece *piece = &resolution->pieces[resolution->count++];
  *piece = (Piece){.lo = lo, .hi = hi, .layer = (uint32_t)search->layer};
  for (int s = 0; s < search->count; s++) {
    if (search->integrands[s].role == ROLE_UNINTEGRATED) continue;
    uint8_t *degree = piece->degree[search->integrands[s].role];
    for (int level = 0; level < LEVELS; level++)
      degree[level] = (uint8_t)int_max(degree[level], fits[s].degree[level]);
  }
  return STATUS_OK;
}

static int accepted_in_order(const void *first, const void *second) {
  const Part *a = first, *b = second;
  if (a->accepted != b->accepted) return a->accepted ? -1 : 1;
  return (a->lo > b->lo) - (a->lo < b->lo);
}

static Status cut_at_breaks(Search *search, real lo, real hi) {
  search->part_count = search->splits = 0;
  while (lo < hi) {
    real next = hi;
    for (int s = 0; s < search->count; s++) {
      const Field *field = search->integrands[s].field;
      next = real_min(next, field->next_break(field, search->layer, lo));
    }
    TRY(add_part(search, (Part){.lo = lo, .hi = next}));
    lo = next;
  }
  return STATUS_OK;
}

// Breadth first, so that a function's size is known before its noise is taken for detail.
static Status resolve_layer(Search *search) {
  const real *edge = search->model->edge + search->layer;
  if (search->count == 0) return add_span(search, edge[0], edge[1], NULL);
  TRY(cut_at_breaks(search, edge[0], edge[1]));
  for (size_t index = 0; index < search->part_count; index++) {
    TRY(worker_poll(&search->worker));
    TRY(examine(search, index));
  }
  // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): no layer is empty.
  qsort(search->parts, search->part_count, sizeof(Part), accepted_in_order);
  for (size_t index = 0; index < search->part_count && search->parts[index].accepted; index++) {
    const Part *part = &search->parts[index];
    for (int s = 0; s < search->count; s++) TRY(judge(search, s, part, index ? part - 1 : NULL));
    TRY(add_span(search, part->lo, part->hi, part->fit));
  }
  return STATUS_OK;
}

Status resolve_coefficients(Job *job, const Model *model, const Integrand *integrands, int count,
                            Resolution *resolution) {
  *resolution = (Resolution){0};
  Search search = {.worker = job_host(job), .model = model, .resolution = resolution};
  for (search.layer = 0; search.layer < model->layers; search.layer++) {
    search.count = 0;
    for (int s = 0; s < count; s++) {
      if (!field_varies(integrands[s].field, search.layer)) continue;
      search.mass[search.count] = search.doubt[search.count] = search.jitter[search.count] = 0;
      search.integrands[search.count++] = integrands[s];
    }
    TRY(resolve_layer(&search));
  }
  return STATUS_OK;
}

int piece_degree(const Piece *piece, Role role, real width) {
  int level = 0;
  for (real part = (piece->hi - piece->lo) / 4; level + 1 < LEVELS && width <= part; part /= 4)
    level++;
  return piece->degree[role][level];
}

size_t piece_at(const Piece *pieces, size_t count, real x) {
  size_t lo = 0, hi = count - 1;
  while (lo < hi) {
    size_t middle = (lo + hi + 1) / 2;
    if (pieces[middle].lo <= x)
      lo = middle;
    else
      hi = middle - 1;
  }
  return lo;
}
