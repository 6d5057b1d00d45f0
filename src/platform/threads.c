#include "platform/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_THREADS = 256 }; // far more than the bandwidth of memory can feed

#ifdef IFE_THREADS
static long count_processors(void) {
#ifdef IFE_AFFINITY
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return sysconf(_SC_NPROCESSORS_ONLN);
}

// The positive number with which a variable of the environment starts, or else `usual`.
static long count_in(const char *variable, long usual) {
  const char *text = getenv(variable);
  long count = text ? strtol(text, NULL, 10) : 0;
  return count > 0 ? count : usual;
}

int threads_wanted(void) {
  long count = count_in("OMP_NUM_THREADS", count_processors());
  long limit = count_in("OMP_THREAD_LIMIT", MOST_THREADS);
  if (count > limit) count = limit;
  if (count > MOST_THREADS) count = MOST_THREADS;
  return count > 1 ? (int)count : 1;
}
#else
int threads_wanted(void) { return 1; }
#endif

typedef struct {
  pthread_t id;
  int number;
  ThreadWork *run;
  void *context;
} Thread;

static void *enter(void *argument) {
  const Thread *thread = argument;
  thread->run(thread->context, thread->number);
  return NULL;
}

// Starts threads until one fails. Returns how many did start.
static int start(Thread *threads, int count, ThreadWork *run, void *context) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return 0;
  if (pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES) != 0) count = 0;
  int started = 0;
  for (; started < count; started++) {
    Thread *thread = &threads[started];
    *thread = (Thread){.number = started + 1, .run = run, .context = context};
    if (pthread_create(&thread->id, &attributes, enter, thread) != 0) break;
  }
  pthread_attr_destroy(&attributes);
  return started;
}

void threads_run(int count, ThreadWork *run, void *context) {
  Thread others[MOST_THREADS];
  int started = start(others, count < MOST_THREADS ? count - 1 : MOST_THREADS - 1, run, context);
  run(context, 0);
  for (int i = 0; i < started; i++) pthread_join(others[i].id, NULL);
}
