#include "core/space/element.h"

size_t element_workspace(const Space *space) { return 4 * space->most_points * sizeof(Lanes); }

static void half_widths(const Element *element, const Run *run, Lanes *half) {
  for (int lane = 0; lane < LANES; lane++) {
    int index = element->index + int_min(lane, element->lanes - 1);
    LANE(*half, lane) = run_panel(element->space, run, index).half;
  }
}

static int measure(const Element *element, const Run *run, Lanes *t, Lanes *dx, Lanes *dmu) {
  const Space *space = element->space;
  real scale = space->model->scale[run->layer], start = run->lo - element->origin;
  bool alone = element->first == element->last;
  if (!run->rule) {
    t[0] = alone ? SPLAT(0) : start / element->half;
    dx[0] = SPLAT(0);
    dmu[0] = SPLAT(space->model->contact[run->layer].resistance / scale);
    return 1;
  }
  Lanes half = alone ? element->half : SPLAT((run->hi - run->lo) / 2), beta = element->plain_beta;
  for (int i = 0; i < run->rule->count; i++) {
    real xi = run->rule->node[i];
    t[i] = alone ? SPLAT(xi) : (start + half * (1 + xi)) / element->half;
    dx[i] = half * run->rule->weight[i];
    if (space->method != METHOD_FEM) element_beta(element, run, i, &beta);
    dmu[i] = dx[i] / (beta * scale);
  }
  return run->rule->count;
}

int element_measure(const Element *element, const Run *run, Lanes *t, Lanes *dx, Lanes *dmu) {
  return measure(element, run, t, dx, dmu);
}

// Counting t from the heaviest panel keeps the digits of a thin one that holds most of the measure.
static real heaviest_middle(const Element *element) {
  const Model *model = element->space->model;
  real most = -1, middle = 0;
  for (const Run *run = element->first; run <= element->last; run++) {
    Lanes beta = SPLAT(1);
    if (run->rule && element->space->method != METHOD_FEM) element_beta(element, run, 0, &beta);
    real mu =
        run->rule ? (run->hi - run->lo) / LANE(beta, 0) : model->contact[run->layer].resistance;
    mu /= model->scale[run->layer];
    if (mu > most) most = mu, middle = run->lo + (run->hi - run->lo) / 2;
  }
  return middle;
}

static void average_beta(Element *element) {
  Lanes sum = {0}, half = {0}, beta = {0};
  for (const Run *run = element->first; run <= element->last; run++) {
    half_widths(element, run, &half);
    for (int i = 0; run->rule && i < run->rule->count; i++) {
      element_beta(element, run, i, &beta);
      sum += beta * (half / element->half) * (run->rule->weight[i] / 2);
    }
  }
  element->plain_beta = sum;
}

// The Stieltjes procedure, in orthonormal form, on the discrete measure (t, weight).
static Status stieltjes(Worker *worker, Element *element, size_t count, const Lanes *t,
                        const Lanes *weight, Lanes *previous, Lanes *current) {
  for (size_t i = 0; i < count; i++) previous[i] = SPLAT(0), current[i] = SPLAT(1);
  element->b[0] = element->mean[0] = SPLAT(0);
  for (int n = 0;; n++) {
    if (count > RUN_POINTS) TRY(worker_poll(worker));
    Lanes a = {0}, square = {0}, mean = {0};
    for (size_t i = 0; i < count; i++) a += weight[i] * t[i] * current[i] * current[i];
    element->a[n] = a;
    if (n + 1 == element->terms) return STATUS_OK;
    for (size_t i = 0; i < count; i++) {
      Lanes next = (t[i] - a) * current[i] - element->b[n] * previous[i];
      previous[i] = current[i], current[i] = next;
      square += weight[i] * next * next;
    }
    for (int lane = 0; lane < LANES; lane++)
      LANE(element->b[n + 1], lane) = real_sqrt(LANE(square, lane));
    Lanes inverse = 1 / element->b[n + 1];
    for (size_t i = 0; i < count; i++) mean += weight[i] * (current[i] *= inverse);
    element->mean[n + 1] = mean;
  }
}

static Status orthogonalise(Worker *worker, Element *element) {
  size_t most = element->space->most_points, count = 0;
  Lanes *t = worker->workspace, *weight = t + most, dx[MAX_POINTS], mu = {0}, lost = {0};
  for (const Run *run = element->first; run <= element->last; run++) {
    Lanes part = -lost;
    for (int left = measure(element, run, t + count, dx, weight + count); left > 0; left--)
      part += weight[count++];
    lost = ((mu + part) - mu) - part; // Kahan: a cell may hold a million layers
    mu += part;
  }
  element->mu = mu;
  Lanes inverse = 1 / mu;
  for (size_t i = 0; i < count; i++) weight[i] *= inverse;
  return stieltjes(worker, element, count, t, weight, t + 2 * most, t + 3 * most);
}

