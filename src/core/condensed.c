// Static condensation. Until the ladder is solved, a cell's place in the solution's data holds its
// two condensed loads and its interior's response to the load.
#include "core/chain.h"
#include "core/solve.h"

enum {
  COUPLING = sizeof(Coupling) / sizeof(real),
  FINE_MESH = 1 << 14, // cells; from here on, joining runs pays
};

// For each run that opens a cell. A cell's record is its Coupling, then for each interior unknown
// its response to u_L and to F.
typedef struct {
  real *records;
  size_t stride; // zero if the cells share one record
  bool joined;
  Link link;   // if joined
  size_t rung; // its first link in the ladder
} Stored;

typedef struct {
  const Space *space;
  real *data;
  Stored *stored;
  Report *reports;
  real *ladder; // its solution
} Condensation;

// Eliminates the interior without pivoting, and leaves the multipliers in its columns and the
// responses in its rows. Large ones mean resonance (c < 0) or strong convection.
static bool condense_matrix(Local *local) {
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
      if (column == 0) sum *= local->mass;
      growth += sum * sum;
    }
  bool safe = true;
  for (int lane = 0; lane < LANES; lane++) safe &= LANE(growth, lane) < 1e4;
  return safe;
}

static void condense_load(Local *local) {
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
static void store_record(const Local *local, int lane, real *record) {
  real right_sum = LANE(local->matrix[1][0], lane), mass = LANE(local->mass, lane);
  *(Coupling *)record = (Coupling){.mass = mass,
                                   .weight = LANE(local->weight, lane),
                                   .jump = LANE(local->jump, lane),
                                   .left_flux = LANE(local->matrix[0][1], lane),
                                   .right_flux = LANE(local->matrix[1][1], lane) - right_sum * mass,
                                   .left_sum = LANE(local->matrix[0][0], lane),
                                   .right_sum = right_sum};
  real *response = record + COUPLING;
  for (int k = 2; k < local->size; k++)
    for (int column = 0; column < 2; column++) *response++ = LANE(local->matrix[k][column], lane);
}

static Chain chain_of(const Condensation *all, const Run *run, const Stored *stored) {
  return (Chain){run->count, stored->records, stored->stride, all->data + run->data,
                 run->degree + 1};
}

static KERNEL Status condense_run(Assembler *assembler, const Condensation *all, const Run *run,
                                  Stored *stored, Report *report) {
  Local local;
  for (int index = 0; index < run->count; index += LANES) {
    int lanes = int_min(LANES, run->count - index), size = run->degree + 1;
    if (index > 0 && stored->stride == 0) {
      local_reload(assembler, run, index, &local);
    } else {
      TRY(local_assemble(assembler, run, index, &local));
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
  Chain chain = chain_of(all, run, stored);
  bool fine = all->space->cell_count >= FINE_MESH && run->count > 1;
  stored->joined = fine && chain_join(&chain, &stored->link);
  return STATUS_OK;
}

static Status condense_chunk(Worker *worker, void *context, size_t chunk) {
  const Condensation *all = context;
  const Space *space = all->space;
  Assembler assembler;
  local_begin(&assembler, worker, space, solve_form(space->model));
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
  Form form = solve_form(space->model);
  TRY(SCRATCH(job, all->reports, space->chunk_count));
  TRY(SCRATCH(job, all->stored, space->run_count));
  size_t total = 0;
  for (size_t r = 0; r < space->run_count; r++) {
    const Run *run = &space->runs[r];
    if (!run->opens) continue;
    all->stored[r].stride = local_is_shared(space, &form, run) ? 0 : record_size(run);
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

static Status solve_ladder(Job *job, Condensation *all, Report *report) {
  const Space *space = all->space;
  size_t count = 0;
  for (size_t r = 0; r < space->run_count; r++) {
    all->stored[r].rung = count;
    if (space->runs[r].opens) count += all->stored[r].joined ? 1 : space->runs[r].count;
  }
  // The factors and the refinement take about as much again as the links.
  TRY(job_can_afford(job, 2.5 * sizeof(Link) * (double)count));
  Link *links;
  TRY(SCRATCH(job, links, count));
  TRY(SCRATCH(job, all->ladder, 2 * count + 1));
  Worker host = job_host(job);
  for (size_t r = 0; r < space->run_count; r++) {
    const Run *run = &space->runs[r];
    const Stored *stored = &all->stored[r];
    if (r % 256 == 255) TRY(worker_poll(&host));
    if (run->opens && stored->joined) links[stored->rung] = stored->link;
    for (int j = 0; run->opens && !stored->joined && j < run->count; j++) {
      const real *load = all->data + run->data + (size_t)j * (run->degree + 1);
      links[stored->rung + j] =
          (Link){*(const Coupling *)(stored->records + j * stored->stride), load[0], load[1]};
    }
  }
  TRY(ladder_solve(job, space->model, links, count, all->ladder, &report->amplification));
  all->data[space->data_count - 1] = all->ladder[2 * count];
  return STATUS_OK;
}

static void recover_run(const Condensation *all, const Run *run, const Stored *stored) {
  Chain chain = chain_of(all, run, stored);
  const real *solved = all->ladder + 2 * stored->rung;
  if (stored->joined) chain_split(&chain, &stored->link, solved[0], solved[1]);
  for (int j = 0; j < run->count; j++) {
    real *data = chain.data + j * chain.stride;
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
  TRY(solve_ladder(job, &all, report));
  return job_each(job, space->chunk_count, 0, recover_chunk, &all);
}
