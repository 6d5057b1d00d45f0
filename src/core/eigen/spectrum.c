// Bisection on the number of negative pivots of K - shift M, and then the iteration
//   (K - shift M) x_new = M x,  shift = x_new' K x_new / x_new' M x_new,
// with the shift kept inside the eigenvalue's bracket.
#include "core/eigen/spectrum.h"

#include "core/eigen/ring.h"
#include "core/eigen/sturm.h"

#include <string.h>

enum {
  MOST_ITERATIONS = 12, // an isolated eigenvalue needs a few; in a cluster x may never converge
  MOST_PASSES = 3,      // of Gram-Schmidt
  SHIFT_ULPS = 16,      // how far the shift stays below the eigenvalue
  WIDE_RATIO = 4,       // a bracket whose ends differ by more is halved geometrically
  // The powers of ten, in the pencil's unit, that are tried for a shift below every eigenvalue.
  FIRST_POWER = 10,
  LAST_POWER = 50,
  POWER_STEP = 5,
};

// Relative widths of a bracket: enough to choose a mesh or start the iteration, and where a bound
// gives up separating a cluster.
static const double ROUGH_WIDTH = 0.05, CLUSTER_WIDTH = 1e-12;

// A bracket's width over the gap to its neighbours. Each iteration gains about this factor.
static const double ISOLATION = 1e-3;

// Vectors are orthogonalised if their eigenvalues are relatively this near, as in LAPACK's dstein.
static const double CLUSTER_GAP = 1e-3;

// Removing a larger overlap than the first may cancel digits, and calls for another pass. One below
// the second is round-off.
static const double LARGE_OVERLAP = 1e-3, NEGLIGIBLE_OVERLAP = 1e-14;

// The relative change of x that ends the iteration. The eigenvalue's error goes as its square.
static const double CONVERGED_CHANGE = 1e-7;

// An error bound grows faster while it is at the level of round-off, and not past the second value,
// where it means nothing.
static const double ROUND_OFF_ERROR = 1e-12, MOST_ERROR = 1e3;

// In the pencil's unit: eigenvalues count as zero below the one, and as infinite beyond the other.
static const double SMALLEST = 1e-100, LARGEST = 1e50;

typedef struct {
  double lo, hi;
} Bracket;

typedef struct {
  Worker host;
  const Pencil *pencil;
  size_t permanent; // negative pivots that no shift removes, from c < 0 where capacity is zero
  double floor;     // a shift below every eigenvalue
  Bracket *bracket; // of each eigenvalue, and one more
  int count;
  CellResponse *responses;
  RingSolver ring;       // if the pencil is periodic
  double *load, *before; // M x, and the previous x
} Search;

static double smallest(const Search *search) { return SMALLEST * search->pencil->unit; }

static size_t negative_pivots(const Pencil *pencil, double shift) {
  return pencil->periodic ? ring_count(pencil, shift) : sturm_count(pencil, shift);
}

static Search search_begin(Job *job, const Pencil *pencil, int count) {
  Search search = {.host = job_host(job), .pencil = pencil, .permanent = SIZE_MAX, .count = count};
  // The least count of several, since round-off in a nearly singular M shows at huge shifts.
  for (int power = FIRST_POWER; search.permanent > 0 && power <= LAST_POWER; power += POWER_STEP) {
    double shift = -pencil->unit * pow(10, power);
    size_t below = negative_pivots(pencil, shift);
    if (below < search.permanent) {
      search.permanent = below;
      search.floor = shift;
    }
  }
  return search;
}

static double count_below(const Search *search, double shift) {
  return (double)negative_pivots(search->pencil, shift) - (double)search->permanent;
}

// Halves the exponent's range before the value's.
static double middle_of(const Search *search, Bracket bracket) {
  double lo = bracket.lo, hi = bracket.hi, zero = smallest(search);
  if (lo < zero && hi > zero) return zero;
  if (lo < -zero && hi > -zero) return -zero;
  bool wide = lo / hi > WIDE_RATIO || (lo > 0 && hi / lo > WIDE_RATIO);
  if (wide) return copysign(sqrt(fabs(lo)) * sqrt(fabs(hi)), lo);
  return lo + (hi - lo) / 2;
}

static bool is_tight(const Search *search, Bracket bracket, double relative_width) {
  double size = fmax(fabs(bracket.lo), fabs(bracket.hi));
  return size <= smallest(search) || bracket.hi - bracket.lo <= relative_width * size;
}

// Moves one end of the bracket of eigenvalue k, counted from 0, given how many are below the shift.
static void narrow(Bracket *bracket, int k, double shift, double below) {
  if (below > k)
    bracket->hi = shift;
  else
    bracket->lo = shift;
}