static void take_legendre(Element *element) {
  const Run *run = element->first;
  const Model *model = element->space->model;
  Lanes beta = element->plain_beta;
  if (element->space->method != METHOD_FEM) element_beta(element, run, 0, &beta);
  element->mu = run->rule ? 2 * element->half / beta : SPLAT(model->contact[run->layer].resistance);
  element->mu /= model->scale[run->layer];
  for (int n = 0; n < element->terms; n++) {
    element->a[n] = element->mean[n] = SPLAT(0);
    element->b[n] = SPLAT(n == 0 ? 0 : n / real_sqrt(4 * n * n - 1));
  }
}

KERNEL Status element_open(Worker *worker, const Space *space, const Run *run, int index, int terms,
                           Element *element) {
  element->space = space;
  element->first = run, element->last = run_closing(run);
  element->index = index, element->lanes = int_min(LANES, run->count - index);
  element->terms = terms;
  bool alone = run->closes;
  element->standard = alone && (!run->varies || space->method == METHOD_FEM);
  element->origin = alone ? 0 : heaviest_middle(element);
  element->plain_beta = SPLAT(1);
  if (alone)
    half_widths(element, run, &element->half);
  else
    element->half = SPLAT((element->last->hi - run->lo) / 2);
  if (space->method == METHOD_FEM) average_beta(element);
  if (!element->standard) return orthogonalise(worker, element);
  take_legendre(element);
  return STATUS_OK;
}

static void look_up_shapes(const Element *element, const Rule *rule, Shapes *shapes) {
  for (int n = 0; n < element->terms; n++) {
    for (int i = 0; i < rule->count; i++) {
      shapes->flux[n][i] = SPLAT(rule->legendre[n * rule->count + i]);
      shapes->value[n][i] = element->mu * (rule->integral[n * rule->count + i] / 2);
    }
    shapes->end[n] = n == 0 ? element->mu : SPLAT(0);
  }
}

static void recur_fluxes(const Element *element, const Lanes *t, Shapes *shapes) {
  Lanes previous[MAX_POINTS], current[MAX_POINTS];
  for (int i = 0; i < shapes->points; i++)
    previous[i] = SPLAT(0), shapes->flux[0][i] = current[i] = SPLAT(1);
  for (int n = 1; n < element->terms; n++) {
    Lanes inverse = 1 / element->b[n];
    real size = 1 / real_sqrt(2 * n + 1);
    for (int i = 0; i < shapes->points; i++) {
      Lanes next = (t[i] - element->a[n - 1]) * current[i] - element->b[n - 1] * previous[i];
      previous[i] = current[i], current[i] = next * inverse;
      shapes->flux[n][i] = (current[i] - element->mean[n]) * size;
    }
  }
}

static void integrate_flux(const Rule *rule, int n, bool values, Shapes *shapes) {
  int points = shapes->points;
  Lanes part[MAX_POINTS], total = {0};
  for (int i = 0; i < points; i++) total += part[i] = shapes->flux[n][i] * shapes->dmu[i];
  shapes->end[n] = shapes->start[n] + total;
  for (int i = 0; values && i < points; i++) {
    Lanes sum = {0};
    for (int j = 0; rule && j < points; j++) sum += rule->cumulative[i * points + j] * part[j];
    shapes->value[n][i] = shapes->start[n] + sum;
  }
}

static void advance_lifting(const Element *element, const Run *run, Shapes *shapes) {
  const Model *model = element->space->model;
  if (run->opens) shapes->lifted = false, shapes->next_lift_flux = 0, shapes->lift_end = SPLAT(0);
  shapes->lift_flux = shapes->next_lift_flux;
  shapes->lift_start = shapes->lift_end;
  shapes->lift_end += shapes->lift_flux * (shapes->end[0] - shapes->start[0]);
  if (run->rule) return;
  shapes->lifted = true;
  shapes->lift_end += model->contact[run->layer].jump / model->scale[run->layer];
  shapes->next_lift_flux += model->contact[run->layer].flux_jump;
}

KERNEL void element_shapes(const Element *element, const Run *run, bool values, Shapes *shapes) {
  Lanes t[MAX_POINTS];
  shapes->points = measure(element, run, t, shapes->dx, shapes->dmu);
  for (int n = 0; n < element->terms; n++)
    shapes->start[n] = run->opens ? SPLAT(0) : shapes->end[n];
  if (element->standard && run->rule) {
    look_up_shapes(element, run->rule, shapes);
  } else {
    recur_fluxes(element, t, shapes);
    for (int n = 0; n < element->terms; n++) integrate_flux(run->rule, n, values, shapes);
  }
  advance_lifting(element, run, shapes);
}
