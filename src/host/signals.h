// Signal handlers that always do their work on the main thread.
#pragma once

#include <signal.h>

// Catches `number`, unless ife was started with it ignored, and returns what it did before.
// Call it on the main thread. `flags` is 0 or SA_RESTART.
struct sigaction signals_catch(int number, void (*handler)(int), int flags);

// Takes the default action of `number`, and if the process lives on, catches it as before.
void signals_take_default(int number);

// Writes to standard error, in a way that a handler may.
void signals_say(const char *text);

// Seconds from some fixed moment.
double signals_clock(void);
