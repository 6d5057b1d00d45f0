#include "core/nonlinear/conditions.h"

#include "core/time/model_at_time.h"

#include <string.h>

static const size_t NO_EDGE = SIZE_MAX;

// One unknown at one node.
typedef struct {
  Discretization *discrete;
  const Model *model;
  const Model *numbers; // with the data that are derived from `exact`
  int i;
  real t;
  const Lifting *lifting;
  const real *moved_edges; // or NULL
  const double *slack;
  size_t edge;
  real value[2][MOST_UNKNOWNS], flux[2]; // on both sides; the flux is W
  real weight;
} Node;

typedef struct {
  real residual;
  double *derivatives; // or NULL
} Row;

static void add_value(const Node *node, Row *row, int side, real factor) {
  row->residual += factor * node->value[side][node->i];
  if (row->derivatives)
    row->derivatives[side * node->discrete->unknowns + node->i] += (double)factor;
}

static void add_flux(const Node *node, Row *row, int side, real factor) {
  row->residual += factor * node->flux[side];
  if (row->derivatives) row->derivatives[2 * node->discrete->unknowns + side] += (double)factor;
}

// Reads a field at the node's values. It enters the row times `factor`, and the derivatives through
// it are added here.
static Status read_field(Node *node, const Field *field, size_t layer, real x, real factor,
                         Row *row, real *datum) {
  int m = node->discrete->unknowns, near = node->edge == 0 ? RIGHT : LEFT;
  Field now = field_at(field, node->t);
  Worker *host = &node->discrete->host;
  real derivative;
  SlotValues unknowns;
  for (int j = 0; j < m; j++) {
    unknowns.slot[SLOT_VALUE + j] = &node->value[near][j];
    unknowns.slot[SLOT_RIGHT + j] = &node->value[RIGHT][j];
  }
  if (node->slack) TRY(field_check(&now, host, layer, x, &unknowns, node->slack));
  for (int slot = 0; row->derivatives && slot < SLOTS; slot++) {
    if (!(now.slots & slot_bit(slot))) continue;
    TRY(field_sample_at(&now, host, layer, slot, 1, &x, &unknowns, &derivative));
    int side = slot >= SLOT_RIGHT ? RIGHT : near;
    row->derivatives[side * m + slot % MOST_UNKNOWNS] += (double)(factor * derivative);
  }
  return field_sample_at(&now, host, layer, AS_EXTENDED, 1, &x, &unknowns, datum);
}

// The same for a datum, which is `number` unless it has a field.
static Status read_datum(Node *node, const Field *field, real number, real factor, Row *row,
                         real *datum) {
  *datum = number;
  if (!field || !field->constant) return STATUS_OK;
  return read_field(node, field, 0, model_any_x(node->model), factor, row, datum);
}

// Either u = value, or x^m times the relation in model.h, less the term of a reservoir.
static Status end_condition(Node *node, int end, Row *row) {
  const End *numbers = &node->numbers->end[end];
  const Field *given = &node->model->end_value[end];
  int side = end == LEFT ? RIGHT : LEFT;
  real outward = end == LEFT ? -1 : 1, u = node->value[side][node->i], datum, h, gamma;
  real factor = numbers->kind == END_VALUE ? -1 : -outward * node->weight;
  if (numbers->kind == END_VALUE)
    add_value(node, row, side, 1);
  else
    add_flux(node, row, side, outward);
  if (numbers->kind == END_CONVECTIVE) {
    TRY(read_datum(node, given, numbers->value, 0, row, &datum));
    TRY(read_datum(node, model_condition(node->model, node->edge, CONDITION_H), numbers->h,
                   node->weight * (u - datum), row, &h));
    add_value(node, row, side, node->weight * h);
    factor = -node->weight * h;
  } else if (numbers->kind == END_TOTAL_FLUX) {
    TRY(read_field(node, &node->model->gamma, node->edge - end, node->model->edge[node->edge],
                   factor * u, row, &gamma));
    add_value(node, row, side, factor * gamma);
  }
  TRY(read_datum(node, given, numbers->value, factor, row, &datum));
  row->residual += factor * datum;
  return STATUS_OK;
}

static Status read_contact(Node *node, Condition condition, real factor, Row *row, real *datum) {
  if (node->edge == NO_EDGE) {
    *datum = condition == CONDITION_PARTITION;
    return STATUS_OK;
  }
  real number = *model_condition_number((Model *)node->numbers, node->edge, condition);
  return read_datum(node, model_condition(node->model, node->edge, condition), number, factor, row,
                    datum);
}

