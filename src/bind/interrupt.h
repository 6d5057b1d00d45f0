// How the host stops native work and shows its progress.
#pragma once

#include <signal.h>
#include <stdbool.h>

// Set by the host, from a signal handler if it likes, and cleared by the host. While it is set,
// native work ends early with the Lua error "interrupted".
extern volatile sig_atomic_t interrupt_pending;

// Set by the host, or NULL. Called often, on the main thread, with the fraction of `task` that is
// done (negative if unknown), and with a NULL task when the work ends.
extern void (*interrupt_on_progress)(const char *task, double done);

// Reports progress, and says whether to go on.
bool interrupt_poll(const char *task, double done);
