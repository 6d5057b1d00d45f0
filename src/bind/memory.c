#include "bind/memory.h"

#include "platform/proc.h"

#include <math.h>
#include <unistd.h>

// The rest is left for Lua, for other processes, and for error in the system's estimate.
static const double USABLE_FRACTION = 0.9;

size_t memory_available(void) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
#ifdef IFE_PROC
  bytes = fmin(bytes, proc_memory_available(""));
#endif
  return (size_t)fmax(USABLE_FRACTION * bytes, 1);
}
