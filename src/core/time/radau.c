// With the data replaced by their polynomial through the stages, a step of length h is the inverse
// Laplace transform in which exp(z) is replaced by its (4, 5) Pade approximant:
//   x(h) = sum over its poles z of residue (z M + h K)^-1 (content + h transform of the data at z).
// It is solved for the change of x, so that round-off is in proportion to that.
#include "core/time/radau.h"

#include <string.h>

// The roots of P_5 - P_4, on [0, 1].
static const long double NODE[STAGES] = {0.0571041961145176821931L, 0.27684301363812382768L,
                                         0.583590432368916820057L, 0.860240135656219447848L, 1};

static const long double complex POLE[POLES] = {
    6.28670475172927664517L, 5.70095329867178941917L + 3.21026560030854988843L * I,
    3.65569432546357225824L + 6.54373689936007729402L * I};

// With the sign changed, and doubled for a pair of poles.
static const Complex RESIDUE[POLES] = {273.34328946592193689,
                                       2 * (-149.998446597546926625 - 68.0422795220226870786 * I),
                                       2 * (15.8268018645859581796 + 24.1256457822443807182 * I)};

// The Laplace transform at z of the polynomial that is 1 at one node and 0 at the others.
static Complex transform(int stage, long double complex z) {
  long double powers[STAGES] = {1};
  for (int j = 0; j < STAGES; j++)
    for (int m = STAGES - 1; j != stage && m >= 0; m--)
      powers[m] = ((m > 0 ? powers[m - 1] : 0) - NODE[j] * powers[m]) / (NODE[stage] - NODE[j]);
  long double complex sum = 0;
  for (int m = STAGES - 1; m >= 0; m--) sum = (powers[m] + (m + 1) * sum) / z;
  return (Complex)sum;
}

Status radau_open(Job *job, const Space *space, real t, bool unsteady, Radau *radau) {
  *radau = (Radau){.unsteady = unsteady, .step_work = unsteady ? 2500 : 1000};
  // The matrices, two sets of factors and the vectors: refuse them before assembling any.
  TRY(job_can_afford(job, (double)space->data_count * 500));
  Motion *motion = &radau->motion;
  TRY(motion_open(job, space, t, motion));
  TRY(SCRATCH(job, radau->pull, motion->size));
  TRY(SCRATCH(job, radau->content, motion->size));
  for (int k = 0; k < POLES; k++) {
    for (int j = 0; j < STAGES; j++) radau->weight[k][j] = transform(j, POLE[k]);
    TRY(SCRATCH(job, radau->rows[k], motion->size));
    for (int i = 0; i < 2; i++) TRY(resolvent_open(job, motion, &radau->factors[i].resolvent[k]));
  }
  const Field *f = &motion->model->f;
  for (size_t c = 0; c < motion->mass.count; c++) {
    int size = motion->mass.cell[c].size + 8;
    radau->step_work += size * size * (!f->epoch_count ? 4 : f->opaque ? 100 : 20);
  }
  return STATUS_OK;
}

Status radau_state(const Radau *radau, State *state) {
  size_t size = radau->motion.size;
  TRY(SCRATCH(radau->motion.host.job, state->x, 2 * size));
  memset(state->x, 0, 2 * size * sizeof(real));
  state->rest = state->x + size;
  return STATUS_OK;
}

// Evenly spaced times give steps that differ only by round-off.
static bool suits(const Factors *factors, double step) {
  return fabs(factors->step - step) <= 1e-13 * step;
}

static Status prepare(Radau *radau, double step) {
  if (!suits(&radau->factors[radau->latest], step)) radau->latest ^= 1;
  Factors *factors = &radau->factors[radau->latest];
  if (suits(factors, step)) return STATUS_OK;
  for (int k = 0; k < POLES; k++) {
    TRY(worker_poll(&radau->motion.host));
    resolvent_factor(&factors->resolvent[k], (Complex)POLE[k] / step);
  }
  factors->step = step, radau->work += 4 * radau->step_work;
  return STATUS_OK;
}

// Adds the share of the motion's present data, whose weight in the transform at pole k is given.
static KERNEL void add_data(const Radau *radau, const State *state, int k, Complex weight) {
  const Motion *motion = &radau->motion;
  Complex rate = weight * (Complex)POLE[k] / radau->factors[radau->latest].step;
  for (size_t i = 0; i < motion->size; i++)
    radau->rows[k][i] += weight * (double)(motion->load[i] - radau->pull[i]) +
                         rate * (double)(state->rest[i] - motion->lift[i]);
}

static Status take_step(Radau *radau, Window step, State *state) {
  Motion *motion = &radau->motion;
  cells_apply(&motion->stiffness, motion->end, state->x, radau->pull);
  for (int k = 0; k < POLES; k++) {
    memset(radau->rows[k], 0, motion->size * sizeof(Complex));
    if (!radau->unsteady) add_data(radau, state, k, (Complex)(1 / POLE[k]));
  }
  for (int j = 0; radau->unsteady && j < STAGES; j++) {
    real t = step.origin + (step.start + (double)NODE[j] * step.length);
    TRY(motion_load(motion, real_min(real_max(t, step.earliest), step.latest)));
    for (int k = 0; k < POLES; k++) add_data(radau, state, k, radau->weight[k][j]);
  }
  for (int k = 0; k < POLES; k++) {
    TRY(worker_poll(&motion->host));
    resolvent_solve(&radau->factors[radau->latest].resolvent[k], radau->rows[k]);
  }
  for (size_t i = 0; i < motion->size; i++) {
    double change = 0;
    for (int k = 0; k < POLES; k++)
      change += creal(RESIDUE[k]) * creal(radau->rows[k][i]) -
                cimag(RESIDUE[k]) * cimag(radau->rows[k][i]);
    state->x[i] += change, state->rest[i] = motion->lift[i];
  }
  if (motion->end[0].fixed) state->x[0] = motion->end[0].load;
  if (motion->end[1].fixed) state->x[motion->size - 1] = motion->end[1].load;
  radau->work += radau->step_work;
  return STATUS_OK;
}

// At the start x is zero, so all of u would be change. A trial step gives a better x to change.
static Status guess_first_step(Radau *radau, Window step, State *state) {
  size_t bytes = radau->motion.size * sizeof(real);
  memcpy(radau->content, state->rest, bytes);
  TRY(take_step(radau, step, state));
  memcpy(state->rest, radau->content, bytes);
  motion_deduct(&radau->motion, state->x, state->rest);
  return STATUS_OK;
}

Status radau_advance(Radau *radau, Window window, int steps, const State *from, State *to) {
  if (to != from) memcpy(to->x, from->x, 2 * radau->motion.size * sizeof(real));
  Window step = window;
  step.length /= steps;
  TRY(prepare(radau, (double)step.length));
  if (window.origin == 0 && window.start == 0) TRY(guess_first_step(radau, step, to));
  for (int i = 0; i < steps; i++) {
    step.start = window.start + i * step.length;
    TRY(take_step(radau, step, to));
  }
  return STATUS_OK;
}
