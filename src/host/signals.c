#include "host/signals.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static pthread_t main_thread;
static void (*handlers[NSIG])(int);

// A signal may land on one of the solver's workers, which must not touch Lua or the terminal.
static void dispatch(int number) {
  int saved = errno;
  if (pthread_equal(pthread_self(), main_thread))
    handlers[number](number);
  else
    pthread_kill(main_thread, number);
  errno = saved;
}

struct sigaction signals_catch(int number, void (*handler)(int), int flags) {
  struct sigaction before, action = {.sa_handler = dispatch, .sa_flags = flags};
  main_thread = pthread_self();
  handlers[number] = handler;
  sigfillset(&action.sa_mask);
  sigaction(number, NULL, &before);
  if (before.sa_handler != SIG_IGN) sigaction(number, &action, NULL);
  return before;
}

void signals_take_default(int number) {
  struct sigaction ours, standard = {.sa_handler = SIG_DFL};
  sigaction(number, &standard, &ours);
  sigset_t only, mask;
  sigemptyset(&only);
  sigaddset(&only, number);
  pthread_sigmask(SIG_UNBLOCK, &only, &mask);
  raise(number);
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  sigaction(number, &ours, NULL);
}

void signals_say(const char *text) {
  // There is nowhere to report a failure.
  ssize_t written = write(STDERR_FILENO, text, strlen(text));
  (void)written;
}

double signals_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
