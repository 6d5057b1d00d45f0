#include "core/ladder.h"

#include "core/lapack.h"

typedef struct {
  const Link *links;
  size_t count;
  EndRow end[2];
  real resistance; // of the whole ladder: it gives the balances the units of u, for the pivoting
  double *lower, *diagonal, *upper, *upper2;
  int *pivots;
} Ladder;

// The balance of fluxes at a node, and the factor that scales its row.
typedef struct {
  const Link *left, *right;
  EndRow end;
  real sum, load, scale;
} Node;

EndRow ladder_end(const Model *model, int end) {
  const End *condition = &model->end[end];
  real scale = model->scale[end ? model->layers - 1 : 0];
  real area = model_weight(model, model->edge[end ? model->layers : 0]);
  switch (condition->kind) {
  case END_VALUE: return (EndRow){.fixed = true, .load = condition->value / scale};
  case END_FLUX: return (EndRow){.load = (end ? area : -area) * condition->value};
  default:
    return (EndRow){.sum = area * condition->h * scale,
                    .load = area * condition->h * condition->value};
  }
}

static Node node_at(const Ladder *ladder, size_t i) {
  static const Link NONE;
  bool first = i == 0, last = i == ladder->count;
  Node node = {.left = first ? &NONE : &ladder->links[i - 1],
               .right = last ? &NONE : &ladder->links[i],
               .end = first || last ? ladder->end[last] : (EndRow){0}};
  node.sum = node.left->coupling.right_sum + node.right->coupling.left_sum + node.end.sum;
  node.load = node.left->right_load + node.right->left_load + node.end.load;
  node.scale = ladder->resistance / (last ? node.left : node.right)->coupling.weight;
  return node;
}

static void fill(Ladder *ladder) {
  for (size_t i = 0; i <= ladder->count; i++) {
    Node node = node_at(ladder, i);
    const Coupling *left = &node.left->coupling, *right = &node.right->coupling;
    real scale = node.end.fixed ? 0 : node.scale;
    ladder->diagonal[2 * i] = node.end.fixed ? 1 : (double)(scale * node.sum);
    if (i > 0) ladder->lower[2 * i - 1] = (double)(scale * (left->weight + left->right_flux));
    if (i == ladder->count) break;
    ladder->upper[2 * i] = (double)(scale * (right->left_flux - right->weight));
    ladder->lower[2 * i] = -1;
    ladder->diagonal[2 * i + 1] = (double)-right->mass;
    ladder->upper[2 * i + 1] = 1;
  }
}

// Each large term meets its near twin first, so that the small ones are not rounded away.
static void residual(const void *context, const real *x, double *rows) {
  const Ladder *ladder = context;
  for (size_t i = 0; i <= ladder->count; i++) {
    Node node = node_at(ladder, i);
    const Coupling *left = &node.left->coupling, *right = &node.right->coupling;
    real u = x[2 * i], before = i > 0 ? x[2 * i - 1] : 0;
    real after = i < ladder->count ? x[2 * i + 1] : 0;
    real rest = node.load - node.sum * u - left->right_flux * before - right->left_flux * after;
    real balance = (right->weight * after - left->weight * before) + rest;
    rows[2 * i] = (double)(node.end.fixed ? node.end.load - u : node.scale * balance);
    if (i < ladder->count)
      rows[2 * i + 1] = (double)(((u - x[2 * i + 2]) + right->jump) + right->mass * after);
  }
}

static void magnitude(const void *context, const real *x, real level, double *rows) {
  const Ladder *ladder = context;
  for (size_t i = 0; i <= ladder->count; i++) {
    Node node = node_at(ladder, i);
    const Coupling *left = &node.left->coupling, *right = &node.right->coupling;
    real size = (real_abs(left->right_sum) + real_abs(right->left_sum) + node.end.sum) *
                    (real_abs(x[2 * i]) + level) +
                real_abs(node.left->right_load) + real_abs(node.right->left_load) +
                real_abs(node.end.load);
    if (i > 0) size += real_abs(left->right_flux * x[2 * i - 1]);
    if (i < ladder->count) size += real_abs(right->left_flux * x[2 * i + 1]), rows[2 * i + 1] = 0;
    rows[2 * i] = node.end.fixed ? 0 : (double)(node.scale * size);
  }
}

static void substitute(const void *context, double *rows) {
  const Ladder *ladder = context;
  int size = (int)(2 * ladder->count + 1), columns = 1, info;
  dgttrs_("N", &size, &columns, ladder->lower, ladder->diagonal, ladder->upper, ladder->upper2,
          ladder->pivots, rows, &size, &info, 1);
}

static Status factor(Job *job, Ladder *ladder) {
  int size = (int)(2 * ladder->count + 1), info;
  TRY(SCRATCH(job, ladder->lower, 4 * (size_t)size));
  TRY(SCRATCH(job, ladder->pivots, size));
  ladder->diagonal = ladder->lower + size;
  ladder->upper = ladder->diagonal + size;
  ladder->upper2 = ladder->upper + size;
  fill(ladder);
  Worker host = job_host(job);
  TRY(worker_poll(&host));
  dgttrf_(&size, ladder->lower, ladder->diagonal, ladder->upper, ladder->upper2, ladder->pivots,
          &info);
  return info == 0 ? worker_poll(&host) : STATUS_SINGULAR;
}

// About how far a cell's own load would lift u inside it, with both its ends held at zero.
static double bulge(const Link *link) {
  const Coupling *cell = &link->coupling;
  real stiffness = cell->weight + real_abs(cell->left_flux) + real_abs(cell->right_flux) +
                   cell->mass * (real_abs(cell->left_sum) + real_abs(cell->right_sum));
  return (double)(cell->mass * (real_abs(link->left_load) + real_abs(link->right_load)) /
                  stiffness / 8);
}

Status ladder_solve(Job *job, const Model *model, const Link *links, size_t count, real *x,
                    Amplification *amplification) {
  Ladder ladder = {links, count, .end = {ladder_end(model, 0), ladder_end(model, 1)}};
  size_t size = 2 * count + 1;
  for (size_t i = 0; i < count; i++) ladder.resistance += links[i].coupling.mass;
  TRY(factor(job, &ladder));
  Unknown *unknowns;
  TRY(SCRATCH(job, unknowns, size));
  LinearSystem system = {size, unknowns, 0, &ladder, residual, magnitude, substitute};
  for (size_t i = 0; i < size; i++) unknowns[i] = (Unknown){.is_flux = i % 2, .rise = 1 - i % 2};
  for (size_t i = 0; i < count; i++)
    system.least_level = fmax(system.least_level, bulge(&links[i]));
  TRY(refine(job, &system, x, amplification));
  if (ladder.end[0].fixed) x[0] = ladder.end[0].load;
  if (ladder.end[1].fixed) x[size - 1] = ladder.end[1].load;
  return STATUS_OK;
}
