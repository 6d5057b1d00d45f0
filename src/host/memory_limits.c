#include "host/memory_limits.h"

#include "core/base/lapack.h"
#include "host/signals.h"

#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static rlim_t limit_on(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

static bool memory_is_limited(void) {
  return limit_on(RLIMIT_AS) != RLIM_INFINITY || limit_on(RLIMIT_DATA) != RLIM_INFINITY;
}

static void need_room(size_t bytes, const char *complaint) {
  void *probe = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (probe != MAP_FAILED && munmap(probe, bytes) == 0) return;
  signals_say(complaint);
  _exit(EXIT_FAILURE);
}

#if defined(IFE_PREINIT) && defined(IFE_AFFINITY)
// NULL with any other LAPACK. The second comes with an OpenBLAS that is built on OpenMP.
__attribute__((weak)) int openblas_get_parallel(void);
__attribute__((weak)) void omp_set_num_threads(int count);

enum { BUILT_ON_OPENMP = 2, OPENBLAS_BUFFER = 132 << 20 };

static bool confined;
static cpu_set_t processors;

// OpenBLAS starts a thread, with a buffer, for each processor that it sees as it loads, and ends
// the process if it cannot. Our matrices are too small to gain from them. That is too early for
// setenv, so it is shown only one. Built on OpenMP, it maps all the buffers regardless.
static void confine_openblas(void) {
  if (!openblas_get_parallel) return;
  long buffers = openblas_get_parallel() == BUILT_ON_OPENMP ? sysconf(_SC_NPROCESSORS_CONF) + 1 : 1;
  if (memory_is_limited())
    need_room((size_t)buffers * OPENBLAS_BUFFER,
              "ife: not enough memory for OpenBLAS; raise ulimit -v, or use reference LAPACK\n");
  int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof processors, &processors) != 0) return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(here, &one);
  confined = sched_setaffinity(0, sizeof one, &one) == 0;
}

typedef void Initialiser(void);
__attribute__((section(".preinit_array"), used)) static Initialiser *early = confine_openblas;

static void finish_openblas_setup(void) {
  if (!confined) return;
  sched_setaffinity(0, sizeof processors, &processors);
  // Built on OpenMP, it would start as many threads as OMP_NUM_THREADS says, without looking.
  if (omp_set_num_threads) omp_set_num_threads(1);
  // The smallest solve makes it map the buffer, which it then keeps.
  int none = 0, one = 1, info;
  double matrix = 1, load = 1;
  dgbtrs_("N", &one, &none, &none, &one, &matrix, &one, &one, &load, &one, &info, 1);
}
#else
static void finish_openblas_setup(void) {}
#endif

// Touching the far end maps all of it. The arguments and the environment may take a quarter,
// which leaves a little over seven tenths.
__attribute__((noinline)) static void grow_stack(void) {
  enum { MOST_STACK = 8 << 20, USABLE_TENTHS = 7 };
  rlim_t most = limit_on(RLIMIT_STACK);
  size_t bytes = (most < MOST_STACK ? most : MOST_STACK) / 10 * USABLE_TENTHS;
  need_room(bytes, "ife: not enough memory\n");
  volatile char room[bytes];
  room[0] = 0;
  (void)room;
}

void memory_limits_prepare(void) {
  finish_openblas_setup();
  if (memory_is_limited()) grow_stack();
}
