#include "core/eigen/modes.h"

#include "core/base/sum.h"
#include "core/eigen/integrating_factor.h"

// A mode's sign is that of u where this fraction of its squared norm lies to the left: near the
// left end, yet clear of round-off.
static const double SIGN_FRACTION = 1e-12;

// c and capacity are fitted as loads are, together with x^m, which admits Coulomb's c = -1/x in a
// sphere. They then need the quadrature of an operator.
Status modes_resolve(Job *job, Method method, Eigenproblem *problem) {
  const Model *model = problem->model;
  Resolution *resolution = &problem->resolution;
  Integrand integrands[] = {
      {&model->beta, ROLE_MEASURE, method == METHOD_FEM ? AS_IT_IS : INVERTED},
      {&model->gamma, ROLE_OPERATOR, AS_IT_IS},
      {&model->c, ROLE_LOAD, WEIGHTED},
      {&model->capacity, ROLE_LOAD, WEIGHTED}};
  TRY(resolve_coefficients(job, model, integrands, sizeof integrands / sizeof *integrands,
                           resolution));
  TRY(integrating_factor(job, model, resolution, &problem->factor));
  for (Piece *piece = resolution->pieces; piece < resolution->pieces + resolution->count; piece++)
    for (int level = 0; level < LEVELS; level++)
      piece->degree[ROLE_OPERATOR][level] += piece->degree[ROLE_LOAD][level];
  return STATUS_OK;
}

static Status find_modes(Job *step, Arena *arena, const Eigenproblem *problem, const Space *space,
                         Modes *modes) {
  Pencil pencil;
  Slicing slicing;
  real *data;
  TRY(pencil_build(step, space, problem->factor, problem->phase, &pencil));
  TRY(slicing_begin(step, &pencil, &slicing));
  TRY(spectrum_find(&slicing, problem->count, problem->with_modes, modes->pairs));
  TRY(ALLOCATE(step, arena, data, problem->with_modes * space->data_count));
  for (int k = 0; k < problem->with_modes; k++) {
    modes->modes[k] = (Solution){space, data + k * space->data_count};
    pencil_scatter(&pencil, modes->pairs[k].vector, modes->modes[k].data);
    modes->pairs[k].vector = NULL;
    TRY(solution_expand(step, &modes->modes[k]));
  }
  return STATUS_OK;
}

Status modes_solve(Job *job, Arena *arena, const Eigenproblem *problem, const Space *space,
                   Modes *modes) {
  // The cells' two matrices, or else the vectors and the modes made from them.
  double numbers =
      fmax(3 * (space->degree + 12), 2 * problem->with_modes) * (double)space->data_count;
  if (space->unknowns >= (size_t)problem->count) TRY(job_can_afford(job, numbers * sizeof(real)));
  TRY(ALLOCATE(job, arena, modes->pairs, problem->count));
  TRY(ALLOCATE(job, arena, modes->modes, problem->with_modes));
  modes->space = space;
  Job step = job_begin_step(job);
  return job_end_step(job, &step, find_modes(&step, arena, problem, space, modes));
}

// The integral of capacity u^2 x^m from the left end, which stops once it passes `limit`.
typedef struct {
  Sum sum;
  real limit;
  real u; // where it stopped
} NormIntegral;

static void integrate_panel(const Solution *mode, const Run *run, int j, const real *x,
                            const real *capacity, NormIntegral *integral) {
  const Rule *rule = run->rule;
  Expansion expansion;
  solution_expansion(mode, run, j, &expansion);
  for (int i = 0; i < rule->count && integral->sum.rounded <= integral->limit; i++) {
    real rise = 0, weight = model_weight(mode->space->model, x[i * run->count + j]);
    for (int k = 0; k < expansion.slope_terms; k++)
      rise += expansion.slope[k] * rule->integral[k * rule->count + i];
    weight *= capacity[i * run->count + j] * expansion.panel.half * rule->weight[i];
    integral->u = expansion.left + expansion.panel.half * rise;
    sum_add(&integral->sum, integral->u * weight * integral->u);
  }
}

static Status integrate_square(Worker *host, const Solution *mode, NormIntegral *integral) {
  const Space *space = mode->space;
  real x[RUN_POINTS], capacity[RUN_POINTS];
  for (size_t r = 0; r < space->run_count && integral->sum.rounded <= integral->limit; r++) {
    const Run *run = &space->runs[r];
    if (!run->rule) continue;
    TRY(worker_poll(host));
    run_points(space, run, x);
    TRY(field_sample(&space->model->capacity, host, run->layer, run->count * run->rule->count, x,
                     capacity));
    for (int j = 0; j < run->count; j++) integrate_panel(mode, run, j, x, capacity, integral);
  }
  return STATUS_OK;
}

Status modes_normalise(Job *job, Solution *mode) {
  Worker host = job_host(job);
  NormIntegral whole = {.limit = INFINITY};
  TRY(integrate_square(&host, mode, &whole));
  NormIntegral start = {.limit = SIGN_FRACTION * sum_total(whole.sum)};
  TRY(integrate_square(&host, mode, &start));
  for (int end = 0; end < 2; end++) {
    real u = mode->data[end * (mode->space->data_count - 1)];
    sum_add(&whole.sum, u * model_reservoir(mode->space->model, end) * u);
  }
  real factor = (start.u < 0 ? -1 : 1) / real_sqrt(sum_total(whole.sum));
  bool finite = factor != 0;
  for (size_t i = 0; i < mode->space->data_count; i++) {
    mode->data[i] = mode->data[i] * factor + 0; // no -0 at a fixed end
    finite &= real_is_finite(mode->data[i]);
  }
  return finite ? STATUS_OK : STATUS_OVERFLOW;
}
