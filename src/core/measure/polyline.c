// Samples each panel, and keeps four points in each column of pixels: the first, the lowest, the
// highest and the last. A line through them fills the same pixels as one through all the samples.
#include "core/measure/polyline.h"

enum { BATCH = 256 }; // samples evaluated at a time

// A smaller relative jump at an interface may be round-off.
static const double LEAST_JUMP = 1e-9;

typedef struct {
  Worker host;
  const Comparison *comparison;
  bool of_error;
  real lo, hi;
  int columns;
  Polyline *polyline;
  int column; // the open one, or -1
  Vertex first, lowest, highest, last;
} Pen;

static Status emit(Pen *pen, Vertex vertex) {
  Polyline *polyline = pen->polyline;
  const Vertex *before = polyline->count ? &polyline->vertices[polyline->count - 1] : NULL;
  if (before && before->x == vertex.x && before->y == vertex.y) return STATUS_OK;
  TRY(GROW(pen->host.job, &pen->host.job->scratch, polyline->vertices, polyline->count));
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it cannot see GROW set the pointer.
  polyline->vertices[polyline->count++] = vertex;
  return STATUS_OK;
}

static Status close_column(Pen *pen) {
  if (pen->column < 0) return STATUS_OK;
  pen->column = -1;
  bool rises = pen->lowest.x <= pen->highest.x;
  TRY(emit(pen, pen->first));
  TRY(emit(pen, rises ? pen->lowest : pen->highest));
  TRY(emit(pen, rises ? pen->highest : pen->lowest));
  return emit(pen, pen->last);
}

static Status draw_to(Pen *pen, real x, real y) {
  Vertex vertex = {(double)x, (double)y};
  int column = (int)((x - pen->lo) / (pen->hi - pen->lo) * pen->columns);
  if (column != pen->column) {
    TRY(close_column(pen));
    pen->column = column;
    pen->first = pen->lowest = pen->highest = vertex;
  }
  if (vertex.y < pen->lowest.y) pen->lowest = vertex;
  if (vertex.y > pen->highest.y) pen->highest = vertex;
  pen->last = vertex;
  return STATUS_OK;
}

static Status draw_panel(Pen *pen, const Run *run, int index) {
  const Comparison *comparison = pen->comparison;
  const Space *space = comparison->solution->space;
  real lo = real_max(pen->lo, run_edge(space, run, index));
  real hi = real_min(pen->hi, run_edge(space, run, index + 1));
  if (lo >= hi) return STATUS_OK;
  int steps = 2 * run->degree + 2 + (int)(2 * pen->columns * (hi - lo) / (pen->hi - pen->lo));
  Expansion expansion;
  solution_expansion(comparison->solution, run, index, &expansion);
  for (int done = 0; done <= steps; done += BATCH) {
    real x[BATCH], y[BATCH], exact[BATCH], step = (hi - lo) / steps;
    int count = int_min(BATCH, steps + 1 - done);
    for (int i = 0; i < count; i++) x[i] = done + i == steps ? hi : lo + (done + i) * step;
    expansion_evaluate(&expansion, comparison->quantity, count, x, y);
    if (pen->of_error)
      TRY(errors_reference(&pen->host, comparison, run->layer, hi, count, x, exact));
    for (int i = 0; i < count; i++) TRY(draw_to(pen, x[i], pen->of_error ? y[i] - exact[i] : y[i]));
  }
  return STATUS_OK;
}

// The line is lifted where the interface's conditions make the quantity jump, not for round-off.
static Status cross_interface(Pen *pen, size_t layer) {
  const Solution *solution = pen->comparison->solution;
  real x = solution->space->model->edge[layer];
  if (pen->column < 0) return STATUS_OK;
  TRY(close_column(pen));
  real before = solution_at(solution, pen->comparison->quantity, x, true);
  real after = solution_at(solution, pen->comparison->quantity, x, false);
  bool jumps = real_abs(after - before) > LEAST_JUMP * (real_abs(after) + real_abs(before));
  return jumps ? emit(pen, (Vertex){(double)x, NAN}) : STATUS_OK;
}

Status polyline_trace(Job *job, const Comparison *comparison, bool of_error, int columns, real lo,
                      real hi, Polyline *polyline) {
  const Space *space = comparison->solution->space;
  const Model *model = space->model;
  Pen pen = {.host = job_host(job),
             .comparison = comparison,
             .of_error = of_error,
             .lo = lo,
             .hi = hi,
             .columns = columns,
             .polyline = polyline,
             .column = -1};
  *polyline = (Polyline){0};
  // Interfaces closer than a column cannot be told apart.
  bool sparse =
      model_layer_at(model, hi, true) - model_layer_at(model, lo, false) < (size_t)columns;
  int first_panel;
  const Run *first = space_locate(space, lo, false, &first_panel);
  for (const Run *run = first; run < space->runs + space->run_count && run->lo < hi; run++) {
    pen.host.done = (double)((run->lo - lo) / (hi - lo));
    TRY(worker_poll(&pen.host));
    if (!run->rule) continue;
    if (sparse && run->lo == model->edge[run->layer]) TRY(cross_interface(&pen, run->layer));
    for (int index = run == first ? first_panel : 0; index < run->count; index++)
      TRY(draw_panel(&pen, run, index));
  }
  return close_column(&pen);
}
