// A team of POSIX threads for one piece of work. OpenMP is not used for this, because it ends the
// process when a thread cannot be created, and leaves the size of the stacks to the environment.
#pragma once

// What the main thread usually has, so that code which runs there runs on any thread. The default
// is 512 KiB on macOS and 128 KiB with musl. Only the pages that are touched take memory.
enum { THREAD_STACK_BYTES = 8 << 20 };

// OMP_NUM_THREADS, or else the processors that this process may use; at most OMP_THREAD_LIMIT.
// It is 1 in a build without threads.
int threads_wanted(void);

// Calls run(context, thread) on the calling thread, which is number 0, and at the same time on as
// many of the threads 1 to count - 1 as can be created. Returns when all have finished.
typedef void ThreadWork(void *context, int thread);
void threads_run(int count, ThreadWork *run, void *context);
