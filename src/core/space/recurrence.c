// The three-term recurrence of the generalized Legendre polynomials. In the paper they are monic,
// and orthogonal under the weight w = 1 / beta:
//
//   (L_n, L_m)_w = integral of w L_n L_m = c_n delta_mn                        (3.3)
//   L_0 = 1,   L_1 = xi - a_0                                                  (3.4)
//   L_{n+1} = (xi - a_n) L_n - b_n L_{n-1}                                     (3.5)
//   a_n = (xi L_n, L_n)_w / (L_n, L_n)_w,   b_n = (L_n, L_n)_w / (L_{n-1}, L_{n-1})_w.
//
// The coefficients come from the discretized Stieltjes procedure (Gautschi, Orthogonal Polynomials:
// Computation and Approximation, 2004). It is run for the orthonormal Q_n, which cannot underflow,
// so an Element's b_n is the square root of the paper's. basis.c converts back.
#include "core/space/element.h"
#include "core/space/weight.h"

size_t element_workspace(const Space *space) { return 4 * space->most_points * sizeof(Lanes); }

static void half_widths(const Element *element, const Run *run, Lanes *half) {
  for (int lane = 0; lane < LANES; lane++) {
    int index = element->index + int_min(lane, element->lanes - 1);
    LANE(*half, lane) = run_panel(element->space, run, index).half;
  }
}

// Counting t from the heaviest panel keeps the digits of a thin one that holds most of the measure.
static real heaviest_panel_centre(const Element *element) {
  const Model *model = element->space->model;
  real most = -1, middle = 0;
  for (const Run *run = element->first; run <= element->last; run++) {
    Lanes beta = SPLAT(1);
    if (run->rule && element->space->method != METHOD_FEM) element_beta(element, run, 0, &beta);
    real mu =
        run->rule ? (run->hi - run->lo) / LANE(beta, 0) : model->contact[run->layer].resistance;
    mu /= model->scale[run->layer];
    if (mu > most) {
      most = mu;
      middle = run->lo + (run->hi - run->lo) / 2;
    }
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

// a_n and b_n of (3.5), in orthonormal form, for the discrete measure (t, weight) of mass 1. Each
// array has `count` entries; `previous` and `current` are workspace for Q_{n-1} and Q_n.
static Status stieltjes(Worker *worker, Element *element, size_t count, const Lanes *t,
                        const Lanes *weight, Lanes *previous, Lanes *current) {
  for (size_t i = 0; i < count; i++) {
    previous[i] = SPLAT(0);
    current[i] = SPLAT(1);
  }
  element->b[0] = element->mean[0] = SPLAT(0);
  for (int n = 0;; n++) {
    if (count > RUN_POINTS) TRY(worker_poll(worker));
    Lanes a = {0}, square = {0}, mean = {0};
    for (size_t i = 0; i < count; i++) a += weight[i] * t[i] * current[i] * current[i];
    element->a[n] = a;
    if (n + 1 == element->terms) return STATUS_OK;
    for (size_t i = 0; i < count; i++) {
      Lanes next = (t[i] - a) * current[i] - element->b[n] * previous[i];
      previous[i] = current[i];
      current[i] = next;
      square += weight[i] * next * next;
    }
    for (int lane = 0; lane < LANES; lane++)
      LANE(element->b[n + 1], lane) = real_sqrt(LANE(square, lane));
    Lanes inverse = 1 / element->b[n + 1];
    for (size_t i = 0; i < count; i++) {
      current[i] *= inverse;
      mean += weight[i] * current[i];
    }
    element->mean[n + 1] = mean;
  }
}

// Discretizes the inner product (3.3) by the Gauss rules of the cell's panels.
static Status generalized_recurrence(Worker *worker, Element *element) {
  size_t most = element->space->most_points, count = 0;
  Lanes *t = worker->workspace, *weight = t + most, dx[MAX_POINTS], mu = {0}, lost = {0};
  for (const Run *run = element->first; run <= element->last; run++) {
    Lanes part = -lost;
    int points = element_measure(element, run, t + count, dx, weight + count);
    for (int i = 0; i < points; i++) part += weight[count + i];
    count += points;
    lost = ((mu + part) - mu) - part; // Kahan: a cell may hold a million layers
    mu += part;
  }
  element->mu = mu;
  Lanes inverse = 1 / mu;
  for (size_t i = 0; i < count; i++) weight[i] *= inverse;
  return stieltjes(worker, element, count, t, weight, t + 2 * most, t + 3 * most);
}

// A constant weight gives Legendre's P_n of (3.1): a_n = 0 and b_n = n / sqrt(4 n^2 - 1).
static void standard_recurrence(Element *element) {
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
  element->first = run;
  element->last = run_closing(run);
  element->index = index;
  element->lanes = int_min(LANES, run->count - index);
  element->terms = terms;
  bool one_panel = run->closes;
  element->standard = one_panel && (!run->varies || space->method == METHOD_FEM);
  element->origin = one_panel ? 0 : heaviest_panel_centre(element);
  element->plain_beta = SPLAT(1);
  if (one_panel)
    half_widths(element, run, &element->half);
  else
    element->half = SPLAT((element->last->hi - run->lo) / 2);
  if (space->method == METHOD_FEM) average_beta(element);
  if (!element->standard) return generalized_recurrence(worker, element);
  standard_recurrence(element);
  return STATUS_OK;
}
