#include "core/measure/points.h"

#include "core/space/family.h"

enum { MOST_ROWS = 2 * MAX_DEGREE + 2 };

typedef struct {
  Worker *worker;
  const Space *space;
  PointSet set;
  real cell[MAX_DEGREE + 1]; // the roots of a cell of several runs
  int cell_count;
  Sites sites;
} Walk;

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

// Where the set's points lie in an element with a standard basis, from 0 to 1. Returns how many.
static int standard_fractions(const Walk *walk, int degree, real *fractions) {
  bool gauss = walk->set == SET_GAUSS;
  if (gauss || walk->set == SET_LOBATTO) {
    const Rule *rule = gauss_rule(walk->worker->job->rules, degree);
    for (int k = 0; rule && k < degree + !gauss; k++)
      fractions[k] = (1 + (gauss ? rule->node : rule->lobatto)[k]) / 2;
    return rule ? degree + !gauss : 0;
  }
  int steps = walk->set == SET_LINF ? int_max(10, 2 * degree + 2) - 1 : 1;
  for (int k = 0; k <= steps; k++) fractions[k] = (real)k / steps;
  return steps + 1;
}

static bool is_generalized(const Walk *walk, const Run *run) {
  return (walk->set == SET_GAUSS || walk->set == SET_LOBATTO) &&
         walk->space->method != METHOD_FEM && (run->varies || !run->opens || !run->closes);
}

// The roots of one lane's family, with the cell's ends if they are Lobatto points.
static Status family_points(const Walk *walk, Family family, real *x, int *count) {
  const Element *element = family.element;
  *count = element->terms - 1;
  if (walk->set == SET_GAUSS) return family_gauss_points(family, x);
  int inner;
  TRY(family_lobatto_points(family, walk->worker->workspace, x + 1, &inner));
  x[0] = run_edge(walk->space, element->first, element->index + family.lane);
  x[inner + 1] = run_edge(walk->space, element->last, element->index + family.lane + 1);
  *count = inner + 2;
  return STATUS_OK;
}

// Overwrites the sites with the generalized roots of each of their panels.
static Status generalize(Walk *walk) {
  Sites *sites = &walk->sites;
  Element element;
  for (int j = 0; j < sites->panels; j++) {
    real x[MAX_DEGREE + 1];
    if (j % LANES == 0)
      TRY(element_open(walk->worker, walk->space, sites->run, sites->first + j,
                       sites->run->degree + 1, &element));
    int count;
    TRY(family_points(walk, (Family){&element, j % LANES}, x, &count));
    for (int row = 0; row < count; row++) sites->x[row * sites->panels + j] = x[row];
  }
  return STATUS_OK;
}

// A run of whole elements.
static Status visit_elements(Walk *walk, const real *fractions, int rows, Visit *visit,
                             void *context) {
  Sites *sites = &walk->sites;
  const Run *run = sites->run;
  sites->rows = rows;
  for (sites->first = 0; sites->first < run->count; sites->first += sites->panels) {
    sites->panels = int_min(MOST_SITES / rows / LANES * LANES, run->count - sites->first);
    if (is_generalized(walk, run))
      TRY(generalize(walk));
    else
      points_spread(walk->space, fractions, sites);
    TRY(visit(walk->worker, context, sites));
  }
  return STATUS_OK;
}

// The roots of the cell that `run` opens.
static Status open_cell(Walk *walk, const Run *run, const real *fractions, int rows) {
  if (!is_generalized(walk, run)) {
    real hi = run_closing(run)->hi;
    for (int k = 0; k < rows; k++) walk->cell[k] = part_way(run->lo, hi, fractions[k]);
    walk->cell_count = rows;
    return STATUS_OK;
  }
  Element element;
  TRY(element_open(walk->worker, walk->space, run, 0, run->degree + 1, &element));
  return family_points(walk, (Family){&element, 0}, walk->cell, &walk->cell_count);
}

// A panel that may be only a part of its cell, its element, or its element's piece in its layer.
static Status visit_panel(Walk *walk, const real *fractions, int rows, Visit *visit,
                          void *context) {
  Sites *sites = &walk->sites;
  const Run *run = sites->run;
  const real *edge = walk->space->model->edge + run->layer;
  real lo = mesh_node(&walk->space->mesh, run->element),
       hi = mesh_node(&walk->space->mesh, run->element + 1);
  if (walk->set == SET_LINF) lo = real_max(lo, edge[0]), hi = real_min(hi, edge[1]);
  bool roots = walk->set == SET_GAUSS || walk->set == SET_LOBATTO;
  if (roots && run->opens) TRY(open_cell(walk, run, fractions, rows));
  sites->first = sites->rows = 0, sites->panels = 1;
  for (int k = 0; k < (roots ? walk->cell_count : rows); k++) {
    real x = roots ? walk->cell[k] : part_way(lo, hi, fractions[k]);
    if (x >= run->lo && x <= run->hi) sites->x[sites->rows++] = x;
  }
  return sites->rows > 0 ? visit(walk->worker, context, sites) : STATUS_OK;
}

static Status visit_interfaces(Walk *walk, Visit *visit, void *context) {
  Sites *sites = &walk->sites;
  const Model *model = walk->space->model;
  for (int end = 0; end < 2; end++) {
    size_t k = sites->run->layer + end;
    sites->x[0] = end ? sites->run->hi : sites->run->lo;
    sites->first = end ? sites->run->count - 1 : 0, sites->panels = sites->rows = 1;
    if (k > 0 && k < model->layers && sites->x[0] == model->edge[k])
      TRY(visit(walk->worker, context, sites));
  }
  return STATUS_OK;
}

Status points_visit(Worker *worker, const Space *space, PointSet set, size_t chunk, Visit *visit,
                    void *context) {
  Walk walk;
  walk.worker = worker, walk.space = space, walk.set = set, walk.cell_count = 0;
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++) {
    const Run *run = walk.sites.run = &space->runs[r];
    if (!run->rule) continue;
    TRY(worker_poll(worker));
    real fractions[MOST_ROWS];
    int rows = standard_fractions(&walk, run->degree, fractions);
    if (rows == 0) return STATUS_NO_MEMORY;
    if (set == SET_INTERFACE)
      TRY(visit_interfaces(&walk, visit, context));
    else
      TRY((run->count > 1 ? visit_elements : visit_panel)(&walk, fractions, rows, visit, context));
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
  *x = list.x, *count = list.count;
  return STATUS_OK;
}
