// A timer that counts processor time draws the note, so it shows for Lua and native work alike,
// and never while a script waits for input or for another program.
#include "host/progress.h"

#include "bind/interrupt.h"
#include "host/signals.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

enum { TICK_MICROSECONDS = 100000, TASK_SIZE = 48 };
static const double SILENCE = 1; // seconds

// The note starts at the cursor and leaves it there, so it overwrites no unfinished line.
#define SAVE_CURSOR_STOP_WRAP "\0337\033[?7l"
#define ERASE "\033[K"
#define WRAP_RESTORE_CURSOR "\033[?7h\0338"

static volatile sig_atomic_t running, shown, percent;
static volatile double started, last_output, last_tick;
static char task[TASK_SIZE];

static void note_task(const char *name, double done) {
  strncpy(task, name ? name : "", sizeof task - 1);
  percent = name && done >= 0 && done <= 1 ? (int)(100 * done) : -1;
}

// printf is not for signal handlers.
static char *append_number(char *end, int number) {
  if (number >= 10) end = append_number(end, number / 10);
  *end = (char)('0' + number % 10);
  return end + 1;
}

static void draw(double now) {
  char line[TASK_SIZE + 80];
  char *end = stpcpy(line, SAVE_CURSOR_STOP_WRAP);
  end = stpcpy(end, task[0] ? task : "working");
  if (percent >= 0) {
    end = stpcpy(end, " ");
    end = append_number(end, percent);
    end = stpcpy(end, "%");
  }
  end = stpcpy(end, ", ");
  end = append_number(end, (int)(now - started));
  stpcpy(end, " s (Ctrl-C stops)" ERASE WRAP_RESTORE_CURSOR);
  signals_say(line);
  shown = 1;
}

static void on_tick(int number) {
  (void)number;
  double now = signals_clock();
  if (now - last_tick > 2 * SILENCE) last_output = now; // It was waiting, not working.
  last_tick = now;
  bool in_foreground = tcgetpgrp(STDERR_FILENO) == getpgrp();
  bool working = running && !interrupt_pending;
  if (working && in_foreground && now - last_output >= SILENCE) draw(now);
}

// At the far end of a pipe is a program that may be writing to the same terminal.
static bool has_terminal(void) {
  const char *kind = getenv("TERM");
  struct stat output;
  if (!isatty(STDERR_FILENO) || !kind || strcmp(kind, "dumb") == 0) return false;
  return fstat(STDOUT_FILENO, &output) == 0 && !S_ISFIFO(output.st_mode);
}

static void set_timer(int microseconds) {
  struct timeval tick = {.tv_usec = microseconds};
  setitimer(ITIMER_VIRTUAL, &(struct itimerval){tick, tick}, NULL);
}

void progress_start(void) {
  if (!has_terminal()) return;
  started = signals_clock();
  last_output = started;
  last_tick = started;
  note_task(NULL, -1);
  interrupt_on_progress = note_task;
  running = 1;
  signals_catch(SIGVTALRM, on_tick, SA_RESTART);
  set_timer(TICK_MICROSECONDS);
}

void progress_hide(void) {
  if (!running) return;
  last_output = signals_clock();
  if (shown) signals_say(ERASE);
  shown = 0;
}

void progress_stop(void) {
  if (!running) return;
  set_timer(0);
  progress_hide();
  running = 0;
}