static Status value_condition(Node *node, Row *row) {
  real partition, resistance, jump, inverse = node->edge == NO_EDGE ? 0 : 1 / node->weight;
  TRY(read_contact(node, CONDITION_PARTITION, -node->value[LEFT][node->i], row, &partition));
  TRY(read_contact(node, CONDITION_RESISTANCE, -node->flux[LEFT] * inverse, row, &resistance));
  TRY(read_contact(node, CONDITION_JUMP, -1, row, &jump));
  add_value(node, row, RIGHT, 1);
  add_value(node, row, LEFT, -partition);
  add_flux(node, row, LEFT, -resistance * inverse);
  row->residual -= jump;
  return STATUS_OK;
}

static Status balance(Node *node, Row *row) {
  real flux_jump;
  TRY(read_contact(node, CONDITION_FLUX_JUMP, -node->weight, row, &flux_jump));
  add_flux(node, row, RIGHT, 1);
  add_flux(node, row, LEFT, -1);
  row->residual -= node->weight * flux_jump;
  return STATUS_OK;
}

// The equation that belongs to the cell on this side of the node.
static Status equation_on(Node *node, int side, Row *row) {
  if (model_is_immobile(node->model)) {
    add_flux(node, row, side, 1);
    return STATUS_OK;
  }
  if (node->edge == 0) return end_condition(node, LEFT, row);
  if (node->edge == node->model->layers) return end_condition(node, RIGHT, row);
  return side == LEFT ? value_condition(node, row) : balance(node, row);
}

// Either cell is NULL at an end.
static void move_to(Node *node, const Cell *left, const Cell *right, const real *x) {
  int m = node->discrete->unknowns;
  node->edge = node->model->layers;
  if (right) node->edge = !left || left->last_layer != right->layer ? right->layer : NO_EDGE;
  const real *edges = node->moved_edges ? node->moved_edges : node->model->edge;
  node->weight = node->edge == NO_EDGE ? 0 : model_weight(node->model, edges[node->edge]);
  for (int j = 0; j < m; j++) {
    node->value[LEFT][j] = left ? x[left->first + j] + x[left->first + m + j] : 0;
    if (left && node->lifting) node->value[LEFT][j] += node->lifting->offsets[left->first + m + j];
    node->value[RIGHT][j] = right ? x[right->first + j] : 0;
  }
}

static Status apply_to_unknown(Node *node, const real *x, real *moments, double *rows) {
  const Discretization *discrete = node->discrete;
  int m = discrete->unknowns, i = node->i;
  for (size_t k = 0; k <= discrete->cell_count; k++) {
    const Cell *cells[] = {k > 0 ? &discrete->cells[k - 1] : NULL,
                           k < discrete->cell_count ? &discrete->cells[k] : NULL};
    move_to(node, cells[LEFT], cells[RIGHT], x);
    if (cells[LEFT]) node->flux[LEFT] = moments[cells[LEFT]->first + m + i];
    if (cells[RIGHT])
      node->flux[RIGHT] = moments[cells[RIGHT]->first + m + i] - moments[cells[RIGHT]->first + i];
    for (int side = LEFT; side <= RIGHT; side++) {
      if (!cells[side]) continue;
      size_t place = side == LEFT ? m + i : i,
             number = 2 * m * (cells[side] - discrete->cells) + place;
      Row row = {0, rows ? rows + number * node_row_length(m) : NULL};
      if (rows) memset(row.derivatives, 0, node_row_length(m) * sizeof *rows);
      TRY(equation_on(node, side, &row));
      moments[cells[side]->first + place] = row.residual;
    }
  }
  return STATUS_OK;
}

static Status apply_with_data(Node *node, const real *x, real *moments, double *rows,
                              Arena *arena) {
  const Model *along_exact = node->model->along_exact;
  Model now;
  now.contact = NULL;
  if (along_exact) TRY(model_at_time(node->discrete->host.job, arena, along_exact, node->t, &now));
  Node own = *node;
  own.numbers = along_exact ? &now : node->model;
  return apply_to_unknown(&own, x, moments, rows);
}

Status conditions_apply(Discretization *discrete, const Instant *instant, const real *x,
                        real *moments, double *rows, const double *slack) {
  for (int i = 0; i < discrete->unknowns; i++) {
    Node node = {.discrete = discrete,
                 .model = system_physical_model(discrete->system, i),
                 .i = i,
                 .t = instant->t,
                 .lifting = instant->lifting,
                 .moved_edges = instant->edge,
                 .slack = slack};
    Arena arena = {0};
    Status status = apply_with_data(&node, x, moments, rows, &arena);
    job_release(discrete->host.job, &arena);
    TRY(status);
  }
  return STATUS_OK;
}
