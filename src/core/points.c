#include "core/points.h"

#include "core/family.h"

enum { MOST_IN_A_PANEL = 2 * MAX_DEGREE + 2 };

typedef struct {
  Worker *worker;
  const Space *space;
  PointSet set;
  Element element;
  real roots[MAX_DEGREE + 1]; // of the current cell
  int root_count;
  Sites sites;
} Walk;

static Status standard_roots(Walk *walk, const Run *run, int index) {
  const Rule *rule = gauss_rule(walk->worker->job->rules, run->degree);
  if (!rule) return STATUS_NO_MEMORY;
  Panel cell = run_panel(walk->space, run, index);
  if (!run->closes) cell.half = (run_closing(run)->hi - run->lo) / 2;
  bool gauss = walk->set == SET_GAUSS;
  const real *xi = gauss ? rule->node : rule->lobatto + 1;
  walk->root_count = gauss ? rule->count : rule->count - 1;
  for (int k = 0; k < walk->root_count; k++) walk->roots[k] = panel_x(cell, xi[k]);
  return STATUS_OK;
}

// The roots strictly inside the cell that `run` opens.
static Status find_roots(Walk *walk, const Run *run, int index) {
  if (walk->space->method == METHOD_FEM || (run->closes && !run->varies))
    return standard_roots(walk, run, index);
  if (index % LANES == 0)
    TRY(element_open(walk->worker, walk->space, run, index, run->degree + 1, &walk->element));
  Family family = {&walk->element, index % LANES};
  if (walk->set == SET_LOBATTO) {
    walk->root_count = family_lobatto_points(family, walk->worker->workspace, walk->roots);
    return STATUS_OK;
  }
  family_gauss_points(family, walk->roots);
  walk->root_count = run->degree;
  return STATUS_OK;
}

// Equally spaced points on the panel's piece: the part of its element in its layer.
static int spaced_points(const Space *space, const Run *run, int index, real lo, real hi, real *x) {
  const real *edge = space->model->edge + run->layer;
  real from = lo, to = hi;
  if (run->count == 1) {
    from = real_max(edge[0], mesh_node(&space->mesh, run->element + index));
    to = real_min(edge[1], mesh_node(&space->mesh, run->element + index + 1));
  }
  int steps = int_max(10, 2 * run->degree + 2) - 1, count = 0;
  real step = (to - from) / steps;
  for (int i = 0; i <= steps; i++) {
    x[count] = i == steps ? to : from + i * step;
    count += x[count] >= lo && x[count] <= hi;
  }
  return count;
}

// Whether the set holds the panel's left (0) or right (1) end, which is at x.
static bool holds_end(const Walk *walk, const Run *run, int end, real x) {
  const Space *space = walk->space;
  switch (walk->set) {
  case SET_NODE: return run->count > 1 || x == mesh_node(&space->mesh, run->element + end);
  case SET_LOBATTO: return end ? run->closes : run->opens;
  case SET_INTERFACE:
    return x == space->model->edge[run->layer + end] && x != space->mesh.lo && x != space->mesh.hi;
  default: return false;
  }
}

static int panel_points(const Walk *walk, const Run *run, int index, real *x) {
  real lo = run_edge(walk->space, run, index), hi = run_edge(walk->space, run, index + 1);
  if (walk->set == SET_LINF) return spaced_points(walk->space, run, index, lo, hi, x);
  int count = 0;
  if (holds_end(walk, run, 0, lo)) x[count++] = lo;
  for (int k = 0; k < walk->root_count; k++) {
    real root = walk->roots[k];
    if (root >= lo && (root < hi || run->closes)) x[count++] = real_min(root, hi);
  }
  if (holds_end(walk, run, 1, hi)) x[count++] = hi;
  return count;
}

static Status visit_run(Walk *walk, const Run *run, Visit *visit, void *context) {
  Sites *sites = &walk->sites;
  bool has_roots = walk->set == SET_LOBATTO || walk->set == SET_GAUSS;
  sites->run = run, sites->count = sites->panels = 0;
  for (int index = 0; index < run->count; index++) {
    if (has_roots && run->opens) TRY(find_roots(walk, run, index));
    int added = panel_points(walk, run, index, sites->x + sites->count);
    if (added > 0) {
      sites->panel[sites->panels] = index;
      sites->end[sites->panels++] = sites->count += added;
    }
    bool full = sites->count + MOST_IN_A_PANEL > MOST_SITES;
    if (sites->count > 0 && (full || index + 1 == run->count)) {
      TRY(visit(walk->worker, context, sites));
      sites->count = sites->panels = 0;
    }
  }
  return STATUS_OK;
}

Status points_visit(Worker *worker, const Space *space, PointSet set, size_t chunk, Visit *visit,
                    void *context) {
  Walk walk;
  walk.worker = worker, walk.space = space, walk.set = set, walk.root_count = 0;
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++) {
    TRY(worker_poll(worker));
    if (space->runs[r].rule) TRY(visit_run(&walk, &space->runs[r], visit, context));
  }
  return STATUS_OK;
}

typedef struct {
  real *x;
  size_t count;
} List;

static Status append(Worker *worker, void *context, const Sites *sites) {
  List *list = context;
  for (int i = 0; i < sites->count; i++) {
    if (list->count > 0 && sites->x[i] <= list->x[list->count - 1]) continue;
    TRY(GROW(worker->job, &worker->job->scratch, list->x, list->count));
    list->x[list->count++] = sites->x[i];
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
