#include "core/eigen/inertia.h"

#include "core/eigen/ring.h"

// u is rescaled by a power of two when it leaves this range, so that its products are finite.
static const double WIDEST_RANGE = 0x1p300, BITS_OF_RANGE = 300;

// A thread takes at least about this many unknowns times shifts at once, to repay its start.
enum { WORK_OF_ITEM = 1 << 14 };

// A loop over the lanes s. Unrolled any further, it would not be compiled to SIMD instructions.
#define EACH_LANE _Pragma("GCC unroll 2") for (int s = 0; s < SHIFT_LANES; s++)

// One Condensed for each shift, with its fields apart so that they fill SIMD registers.
typedef struct {
  double level[SHIFT_LANES], mixed[SHIFT_LANES], rise[SHIFT_LANES];
  double self[SHIFT_LANES], by_level[SHIFT_LANES], by_rise[SHIFT_LANES];
  double size[SHIFT_LANES], negatives[SHIFT_LANES];
} CondensedLanes;

static inline Condensed lane_of(const CondensedLanes *lanes, int s) {
  return (Condensed){lanes->level[s], lanes->mixed[s],     lanes->rise[s],
                     lanes->self[s],  lanes->by_level[s],  lanes->by_rise[s],
                     lanes->size[s],  lanes->negatives[s], .nearest = -1};
}

static inline void set_lane(CondensedLanes *lanes, int s, Condensed cell) {
  lanes->level[s] = cell.level;
  lanes->mixed[s] = cell.mixed;
  lanes->rise[s] = cell.rise;
  lanes->self[s] = cell.self;
  lanes->by_level[s] = cell.by_level;
  lanes->by_rise[s] = cell.by_rise;
  lanes->size[s] = cell.size;
  lanes->negatives[s] = cell.negatives;
}

static inline void condense_lanes(const PencilCell *cell, const double *shifts, double highest,
                                  CondensedLanes *lanes) {
  EACH_LANE set_lane(lanes, s, condense_first(cell, shifts[s]));
  for (int j = 1; j < cell->bubbles; j++) {
    Bubble bubble = cell->bubble[j];
    if (is_stiff(&bubble, highest)) {
      EACH_LANE set_lane(lanes, s, condense_stiff(lane_of(lanes, s), &bubble, shifts[s]));
    } else {
      EACH_LANE set_lane(lanes, s, condense_next(lane_of(lanes, s), &bubble, j, shifts[s]));
    }
  }
}

// At a node: the admittance, the pivots so far, and |u| = scaled_u 2^exponent.
typedef struct {
  double y[SHIFT_LANES], negatives[SHIFT_LANES];
  double scaled_u[SHIFT_LANES], exponent[SHIFT_LANES];
  double det[SHIFT_LANES]; // of the last pivot
} Elimination;

static inline void cross_cell(const CondensedLanes *lanes, double ratio, Elimination *at) {
  EACH_LANE {
    Condensed cell = lane_of(lanes, s);
    double y = at->y[s] * ratio, det = determinant(&cell, y);
    at->det[s] = det;
    at->negatives[s] += cell.negatives + negative_eigenvalues(&cell, y, det);
    at->y[s] = left_admittance(&cell, y, det);
    double u = at->scaled_u[s] * fabs(det / coupling_of(&cell));
    bool is_large = u > WIDEST_RANGE, is_small = u < 1 / WIDEST_RANGE;
    at->scaled_u[s] = u * choose(is_large, 1 / WIDEST_RANGE, choose(is_small, WIDEST_RANGE, 1));
    at->exponent[s] += choose(is_large, BITS_OF_RANGE, choose(is_small, -BITS_OF_RANGE, 0));
  }
}

// Spare lanes repeat the last shift.
static KERNEL void eliminate(const Pencil *pencil, int count, Inertia *inertias) {
  double shifts[SHIFT_LANES], highest = -INFINITY;
  Elimination at = {0};
  Transfer transfers[SHIFT_LANES];
  for (int s = 0; s < SHIFT_LANES; s++) {
    shifts[s] = inertias[int_min(s, count - 1)].shift;
    highest = fmax(highest, shifts[s]);
    at.y[s] = right_admittance(pencil);
    at.scaled_u[s] = 1;
    transfers[s] = IDENTITY_TRANSFER;
  }
  for (size_t c = pencil->count; c-- > 0;) {
    CondensedLanes lanes;
    condense_lanes(&pencil->cells[c], shifts, highest, &lanes);
    cross_cell(&lanes, pencil->cells[c].ratio, &at);
    for (int s = 0; pencil->periodic && s < count; s++)
      ring_extend(&transfers[s], lane_of(&lanes, s), pencil->cells[c].ratio, at.det[s]);
  }
  for (int s = 0; s < count; s++) {
    double last = pencil->fixed[0] ? 1 : at.y[s] + pencil->robin[0]; // the left node's pivot
    double log_miss = log2(fabs(at.scaled_u[s] * last)) + at.exponent[s];
    if (pencil->periodic) last = ring_last_pivot(pencil, &transfers[s], &log_miss);
    inertias[s] = (Inertia){shifts[s], at.negatives[s] + (last < 0), log_miss};
  }
}

typedef struct {
  const Pencil *pencil;
  Inertia *inertias;
  size_t count, per_item;
} Task;

static Status find_item(Worker *worker, void *context, size_t item) {
  (void)worker;
  const Task *task = context;
  size_t first = item * task->per_item, end = first + task->per_item;
  if (end > task->count) end = task->count;
  for (; first < end; first += SHIFT_LANES)
    eliminate(task->pencil, int_min(SHIFT_LANES, (int)(end - first)), task->inertias + first);
  return STATUS_OK;
}

Status inertia_find(Job *job, const Pencil *pencil, size_t count, Inertia *inertias) {
  Task task = {pencil, inertias, count,
               SHIFT_LANES * (1 + WORK_OF_ITEM / (SHIFT_LANES * pencil->size))};
  return job_each(job, (count + task.per_item - 1) / task.per_item, 0, find_item, &task);
}