Status spectrum_bound(Job *job, const Pencil *pencil, int count, double *bound) {
  Search search = search_begin(job, pencil, count);
  Bracket bracket = {search.floor, LARGEST * pencil->unit};
  while (!is_tight(&search, bracket, CLUSTER_WIDTH)) {
    double shift = middle_of(&search, bracket), below = count_below(&search, shift);
    TRY(worker_poll(&search.host));
    narrow(&bracket, count - 1, shift, below);
    // A constant in c moves all eigenvalues, so what is near enough is set by their spacing.
    if (below == count && is_tight(&search, bracket, ROUGH_WIDTH)) break;
  }
  *bound = bracket.hi;
  return STATUS_OK;
}

size_t spectrum_count(Job *job, const Pencil *pencil, double bound) {
  Search search = search_begin(job, pencil, 0);
  return (size_t)fmax(count_below(&search, bound), 0);
}

// Until the eigenvalue is far nearer than its neighbours, or else as far as the numbers go. A
// complex pencil has no other way to its last digits.
static Status isolate(Search *search, int k) {
  Bracket *all = search->bracket, *own = &all[k];
  while (!is_tight(search, *own, 4 * DBL_EPSILON)) {
    double gap = fmin(all[k + 1].lo - own->hi, k > 0 ? own->lo - all[k - 1].hi : INFINITY);
    bool is_isolated = own->hi - own->lo <= ISOLATION * gap && is_tight(search, *own, ROUGH_WIDTH);
    if (is_isolated && !pencil_is_complex(search->pencil)) break;
    TRY(worker_poll(&search->host));
    double shift = middle_of(search, *own), below = count_below(search, shift);
    for (int j = k; j <= search->count; j++)
      if (all[j].lo < shift && shift < all[j].hi) narrow(&all[j], j, shift, below);
  }
  return STATUS_OK;
}

static double largest(const double *x, size_t size) {
  double most = 0;
  for (size_t i = 0; i < size; i++) most = fabs(x[i]) > most ? fabs(x[i]) : most;
  return most;
}

static void multiply(double *x, size_t size, double factor) {
  for (size_t i = 0; i < size; i++) x[i] *= factor;
}

// Makes x' M x = 1, and leaves M x in search->load.
static Status normalise(Search *search, double *x) {
  const Pencil *pencil = search->pencil;
  multiply(x, pencil->size, 1 / largest(x, pencil->size));
  pencil_multiply_mass(pencil, x, search->load);
  double square = pencil_dot(pencil, search->load, x), factor = 1 / sqrt(square);
  if (square <= 0) return STATUS_ILL_CONDITIONED_CELL; // its terms have cancelled
  multiply(x, pencil->size, factor);
  multiply(search->load, pencil->size, factor);
  return isfinite(square) ? STATUS_OK : STATUS_OVERFLOW;
}

// Against the earlier vectors whose eigenvalues are too near for iteration to tell apart. An
// overlap at round-off is left: to remove it would corrupt the digits of x where it is tiny.
static Status orthonormalise(Search *search, Eigenpair *pairs, int k) {
  const Pencil *pencil = search->pencil;
  double *x = pairs[k].vector, most = 1;
  TRY(normalise(search, x));
  for (int pass = 0; pass < MOST_PASSES && most > LARGE_OVERLAP; pass++) {
    most = 0;
    for (int j = k - 1; j >= 0 && pairs[k].value - pairs[j].value <= CLUSTER_GAP * pairs[k].size;
         j--) {
      TRY(worker_poll(&search->host));
      double overlap = pencil_dot(pencil, search->load, pairs[j].vector);
      if (fabs(overlap) < NEGLIGIBLE_OVERLAP) continue;
      for (size_t i = 0; i < pencil->size; i++) x[i] -= overlap * pairs[j].vector[i];
      most = fmax(most, fabs(overlap));
    }
    if (most > 0) TRY(normalise(search, x));
  }
  return STATUS_OK;
}

// Up to the sign of x.
static bool has_converged(const double *x, const double *before, size_t size) {
  double difference = 0, sum = 0;
  for (size_t i = 0; i < size; i++) {
    double apart = fabs(x[i] - before[i]), together = fabs(x[i] + before[i]);
    difference = apart > difference ? apart : difference;
    sum = together > sum ? together : sum;
  }
  return fmin(difference, sum) <= CONVERGED_CHANGE * fmax(difference, sum);
}

