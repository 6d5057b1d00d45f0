// Static condensation. Until the ladder is solved, a cell's place in the solution's data holds its
// two condensed loads and its interior's response to the load.
#include "core/linear/solve.h"
#include "core/linear/superelement.h"

enum {
  COUPLING = sizeof(CondensedMatrix) / sizeof(real),
  FINE_MESH = 1 << 14, // cells; from here on, joining runs pays
};

// For each run that opens a cell. A cell's record is its Coupling, then for each interior unknown
// its response to u_L and to F.
typedef struct {
  real *records;
  size_t stride; // zero if the cells share one record
  bool joined;
  CondensedCell condensed; // if joined
  size_t interleaved;      // its first link in the ladder
} Stored;

typedef struct {
  const Space *space;
  real *data;
  Stored *stored;
  Report *reports;
  real *tridiagonal; // its solution
} Condensation;

// Eliminates the interior without pivoting, and leaves the multipliers in its columns and the
// responses in its rows. Large ones mean resonance (c < 0) or strong convection.
static bool condense_matrix(LocalSystem *local) {
  int size = local->size;
  Lanes growth = {0};
  for (int k = 2; k < size; k++) {
    Lanes inverse = local->matrix[k][k] = 1 / local->matrix[k][k];
    for (int row = 0; row < size; row++) {
      if (row >= 2 && row <= k) continue;
      Lanes multiplier = local->matrix[row][k] *= inverse;
      growth += multiplier * multiplier;
      for (int column = 0; column < size; column = column == 1 ? k + 1 : column + 1)
        local->matrix[row][column] -= multiplier * local->matrix[k][column];
    }
  }
  for (int k = size - 1; k >= 2; k--)
    for (int column = 0; column < 2; column++) {
      Lanes sum = local->matrix[k][column];
      for (int j = k + 1; j < size; j++) sum -= local->matrix[k][j] * local->matrix[j][column];
      local->matrix[k][column] = sum *= local->matrix[k][k];
      if (column == 0) sum *= local->mu;
      growth += sum * sum;
    }
  bool safe = true;
  for (int lane = 0; lane < LANES; lane++) safe &= LANE(growth, lane) < 1e4;
  return safe;
}

static void condense_load(LocalSystem *local) {
  int size = local->size;
  for (int k = 2; k < size; k++)
    for (int row = 0; row < size; row = row == 1 ? k + 1 : row + 1)
      local->load[row] -= local->matrix[row][k] * local->load[k];
  for (int k = size - 1; k >= 2; k--) {
    for (int j = k + 1; j < size; j++) local->load[k] -= local->matrix[k][j] * local->load[j];
    local->load[k] *= local->matrix[k][k];
  }
  local->load[1] += local->matrix[1][0] * local->jump;
}

// The right-hand row is rewritten for u_R = u_L + mass F + jump.
static void store_record(const LocalSystem *local, int lane, real *record) {
  real right_sum = LANE(local->matrix[1][0], lane), mu = LANE(local->mu, lane);
  *(CondensedMatrix *)record =
      (CondensedMatrix){.mu = mu,
                        .weight = LANE(local->weight, lane),
                        .jump = LANE(local->jump, lane),
                        .left_flux = LANE(local->matrix[0][1], lane),
                        .right_flux = LANE(local->matrix[1][1], lane) - right_sum * mu,
                        .left_sum = LANE(local->matrix[0][0], lane),
                        .right_sum = right_sum};
  real *response = record + COUPLING;
  for (int k = 2; k < local->size; k++)
    for (int column = 0; column < 2; column++) *response++ = LANE(local->matrix[k][column], lane);
}

static Superelement superelement_of(const Condensation *all, const Run *run, const Stored *stored) {
  return (Superelement){run->count, stored->records, stored->stride, all->data + run->data,
                        run->degree + 1};
}

static KERNEL Status condense_run(Assembler *assembler, const Condensation *all, const Run *run,
                                  Stored *stored, Report *report) {
  LocalSystem local;
  for (int index = 0; index < run->count; index += LANES) {
    int lanes = int_min(LANES, run->count - index), size = run->degree + 1;
    if (index > 0 && stored->stride == 0) {
      weak_form_assemble_load(assembler, run, index, &local);
    } else {
      TRY(weak_form_assemble(assembler, run, index, &local));
      report_cells(report, &assembler->element, &local,
                   stored->stride ? 1 : (double)run->count / lanes);
      if (!condense_matrix(&local)) return STATUS_NEEDS_PIVOTING;
      for (int lane = 0; lane < lanes; lane++)
        store_record(&local, lane, stored->records + (index + lane) * stored->stride);
    }
    condense_load(&local);
    real *data = all->data + run->data + (size_t)index * size;
    for (int k = 0; k < size; k++)
      for (int lane = 0; lane < lanes; lane++) data[lane * size + k] = LANE(local.load[k], lane);
  }
  Superelement superelement = superelement_of(all, run, stored);
  bool fine = all->space->cell_count >= FINE_MESH && run->count > 1;
  stored->joined = fine && superelement_condense(&superelement, &stored->condensed);
  return STATUS_OK;
}

