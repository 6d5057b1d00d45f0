// The points of the maximum norms in section 5 of the paper: the nodes, the Lobatto points, the
// Gauss points, and equally spaced samples; and also the interfaces. Where beta is constant on a
// cell, the Gauss and Lobatto points are tabulated. Elsewhere they come from space/roots.c.
#include "core/measure/points.h"

#include "core/space/family.h"

enum { MOST_ROWS = 2 * MAX_DEGREE + 2 };

// As many as the paper samples on each side of an interface. High degrees get 2p + 2.
enum { LEAST_LINF_SAMPLES = 10 };

typedef struct {
  Worker *worker;
  const Space *space;
  PointSet set;
  real cell[MAX_DEGREE + 1]; // the roots of a cell of several runs
  int cell_count;
  Sites sites;
} Traversal;

static real part_way(real lo, real hi, real fraction) {
  return fraction == 1 ? hi : lo + (hi - lo) * fraction;
}

KERNEL void points_spread(const Space *space, const real *fractions, Sites *sites) {
  real edges[MOST_SITES + 1];
  int panels = sites->panels;
  for (int j = 0; j <= panels; j++) edges[j] = run_edge(space, sites->run, sites->first + j);
  for (int row = 0; row < sites->rows; row++) {
    real fraction = fractions[row], *x = sites->x + row * panels;
    for (int j = 0; j < panels; j++) x[j] = part_way(edges[j], edges[j + 1], fraction);
  }
}

static bool is_root_set(PointSet set) { return set == SET_GAUSS || set == SET_LOBATTO; }

// Where the set's points lie in an element with a standard basis, from 0 to 1. Returns how many,
// or 0 without memory.
static int standard_fractions(const Traversal *traversal, int degree, real *fractions) {
  if (is_root_set(traversal->set)) {
    const Rule *rule = gauss_rule(traversal->worker->job->rules, degree);
    if (!rule) return 0;
    bool gauss = traversal->set == SET_GAUSS;
    const real *xi = gauss ? rule->node : rule->lobatto;
    int count = gauss ? degree : degree + 1;
    for (int k = 0; k < count; k++) fractions[k] = (1 + xi[k]) / 2;
    return count;
  }
  int steps = traversal->set == SET_LINF ? int_max(LEAST_LINF_SAMPLES, 2 * degree + 2) - 1 : 1;
  for (int k = 0; k <= steps; k++) fractions[k] = (real)k / steps;
  return steps + 1;
}

static bool is_generalized(const Traversal *traversal, const Run *run) {
  if (!is_root_set(traversal->set) || traversal->space->method == METHOD_FEM) return false;
  bool whole_cells = run->opens && run->closes;
  return run->varies || !whole_cells;
}

// The roots of one lane's family, with the cell's ends if they are Lobatto points.
static Status family_points(const Traversal *traversal, Family family, real *x, int *count) {
  const Element *element = family.element;
  *count = element->terms - 1;
  if (traversal->set == SET_GAUSS) return family_gauss_points(family, x);
  int inner;
  TRY(family_lobatto_points(family, traversal->worker->workspace, x + 1, &inner));
  x[0] = run_edge(traversal->space, element->first, element->index + family.lane);
  x[inner + 1] = run_edge(traversal->space, element->last, element->index + family.lane + 1);
  *count = inner + 2;
  return STATUS_OK;
}

// Overwrites the sites with the generalized roots of each of their panels.
static Status generalized_sites(Traversal *traversal) {
  Sites *sites = &traversal->sites;
  Element element;
  for (int j = 0; j < sites->panels; j++) {
    real x[MAX_DEGREE + 1];
    if (j % LANES == 0)
      TRY(element_open(traversal->worker, traversal->space, sites->run, sites->first + j,
                       sites->run->degree + 1, &element));
    int count;
    TRY(family_points(traversal, (Family){&element, j % LANES}, x, &count));
    for (int row = 0; row < count; row++) sites->x[row * sites->panels + j] = x[row];
  }
  return STATUS_OK;
}

// A run of whole elements.
static Status visit_elements(Traversal *traversal, const real *fractions, int rows, Visit *visit,
                             void *context) {
  Sites *sites = &traversal->sites;
  const Run *run = sites->run;
  sites->rows = rows;
  for (sites->first = 0; sites->first < run->count; sites->first += sites->panels) {
    sites->panels = int_min(MOST_SITES / rows / LANES * LANES, run->count - sites->first);
    if (is_generalized(traversal, run))
      TRY(generalized_sites(traversal));
    else
      points_spread(traversal->space, fractions, sites);
    TRY(visit(traversal->worker, context, sites));
  }
  return STATUS_OK;
}