// The shift stays some rounding errors below the eigenvalue, so that all the members of a cluster
// grow alike, and one that has been found cannot dominate the others.
static Status inverse_iteration(Search *search, Eigenpair *pairs, int k) {
  const Pencil *pencil = search->pencil;
  Eigenpair *pair = &pairs[k];
  Bracket bracket = search->bracket[k];
  double *x = pair->vector;
  pair->value = bracket.lo + (bracket.hi - bracket.lo) / 2;
  pair->size = fmax(fabs(pair->value), smallest(search) / DBL_EPSILON);
  pencil_random_load(pencil, k, search->load);
  for (int step = 0; step < MOST_ITERATIONS; step++) {
    TRY(worker_poll(&search->host));
    if (step > 0) memcpy(search->before, x, pencil->size * sizeof *x);
    memcpy(x, search->load, pencil->size * sizeof *x);
    pair->value = fmin(fmax(pair->value, bracket.lo), bracket.hi);
    double shift = pair->value - SHIFT_ULPS * DBL_EPSILON * pair->size;
    if (pencil->periodic)
      ring_solve(pencil, shift, &search->ring, x);
    else
      sturm_solve(pencil, shift, (double[]){0, 0}, search->responses, x);
    TRY(orthonormalise(search, pairs, k));
    pair->value = rayleigh_quotient(pencil, x, &pair->size);
    pair->size = fmax(pair->size, smallest(search) / DBL_EPSILON);
    if (step > 0 && has_converged(x, search->before, pencil->size)) break;
  }
  bool is_counted_as_zero = fmax(-bracket.lo, bracket.hi) <= smallest(search);
  if (is_counted_as_zero || fabs(pair->value) <= 4 * DBL_EPSILON * pair->size) pair->value = 0;
  pair->error = eigenpair_round_off(pair);
  return isfinite(pair->error) ? STATUS_OK : STATUS_OVERFLOW;
}

// The vector is the real part of the mode that is 1 at the left end. It shows the mesh what to
// resolve, and gives the size of the round-off.
static Status take_bloch_wave(Search *search, Eigenpair *pair, Bracket bracket) {
  pair->value = bracket.lo + (bracket.hi - bracket.lo) / 2;
  memset(pair->vector, 0, search->pencil->size * sizeof(double));
  sturm_solve(search->pencil, pair->value, (double[]){1, cos(search->pencil->phase)},
              search->responses, pair->vector);
  TRY(normalise(search, pair->vector));
  rayleigh_quotient(search->pencil, pair->vector, &pair->size);
  pair->size = fmax(pair->size, fabs(pair->value));
  pair->error = eigenpair_round_off(pair);
  return STATUS_OK;
}

// In a cluster, round-off decides the order.
static void keep_in_order(Eigenpair *pairs, int k) {
  for (; k > 0 && pairs[k].value < pairs[k - 1].value; k--) {
    Eigenpair lower = pairs[k];
    pairs[k] = pairs[k - 1];
    pairs[k - 1] = lower;
  }
}

static Status allocate_search(Job *job, Search *search, Eigenpair *pairs) {
  size_t size = search->pencil->size;
  double *vectors;
  TRY(SCRATCH(job, vectors, (search->count + 2) * size));
  TRY(SCRATCH(job, search->responses, search->pencil->count));
  if (search->pencil->periodic) TRY(ring_solver_open(job, search->pencil, &search->ring));
  TRY(SCRATCH(job, search->bracket, search->count + 1));
  search->load = vectors;
  search->before = vectors + size;
  search->load[size - 1] = 0;
  for (int k = 0; k < search->count; k++) pairs[k].vector = vectors + (k + 2) * size;
  for (int k = 0; k <= search->count; k++)
    search->bracket[k] = (Bracket){search->floor, LARGEST * search->pencil->unit};
  return STATUS_OK;
}

// Where capacity is nowhere zero, a permanent pivot is an eigenvalue too far down to be reached.
static bool is_out_of_reach(const Search *search) {
  if (search->permanent == 0) return false;
  for (size_t c = 0; c < search->pencil->count; c++)
    if (search->pencil->cells[c].level.m == 0) return false;
  return true;
}

Status spectrum_find(Job *job, const Pencil *pencil, int count, Eigenpair *pairs) {
  Search search = search_begin(job, pencil, count);
  if (is_out_of_reach(&search)) return STATUS_NO_LOWEST_MODE;
  double total = count_below(&search, LARGEST * pencil->unit);
  if (total < count) return worker_fail(&search.host, STATUS_FEW_MODES, (Finding){.value = total});
  TRY(allocate_search(job, &search, pairs));
  for (int k = 0; k < count; k++) {
    search.host.done = (double)k / count;
    TRY(isolate(&search, k));
    TRY(pencil_is_complex(pencil) ? take_bloch_wave(&search, &pairs[k], search.bracket[k])
                                  : inverse_iteration(&search, pairs, k));
    keep_in_order(pairs, k);
  }
  return spectrum_confirm(job, pencil, count, pairs);
}

static bool encloses(const Search *search, Bracket bracket, int k) {
  return count_below(search, bracket.lo) <= k && count_below(search, bracket.hi) > k;
}

Status spectrum_confirm(Job *job, const Pencil *pencil, int count, Eigenpair *pairs) {
  Search search = search_begin(job, pencil, count);
  for (int k = 0; k < count; k++) {
    Eigenpair *pair = &pairs[k];
    double scale = pair->value == 0 ? pair->size : fabs(pair->value);
    while (pair->error < MOST_ERROR) {
      TRY(worker_poll(&search.host));
      Bracket bracket = {pair->value - pair->error * scale, pair->value + pair->error * scale};
      if (encloses(&search, bracket, k)) break;
      pair->error *= pair->error < ROUND_OFF_ERROR ? 4 : 2;
    }
  }
  return STATUS_OK;
}