static Status condense_chunk(Worker *worker, void *context, size_t chunk) {
  const Condensation *all = context;
  const Space *space = all->space;
  Assembler assembler;
  weak_form_begin(&assembler, worker, space, weak_form_of(space->model));
  Report report = {0};
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++)
    if (space->runs[r].opens)
      TRY(condense_run(&assembler, all, &space->runs[r], &all->stored[r], &report));
  all->reports[chunk] = report;
  return STATUS_OK;
}

static size_t record_size(const Run *run) { return COUPLING + 2 * (run->degree - 1); }

static Status make_room(Job *job, Condensation *all) {
  const Space *space = all->space;
  Form form = weak_form_of(space->model);
  TRY(SCRATCH(job, all->reports, space->chunk_count));
  TRY(SCRATCH(job, all->stored, space->run_count));
  size_t total = 0;
  for (size_t r = 0; r < space->run_count; r++) {
    const Run *run = &space->runs[r];
    if (!run->opens) continue;
    all->stored[r].stride = weak_form_is_shared(space, &form, run) ? 0 : record_size(run);
    total += all->stored[r].stride * (run->count - 1) + record_size(run);
  }
  real *records;
  TRY(SCRATCH(job, records, total));
  for (size_t r = 0; r < space->run_count; r++) {
    const Run *run = &space->runs[r];
    if (!run->opens) continue;
    all->stored[r].records = records;
    records += all->stored[r].stride * (run->count - 1) + record_size(run);
  }
  return STATUS_OK;
}

static Status solve_tridiagonal(Job *job, Condensation *all, Report *report) {
  const Space *space = all->space;
  size_t count = 0;
  for (size_t r = 0; r < space->run_count; r++) {
    all->stored[r].interleaved = count;
    if (space->runs[r].opens) count += all->stored[r].joined ? 1 : space->runs[r].count;
  }
  // The factors and the refinement take about as much again as the links.
  TRY(job_can_afford(job, 2.5 * sizeof(CondensedCell) * (double)count));
  CondensedCell *cells;
  TRY(SCRATCH(job, cells, count));
  TRY(SCRATCH(job, all->tridiagonal, 2 * count + 1));
  Worker host = job_host(job);
  for (size_t r = 0; r < space->run_count; r++) {
    const Run *run = &space->runs[r];
    const Stored *stored = &all->stored[r];
    if (r % 256 == 255) TRY(worker_poll(&host));
    if (run->opens && stored->joined) cells[stored->interleaved] = stored->condensed;
    for (int j = 0; run->opens && !stored->joined && j < run->count; j++) {
      const real *load = all->data + run->data + (size_t)j * (run->degree + 1);
      cells[stored->interleaved + j] = (CondensedCell){
          *(const CondensedMatrix *)(stored->records + j * stored->stride), load[0], load[1]};
    }
  }
  TRY(tridiagonal_solve(job, space->model, cells, count, all->tridiagonal, &report->amplification));
  all->data[space->data_count - 1] = all->tridiagonal[2 * count];
  return STATUS_OK;
}

static void recover_run(const Condensation *all, const Run *run, const Stored *stored) {
  Superelement superelement = superelement_of(all, run, stored);
  const real *solved = all->tridiagonal + 2 * stored->interleaved;
  if (stored->joined) superelement_recover(&superelement, &stored->condensed, solved[0], solved[1]);
  for (int j = 0; j < run->count; j++) {
    real *data = superelement.data + j * superelement.stride;
    if (!stored->joined) data[0] = solved[2 * j], data[1] = solved[2 * j + 1];
    const real *response = stored->records + j * stored->stride + COUPLING;
    for (int k = 2; k <= run->degree; k++, response += 2)
      data[k] -= response[0] * data[0] + response[1] * data[1];
  }
}

static Status recover_chunk(Worker *worker, void *context, size_t chunk) {
  (void)worker;
  const Condensation *all = context;
  const Space *space = all->space;
  for (size_t r = space->chunks[chunk]; r < space->chunks[chunk + 1]; r++)
    if (space->runs[r].opens) recover_run(all, &space->runs[r], &all->stored[r]);
  return STATUS_OK;
}

Status solve_condensed(Job *job, const Space *space, real *data, Report *report) {
  Condensation all = {.space = space, .data = data};
  TRY(make_room(job, &all));
  TRY(job_each(job, space->chunk_count, element_workspace(space), condense_chunk, &all));
  TRY(report_merge(space, all.reports, report));
  TRY(solve_tridiagonal(job, &all, report));
  return job_each(job, space->chunk_count, 0, recover_chunk, &all);
}
