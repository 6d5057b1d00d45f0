#include "core/linear/report.h"

void report_cells(Report *report, const Element *element, const LocalSystem *local, double copies) {
  int degree = local->size - 1;
  Lanes squared_phases = -local->reaction * local->mu;
  for (int lane = 0; lane < element->lanes; lane++) {
    double drift = fabs((double)LANE(local->drift, lane));
    double squared_phase = (double)LANE(squared_phases, lane);
    if (drift > 2 * degree * report->peclet) {
      report->peclet = drift / (2 * degree);
      report->peclet_x = (double)run_edge(element->space, element->first, element->index + lane);
    }
    if (squared_phase > degree * degree * report->phase * report->phase) {
      report->phase = sqrt(squared_phase) / degree;
      report->phase_degree = degree;
    }
    report->drift += copies * drift;
    report->reaction += copies * fabs((double)LANE(local->reaction, lane));
    report->resistance += copies * (double)LANE(local->mu, lane);
    report->reacts |= LANE(local->matrix[0][0], lane) != 0 || LANE(local->matrix[1][0], lane) != 0;
  }
}

static bool fixes_level(const End *end) { return end->kind == END_VALUE || end->h != 0; }

Status report_merge(const Space *space, const Report *chunks, Report *report) {
  *report = (Report){0};
  for (const Report *part = chunks; part < chunks + space->chunk_count; part++) {
    if (part->peclet > report->peclet) {
      report->peclet = part->peclet;
      report->peclet_x = part->peclet_x;
    }
    if (part->phase > report->phase) {
      report->phase = part->phase;
      report->phase_degree = part->phase_degree;
    }
    report->reacts |= part->reacts;
    report->drift += part->drift;
    report->reaction += part->reaction;
    report->resistance += part->resistance;
  }
  const End *end = space->model->end;
  bool is_fixed = report->reacts || fixes_level(&end[0]) || fixes_level(&end[1]);
  is_fixed |= space->model->periodic && space->model->scale[space->model->layers - 1] != 1;
  return is_fixed ? STATUS_OK : STATUS_FLOATING;
}