// The roots of the cell that `run` opens.
static Status cell_roots(Traversal *traversal, const Run *run, const real *fractions, int rows) {
  if (!is_generalized(traversal, run)) {
    real hi = run_closing(run)->hi;
    for (int k = 0; k < rows; k++) traversal->cell[k] = part_way(run->lo, hi, fractions[k]);
    traversal->cell_count = rows;
    return STATUS_OK;
  }
  Element element;
  TRY(element_open(traversal->worker, traversal->space, run, 0, run->degree + 1, &element));
  return family_points(traversal, (Family){&element, 0}, traversal->cell, &traversal->cell_count);
}

// A panel that may be only a part of its cell, its element, or its element's part in its layer.
static Status visit_panel(Traversal *traversal, const real *fractions, int rows, Visit *visit,
                          void *context) {
  Sites *sites = &traversal->sites;
  const Run *run = sites->run;
  const real *edge = traversal->space->model->edge + run->layer;
  real lo = mesh_node(&traversal->space->mesh, run->element),
       hi = mesh_node(&traversal->space->mesh, run->element + 1);
  if (traversal->set == SET_LINF) {
    lo = real_max(lo, edge[0]);
    hi = real_min(hi, edge[1]);
  }
  bool roots = is_root_set(traversal->set);
  if (roots && run->opens) TRY(cell_roots(traversal, run, fractions, rows));
  sites->first = sites->rows = 0;
  sites->panels = 1;
  for (int k = 0; k < (roots ? traversal->cell_count : rows); k++) {
    real x = roots ? traversal->cell[k] : part_way(lo, hi, fractions[k]);
    if (x >= run->lo && x <= run->hi) sites->x[sites->rows++] = x;
  }
  return sites->rows > 0 ? visit(traversal->worker, context, sites) : STATUS_OK;
}

static Status visit_interfaces(Traversal *traversal, Visit *visit, void *context) {
  Sites *sites = &traversal->sites;
  const Model *model = traversal->space->model;
  for (int end = 0; end < 2; end++) {
    size_t k = sites->run->layer + end;
    sites->x[0] = end ? sites->run->hi : sites->run->lo;
    sites->first = end ? sites->run->count - 1 : 0;
    sites->panels = sites->rows = 1;
    if (k > 0 && k < model->layers && sites->x[0] == model->edge[k])
      TRY(visit(traversal->worker, context, sites));
  }
  return STATUS_OK;
}

Status points_visit(Worker *worker, const Space *space, PointSet set, size_t chunk, Visit *visit,
                    void *context) {
  Traversal traversal; // no initialiser, which would clear all the sites
  traversal.worker = worker;
  traversal.space = space;
  traversal.set = set;
  traversal.cell_count = 0;
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++) {
    const Run *run = &space->runs[r];
    traversal.sites.run = run;
    if (!run->rule) continue;
    TRY(worker_poll(worker));
    real fractions[MOST_ROWS];
    int rows = standard_fractions(&traversal, run->degree, fractions);
    if (rows == 0) return STATUS_NO_MEMORY;
    if (set == SET_INTERFACE)
      TRY(visit_interfaces(&traversal, visit, context));
    else if (run->count > 1)
      TRY(visit_elements(&traversal, fractions, rows, visit, context));
    else
      TRY(visit_panel(&traversal, fractions, rows, visit, context));
  }
  return STATUS_OK;
}

typedef struct {
  real *x;
  size_t count;
} List;

static Status append(Worker *worker, void *context, const Sites *sites) {
  List *list = context;
  for (int i = 0; i < sites->rows * sites->panels; i++) {
    real x = sites->x[i % sites->rows * sites->panels + i / sites->rows];
    if (list->count > 0 && x <= list->x[list->count - 1]) continue;
    TRY(GROW(worker->job, &worker->job->scratch, list->x, list->count));
    list->x[list->count++] = x;
  }
  return STATUS_OK;
}

Status points_list(Job *job, const Space *space, PointSet set, real **x, size_t *count) {
  Worker host = job_host(job);
  char *workspace;
  TRY(SCRATCH(job, workspace, element_workspace(space)));
  host.workspace = workspace;
  List list = {0};
  for (size_t chunk = 0; chunk < space->chunk_count; chunk++)
    TRY(points_visit(&host, space, set, chunk, append, &list));
  *x = list.x;
  *count = list.count;
  return STATUS_OK;
}
