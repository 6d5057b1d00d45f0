#include "core/linear/tridiagonal.h"

#include "core/base/lapack.h"

typedef struct {
  const CondensedCell *cells;
  size_t count;
  EndRow end[2];
  real resistance; // of the whole ladder: it gives the balances the units of u, for the pivoting
  double *lower, *diagonal, *upper, *upper2;
  int *pivots;
} Tridiagonal;

// The balance of fluxes at a node, and the factor that scales its row.
typedef struct {
  const CondensedCell *left, *right;
  EndRow end;
  real sum, load, scale;
} Node;

EndRow end_condition_row(const Model *model, int end) {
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

static Node node_at(const Tridiagonal *tridiagonal, size_t i) {
  static const CondensedCell NONE;
  bool first = i == 0, last = i == tridiagonal->count;
  Node node = {.left = first ? &NONE : &tridiagonal->cells[i - 1],
               .right = last ? &NONE : &tridiagonal->cells[i],
               .end = first || last ? tridiagonal->end[last] : (EndRow){0}};
  node.sum = node.left->matrix.right_sum + node.right->matrix.left_sum + node.end.sum;
  node.load = node.left->right_load + node.right->left_load + node.end.load;
  node.scale = tridiagonal->resistance / (last ? node.left : node.right)->matrix.weight;
  return node;
}

static void fill(Tridiagonal *tridiagonal) {
  for (size_t i = 0; i <= tridiagonal->count; i++) {
    Node node = node_at(tridiagonal, i);
    const CondensedMatrix *left = &node.left->matrix, *right = &node.right->matrix;
    real scale = node.end.fixed ? 0 : node.scale;
    tridiagonal->diagonal[2 * i] = node.end.fixed ? 1 : (double)(scale * node.sum);
    if (i > 0) tridiagonal->lower[2 * i - 1] = (double)(scale * (left->weight + left->right_flux));
    if (i == tridiagonal->count) break;
    tridiagonal->upper[2 * i] = (double)(scale * (right->left_flux - right->weight));
    tridiagonal->lower[2 * i] = -1;
    tridiagonal->diagonal[2 * i + 1] = (double)-right->mu;
    tridiagonal->upper[2 * i + 1] = 1;
  }
}

// Each large term meets its near twin first, so that the small ones are not rounded away.
static void residual(const void *context, const real *x, double *rows) {
  const Tridiagonal *tridiagonal = context;
  for (size_t i = 0; i <= tridiagonal->count; i++) {
    Node node = node_at(tridiagonal, i);
    const CondensedMatrix *left = &node.left->matrix, *right = &node.right->matrix;
    real u = x[2 * i], before = i > 0 ? x[2 * i - 1] : 0;
    real after = i < tridiagonal->count ? x[2 * i + 1] : 0;
    real rest = node.load - node.sum * u - left->right_flux * before - right->left_flux * after;
    real balance = (right->weight * after - left->weight * before) + rest;
    rows[2 * i] = (double)(node.end.fixed ? node.end.load - u : node.scale * balance);
    if (i < tridiagonal->count)
      rows[2 * i + 1] = (double)(((u - x[2 * i + 2]) + right->jump) + right->mu * after);
  }
}

static void magnitude(const void *context, const real *x, real level, double *rows) {
  const Tridiagonal *tridiagonal = context;
  for (size_t i = 0; i <= tridiagonal->count; i++) {
    Node node = node_at(tridiagonal, i);
    const CondensedMatrix *left = &node.left->matrix, *right = &node.right->matrix;
    real size = (real_abs(left->right_sum) + real_abs(right->left_sum) + node.end.sum) *
                    (real_abs(x[2 * i]) + level) +
                real_abs(node.left->right_load) + real_abs(node.right->left_load) +
                real_abs(node.end.load);
    if (i > 0) size += real_abs(left->right_flux * x[2 * i - 1]);
    if (i < tridiagonal->count)
      size += real_abs(right->left_flux * x[2 * i + 1]), rows[2 * i + 1] = 0;
    rows[2 * i] = node.end.fixed ? 0 : (double)(node.scale * size);
  }
}

static void substitute(const void *context, double *rows) {
  const Tridiagonal *tridiagonal = context;
  int size = (int)(2 * tridiagonal->count + 1), columns = 1, info;
  dgttrs_("N", &size, &columns, tridiagonal->lower, tridiagonal->diagonal, tridiagonal->upper,
          tridiagonal->upper2, tridiagonal->pivots, rows, &size, &info, 1);
}

static Status factor(Job *job, Tridiagonal *tridiagonal) {
  int size = (int)(2 * tridiagonal->count + 1), info;
  TRY(SCRATCH(job, tridiagonal->lower, 4 * (size_t)size));
  TRY(SCRATCH(job, tridiagonal->pivots, size));
  tridiagonal->diagonal = tridiagonal->lower + size;
  tridiagonal->upper = tridiagonal->diagonal + size;
  tridiagonal->upper2 = tridiagonal->upper + size;
  fill(tridiagonal);
  Worker host = job_host(job);
  TRY(worker_poll(&host));
  dgttrf_(&size, tridiagonal->lower, tridiagonal->diagonal, tridiagonal->upper, tridiagonal->upper2,
          tridiagonal->pivots, &info);
  return info == 0 ? worker_poll(&host) : STATUS_SINGULAR;
}

// About how far a cell's own load would lift u inside it, with both its ends held at zero.
static double bulge(const CondensedCell *condensed) {
  const CondensedMatrix *cell = &condensed->matrix;
  real stiffness = cell->weight + real_abs(cell->left_flux) + real_abs(cell->right_flux) +
                   cell->mu * (real_abs(cell->left_sum) + real_abs(cell->right_sum));
  return (double)(cell->mu * (real_abs(condensed->left_load) + real_abs(condensed->right_load)) /
                  stiffness / 8);
}

Status tridiagonal_solve(Job *job, const Model *model, const CondensedCell *cells, size_t count,
                         real *x, Amplification *amplification) {
  Tridiagonal tridiagonal = {cells, count,
                             .end = {end_condition_row(model, 0), end_condition_row(model, 1)}};
  size_t size = 2 * count + 1;
  for (size_t i = 0; i < count; i++) tridiagonal.resistance += cells[i].matrix.mu;
  TRY(factor(job, &tridiagonal));
  Unknown *unknowns;
  TRY(SCRATCH(job, unknowns, size));
  LinearSystem system = {size, unknowns, 0, &tridiagonal, residual, magnitude, substitute};
  for (size_t i = 0; i < size; i++) unknowns[i] = (Unknown){.is_flux = i % 2, .rise = 1 - i % 2};
  for (size_t i = 0; i < count; i++)
    system.least_level = fmax(system.least_level, bulge(&cells[i]));
  TRY(iterative_refinement(job, &system, x, amplification));
  if (tridiagonal.end[0].fixed) x[0] = tridiagonal.end[0].load;
  if (tridiagonal.end[1].fixed) x[size - 1] = tridiagonal.end[1].load;
  return STATUS_OK;
}
