#include "core/linear/solve.h"

Form weak_form_of(const Model *model) {
  return (Form){.diffusion = true, .gamma = &model->gamma, .c = &model->c, .f = &model->f};
}

void report_cells(Report *report, const Element *element, const LocalSystem *local, double alike) {
  int degree = local->size - 1;
  Lanes waves = -local->reaction * local->mu;
  for (int lane = 0; lane < element->lanes; lane++) {
    double drift = fabs((double)LANE(local->drift, lane)), wave = (double)LANE(waves, lane);
    if (drift > 2 * degree * report->peclet) {
      report->peclet = drift / (2 * degree);
      report->peclet_x = (double)run_edge(element->space, element->first, element->index + lane);
    }
    if (wave > degree * degree * report->phase * report->phase)
      report->phase = sqrt(wave) / degree, report->phase_degree = degree;
    report->drift += alike * drift;
    report->reaction += alike * fabs((double)LANE(local->reaction, lane));
    report->resistance += alike * (double)LANE(local->mu, lane);
    report->reacts |= LANE(local->matrix[0][0], lane) != 0 || LANE(local->matrix[1][0], lane) != 0;
  }
}

static bool anchors(const End *end) {
  return end->kind == END_VALUE || (end->kind == END_CONVECTIVE && end->h != 0);
}

Status report_merge(const Space *space, const Report *chunks, Report *report) {
  *report = (Report){0};
  for (const Report *part = chunks; part < chunks + space->chunk_count; part++) {
    if (part->peclet > report->peclet)
      report->peclet = part->peclet, report->peclet_x = part->peclet_x;
    if (part->phase > report->phase)
      report->phase = part->phase, report->phase_degree = part->phase_degree;
    report->reacts |= part->reacts;
    report->drift += part->drift;
    report->reaction += part->reaction, report->resistance += part->resistance;
  }
  const End *end = space->model->end;
  return report->reacts || anchors(&end[0]) || anchors(&end[1]) ? STATUS_OK : STATUS_FLOATING;
}

Status solve(Job *job, Arena *arena, const Space *space, Solution *solution, Report *report) {
  solution->space = space;
  TRY(ALLOCATE(job, arena, solution->data, space->data_count));
  Job step = job_begin_step(job);
  Status status = job_end_step(job, &step, solve_condensed(&step, space, solution->data, report));
  if (status == STATUS_NEEDS_PIVOTING) {
    step = job_begin_step(job);
    status = job_end_step(job, &step, solve_banded(&step, space, solution->data, report));
  }
  if (status == STATUS_SINGULAR) // with what its likely cause is, and the drift
    job->failure = (Finding){report->phase > 0 ? "c" : "gamma", .value = report->drift};
  TRY(status);
  return solution_expand(job, solution);
}
