// From an element's orthonormal Q_n, and their integrals Phi_n, to the paper's scaling:
//
//   L_n = b_1 ... b_n Q_n, with the element's b_n                      (3.4), (3.5)
//   phi_0 = 1 - phi_1,   phi_1 = Phi_0 / mu                            (3.6), (3.7)
//   phi_n = integral from -1 to xi of L_{n-1} / beta                   (3.8)
#include "core/space/basis.h"

static Family family_of(const Basis *basis) { return (Family){&basis->element, 0}; }

// The affine map (3.13) from x to xi.
static real to_reference(const Basis *basis, real x) {
  const Element *element = &basis->element;
  real lo = run_edge(element->space, element->first, element->index);
  real hi = run_edge(element->space, element->last, element->index + 1);
  if (x <= lo) return -1;
  if (x >= hi) return 1;
  return (x - (lo + (hi - lo) / 2)) / ((hi - lo) / 2);
}

static void monic_recurrence(Basis *basis) {
  const Element *element = &basis->element;
  const Space *space = element->space;
  real scale = space->model->scale[element->first->layer];
  basis->origin = basis->runs > 1 ? to_reference(basis, element->origin) : 0;
  // The plain method's family is the standard one, whatever beta is.
  basis->unit = scale * LANE(element->plain_beta, 0) / LANE(element->half, 0);
  real mu = basis->unit * LANE(element->mu, 0);
  for (int n = 0; n < element->terms; n++) {
    real b = LANE(element->b[n], 0);
    basis->a[n] = LANE(element->a[n], 0) + basis->origin;
    basis->b[n] = b * b;
    basis->monic[n] = n == 0 ? 1 : basis->monic[n - 1] * b;
    basis->norm[n] = mu * basis->monic[n] * basis->monic[n];
  }
}

static Status generalized_points(Basis *basis, real *workspace) {
  int degree = basis->element.terms - 1;
  TRY(family_gauss_points(family_of(basis), basis->gauss));
  for (int k = 0; k < degree; k++) basis->gauss[k] = to_reference(basis, basis->gauss[k]);
  int inner;
  TRY(family_lobatto_points(family_of(basis), workspace, basis->lobatto + 1, &inner));
  for (int k = 1; k <= inner; k++) basis->lobatto[k] = to_reference(basis, basis->lobatto[k]);
  basis->lobatto[0] = -1;
  basis->lobatto[inner + 1] = 1;
  basis->lobatto_count = inner + 2;
  return STATUS_OK;
}

// Tabulated roots are symmetric to the last bit.
static Status standard_points(Job *job, Basis *basis) {
  const Rule *rule = gauss_rule(job->rules, basis->element.terms - 1);
  if (!rule) return STATUS_NO_MEMORY;
  for (int k = 0; k < rule->count; k++) basis->gauss[k] = rule->node[k];
  for (int k = 0; k <= rule->count; k++) basis->lobatto[k] = rule->lobatto[k];
  basis->lobatto_count = rule->count + 1;
  return STATUS_OK;
}

Status basis_build(Job *job, Arena *arena, const Space *space, const Run *run, int index,
                   Basis *basis) {
  Worker host = job_host(job);
  char *workspace;
  TRY(SCRATCH(job, workspace, element_workspace(space)));
  host.workspace = workspace;
  TRY(element_open(&host, space, run, index, run->degree + 1, &basis->element));
  size_t runs = basis->element.last - run + 1;
  basis->runs = runs;
  TRY(ALLOCATE(job, arena, basis->xi, runs + 1));
  TRY(ALLOCATE(job, arena, basis->edges, (runs + 1) * (run->degree + 1)));
  basis->xi[0] = -1;
  for (size_t r = 1; r < runs; r++) basis->xi[r] = to_reference(basis, run[r].lo);
  basis->xi[runs] = 1;
  monic_recurrence(basis);
  for (int n = 0; n <= run->degree; n++) {
    if (!real_is_finite(basis->a[n] + basis->norm[n])) return STATUS_OVERFLOW;
    TRY(worker_poll(&host));
    family_edges(family_of(basis), n, basis->edges + n * (runs + 1));
  }
  if (basis->element.standard || space->method == METHOD_FEM) return standard_points(job, basis);
  return generalized_points(basis, host.workspace);
}

// The element's quadrature is exact only to its own degree, so it goes into a space of its own,
// with one more element on either side for the rest of the domain.
Status basis_at_degree(Job *job, const Basis *basis, int degree, Basis *other) {
  const Element *element = &basis->element;
  const Space *old = element->space;
  real lo = run_edge(old, element->first, element->index);
  real hi = run_edge(old, element->last, element->index + 1), *nodes;
  Space *space;
  TRY(SCRATCH(job, nodes, 4));
  TRY(SCRATCH(job, space, 1));
  Mesh mesh = {.lo = old->mesh.lo, .hi = old->mesh.hi, .nodes = nodes, .degree = degree};
  nodes[0] = mesh.lo;
  if (lo > mesh.lo) nodes[++mesh.count] = lo;
  if (hi < mesh.hi) nodes[++mesh.count] = hi;
  nodes[++mesh.count] = mesh.hi;
  Integrand beta = {&old->model->beta, ROLE_MEASURE,
                    old->method == METHOD_FEM ? AS_IT_IS : INVERTED};
  Resolution resolution;
  TRY(resolve_coefficients(job, old->model, &beta, 1, &resolution));
  TRY(space_build(job, &job->scratch, old->model, &resolution, &mesh, old->method, space));
  int index;
  const Run *run = space_locate(space, lo, false, &index);
  return basis_build(job, &job->scratch, space, run, index, other);
}

real basis_legendre(const Basis *basis, int n, real xi) {
  return basis->monic[n] * family_legendre(family_of(basis), n, xi - basis->origin);
}

// The run that holds xi; never one of no width.
static size_t locate(const Basis *basis, real xi, bool from_left) {
  size_t lo = 0, hi = basis->runs - 1;
  from_left = xi == 1 || (from_left && xi > -1);
  while (lo < hi) {
    size_t middle = (lo + hi + 1) / 2;
    if (from_left ? basis->xi[middle] < xi : basis->xi[middle] <= xi)
      lo = middle;
    else
      hi = middle - 1;
  }
  return lo;
}

real basis_lobatto(const Basis *basis, int n, real xi, bool derivative, bool from_left) {
  const Element *element = &basis->element;
  size_t r = locate(basis, xi, from_left);
  int order = int_max(n - 1, 0);
  const real *edge = basis->edges + order * (basis->runs + 1) + r;
  Expansion expansion;
  family_expansion(family_of(basis), order, element->first + r, edge[0], &expansion);
  real value, local = 2 * (xi - basis->xi[r]) / (basis->xi[r + 1] - basis->xi[r]) - 1;
  legendre_sum(expansion.slope, expansion.slope_terms, !derivative, 1, &local, &value);
  if (derivative)
    value *= LANE(element->half, 0);
  else
    value = local == 1 ? edge[1] : edge[0] + expansion.panel.half * value;

  value = n < 2 ? value / LANE(element->mu, 0) : value * basis->monic[order] * basis->unit;
  if (n == 0) value = (derivative ? 0 : 1) - value;
  const real *scale = element->space->model->scale;
  return value * (scale[element->first[r].layer] / scale[element->first->layer]);
}
